//! What every display should be showing. It outlasts the pages that asked for it and those that draw it.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use serde_json::{Value, json};

use super::cursor::Cursor;
use super::display::cursor_display;
use super::layer::{Kind, Layer};
use super::screen::{Refusal, Screen};
use super::usage::Usage;
use crate::clock;
use crate::setup::{Display, Grant, HOST_APP, Role, Setup};

pub(super) struct Stage {
    pub(super) setup: Arc<Setup>,
    pub(super) driving: bool,
    pub(super) screens: Vec<Screen>,
    /// By app.
    pub(super) cursors: BTreeMap<String, Cursor>,
    /// The sessions whose end is being watched for.
    pub(super) watched: HashSet<u64>,
    pub(super) usage: Usage,
}

impl Stage {
    pub(super) fn new(setup: Arc<Setup>) -> Self {
        let screens = setup.config.displays.iter().cloned().map(Screen::new).collect();
        let (cursors, watched, usage) = Default::default();
        Self { setup, driving: false, screens, cursors, watched, usage }
    }

    pub(super) fn screen(&self, display: u32) -> Result<&Screen, Refusal> {
        self.screens.iter().find(|screen| screen.display.id == display).ok_or(Refusal::UnknownDisplay)
    }

    pub(super) fn screen_mut(&mut self, display: u32) -> Result<&mut Screen, Refusal> {
        self.screens.iter_mut().find(|screen| screen.display.id == display).ok_or(Refusal::UnknownDisplay)
    }

    /// The display, if a WebView shows it.
    pub(super) fn attached(&self, display: u32) -> Result<&Screen, Refusal> {
        self.screen(display).and_then(|screen| screen.shown_by().map(|_| screen).ok_or(Refusal::NoWebView))
    }

    /// Every layer, with the id of its display.
    pub(super) fn layers(&self) -> impl Iterator<Item = (u32, &Layer)> {
        self.screens.iter().flat_map(|screen| screen.layers.iter().map(|layer| (screen.display.id, layer)))
    }

    pub(super) fn layer_mut(&mut self, is_it: impl Fn(&Layer) -> bool) -> Option<&mut Layer> {
        self.screens.iter_mut().flat_map(|screen| &mut screen.layers).find(|layer| is_it(layer))
    }

    /// Takes layers off their displays, and gives the ids of those displays.
    pub(super) fn remove_layers(&mut self, goes: impl Fn(&Layer) -> bool) -> Vec<u32> {
        let displays = self.layers().filter(|(_, layer)| goes(layer)).map(|(display, _)| display).collect();
        self.screens.iter_mut().for_each(|screen| screen.layers.retain(|layer| !goes(layer)));
        displays
    }

    /// Whether the driving lock covers this layer while the car moves.
    pub(super) fn is_lockable(&self, display: &Display, layer: &Layer) -> bool {
        self.setup.config.apps.driving_lock
            && display.role != Role::Passenger
            && !layer.app.manifest.safe_while_driving
    }

    /// Drops what lasts only as long as its connection.
    pub(super) fn end_session(&mut self, session: u64) {
        self.watched.remove(&session);
        self.cursors.retain(|_, cursor| cursor.session != session);
        for screen in &mut self.screens {
            screen.webviews.retain(|webview| webview.session.id != session);
        }
    }

    /// Keeps what a reloaded setup still allows, and gives the setup that it replaces.
    pub(super) fn adopt(&mut self, new: Arc<Setup>) -> Arc<Setup> {
        let old = std::mem::replace(&mut self.setup, new.clone());
        let has_lost = |app: &str, grant: &str| {
            let grant = Grant::Named(grant.into());
            old.grants(app).contains(&grant) && !new.grants(app).contains(&grant)
        };
        self.cursors.retain(|app, _| !has_lost(app, "cursor"));
        self.remove_layers(|layer| layer.kind == Kind::Surface && has_lost(layer.app_id(), "surface"));

        let mut screens = std::mem::take(&mut self.screens);
        for display in &new.config.displays {
            let kept = screens.iter().position(|screen| screen.display.id == display.id);
            let mut screen = kept.map_or_else(|| Screen::new(display.clone()), |at| screens.swap_remove(at));
            // What was allowed on a passenger's screen was never allowed on a cluster.
            if std::mem::replace(&mut screen.display, display.clone()).role != display.role {
                screen.layers.clear();
            }
            screen.layers.retain_mut(|layer| follow_app(layer, &new));
            screen.webviews.retain(|webview| {
                let caller = &webview.session.caller;
                caller.trusted_app(&new) == Some(HOST_APP) || caller.is_admin(&new)
            });
            self.screens.push(screen);
        }
        old
    }

    /// Brings all that derives from the stage up to date with it.
    pub(super) fn settle(&mut self) {
        for at in 0..self.screens.len() {
            self.screens[at].follow_handover();
            let scene = self.scene(&self.screens[at]);
            self.screens[at].set_scene(scene);
        }
        let in_front: Vec<_> =
            self.screens.iter().filter_map(Screen::foreground).map(Layer::app_id).collect();
        self.usage.set_foreground(&in_front, clock::now());
    }

    /// What `web/display/protocol.d.ts` describes.
    fn scene(&self, screen: &Screen) -> Value {
        let (display, context) = (&screen.display, &self.setup.config.context);
        let layer = |layer: &Layer| {
            json!({
                "frame": layer.frame,
                "app": layer.app_id(),
                "name": layer.app.manifest.name(context.locale.as_str()),
                "isLoaded": layer.is_loaded,
                "isLockable": self.is_lockable(display, layer),
            })
        };
        let has_cursors = cursor_display(&self.setup) == Some(display);
        json!({
            "display": { "name": display.name, "width": display.width, "height": display.height },
            "locale": context.locale.as_str(),
            "isDark": context.dark,
            "isDriving": self.driving,
            "layers": screen.layers.iter().map(layer).collect::<Value>(),
            "cursors": self.cursors.values().filter(|_| has_cursors).collect::<Vec<_>>(),
            "gesture": screen.playing,
        })
    }
}

/// Points a layer at its app as `setup` has it, loading a new version. False if the app is gone.
fn follow_app(layer: &mut Layer, setup: &Setup) -> bool {
    let Some(app) = setup.apps.get(layer.app_id()) else { return false };
    if std::mem::replace(&mut layer.app, app.clone()).manifest.version != app.manifest.version {
        layer.load(layer.route.clone());
    }
    true
}
