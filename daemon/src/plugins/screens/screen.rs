//! One display: what lies on it, and the WebViews that have opened its page.

use std::fmt;
use std::sync::Arc;

use serde_json::Value;

use super::gesture::{Playing, Queue};
use super::layer::{Kind, Layer};
use crate::bridge::Session;
use crate::setup::Display;

/// Why a display did not do what was asked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Refusal {
    UnknownDisplay,
    NoWebView,
    NoAnswer,
    /// A later call took the page away first.
    Replaced,
}

impl Refusal {
    pub(super) fn code(self) -> &'static str {
        match self {
            Self::UnknownDisplay => "unknown_display",
            Self::NoWebView => "no_webview",
            Self::NoAnswer => "no_answer",
            Self::Replaced => "replaced",
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::UnknownDisplay => "there is no such display",
            Self::NoWebView => "no WebView shows that display",
            Self::NoAnswer => "the display did not show the page in time",
            Self::Replaced => "the page was replaced before it appeared",
        })
    }
}

pub(super) struct WebView {
    pub(super) session: Arc<Session>,
    /// The last revision that it has drawn.
    pub(super) drawn: u64,
}

pub(super) struct Screen {
    pub(super) display: Display,
    /// From the bottom up. Each fills the display.
    pub(super) layers: Vec<Layer>,
    /// Only the newest shows the layers, or a tap would press every button twice.
    pub(super) webviews: Vec<WebView>,
    pub(super) gestures: Arc<Queue>,
    pub(super) playing: Option<Playing>,
    /// What the page should draw, and a number that grows whenever that changes.
    pub(super) scene: Value,
    pub(super) revision: u64,
    /// The session of the WebView that `scene` was made for.
    scene_for: Option<u64>,
}

impl Screen {
    pub(super) fn new(display: Display) -> Self {
        Self {
            display,
            layers: Vec::new(),
            webviews: Vec::new(),
            gestures: Arc::default(),
            playing: None,
            scene: Value::Null,
            revision: 0,
            scene_for: None,
        }
    }

    /// The session of the WebView that shows the layers.
    pub(super) fn shown_by(&self) -> Option<u64> {
        self.webviews.last().map(|webview| webview.session.id)
    }

    pub(super) fn has_drawn(&self, revision: u64) -> bool {
        self.webviews.last().is_some_and(|webview| webview.drawn >= revision)
    }

    pub(super) fn layer(&self, frame: &str) -> Option<&Layer> {
        self.layers.iter().find(|layer| layer.frame == frame)
    }

    /// The uppermost launched app, while a WebView shows it.
    pub(super) fn foreground(&self) -> Option<&Layer> {
        self.shown_by()?;
        self.layers.iter().rfind(|layer| layer.kind == Kind::Launched && layer.has_appeared)
    }

    /// Forgets what only the previous WebView had, if another has taken its place.
    pub(super) fn follow_handover(&mut self) {
        let shown_by = self.shown_by();
        if std::mem::replace(&mut self.scene_for, shown_by) != shown_by {
            self.layers.iter_mut().for_each(|layer| layer.is_loaded = false);
            self.playing = None;
            self.revision += 1;
        }
    }

    pub(super) fn set_scene(&mut self, scene: Value) {
        if self.scene != scene {
            (self.scene, self.revision) = (scene, self.revision + 1);
        }
    }
}
