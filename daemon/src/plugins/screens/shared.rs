//! The stage as handlers share it: they change it, and wait for the displays to follow.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;

use super::screen::{Refusal, Screen};
use super::stage::Stage;
use crate::bridge::{Call, Handler, Outcome, Rule, Session};
use crate::setup::Setup;

/// How long a display has to show a change.
pub(super) const ANSWER_TIME: Duration = Duration::from_secs(10);
/// How long a call waits for a display page that may be starting or reloading.
const ATTACH_TIME: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(super) struct Screens(watch::Sender<Stage>);

impl Screens {
    pub(super) fn new(setup: Arc<Setup>) -> Self {
        Self(watch::Sender::new(Stage::new(setup)))
    }

    pub(super) fn handler<F>(
        &self,
        rule: Rule,
        run: impl Fn(Self, Call) -> F + Send + Sync + 'static,
    ) -> Handler
    where
        F: Future<Output = Outcome> + Send + 'static,
    {
        let screens = self.clone();
        Handler::new(rule, move |call| run(screens.clone(), call))
    }

    pub(super) fn read<T>(&self, look: impl FnOnce(&Stage) -> T) -> T {
        look(&self.0.borrow())
    }

    /// The only way to change the stage, so that no display misses anything.
    pub(super) fn change<T>(&self, edit: impl FnOnce(&mut Stage) -> T) -> T {
        let mut result = None;
        self.0.send_modify(|stage| {
            result = Some(edit(stage));
            stage.settle();
        });
        result.expect("send_modify runs its closure")
    }

    /// Sees to it that the session's WebView and cursor go when it ends.
    pub(super) fn watch_session(&self, session: &Session) {
        let (screens, id) = (self.clone(), session.id);
        if self.change(|stage| stage.watched.insert(id)) {
            session.on_close(move || screens.change(|stage| stage.end_session(id)));
        }
    }

    /// The first thing that `probe` finds, now or after a change.
    pub(super) async fn until<T>(&self, mut probe: impl FnMut(&Stage) -> Option<T>) -> T {
        let mut stage = self.0.subscribe();
        loop {
            if let Some(found) = probe(&stage.borrow_and_update()) {
                return found;
            }
            // Fails only without a sender, and `self` is one.
            let _ = stage.changed().await;
        }
    }

    /// Waits for `probe` to find something on a display, for as long as that has a WebView.
    pub(super) async fn wait<T>(
        &self,
        display: u32,
        limit: Duration,
        mut probe: impl FnMut(&Screen) -> Option<Result<T, Refusal>>,
    ) -> Result<T, Refusal> {
        let found = self.until(|stage| stage.attached(display).map_or_else(|why| Some(Err(why)), &mut probe));
        tokio::time::timeout(limit, found).await.unwrap_or(Err(Refusal::NoAnswer))
    }

    pub(super) async fn await_webview(&self, display: u32) -> Result<(), Refusal> {
        let found = self.until(|stage| match stage.attached(display) {
            Err(Refusal::NoWebView) => None,
            other => Some(other.map(drop)),
        });
        tokio::time::timeout(ATTACH_TIME, found).await.unwrap_or(Err(Refusal::NoWebView))
    }

    /// Waits until the display's page has drawn every change made so far.
    pub(super) async fn await_drawn(&self, display: u32) -> Result<(), Refusal> {
        let revision = self.read(|stage| stage.screen(display).map(|screen| screen.revision))?;
        self.wait(display, ANSWER_TIME, |screen| screen.has_drawn(revision).then_some(Ok(()))).await
    }

    /// Whether what was just removed from these displays is off them. Without a WebView, it is.
    pub(super) async fn await_cleared(&self, displays: &[u32]) -> bool {
        for display in displays {
            if self.await_drawn(*display).await == Err(Refusal::NoAnswer) {
                return false;
            }
        }
        true
    }

    /// Waits until the display has drawn every change so far, and the page in `frame` is running.
    pub(super) async fn await_shown(&self, display: u32, frame: &str) -> Result<(), Refusal> {
        let revision = self.read(|stage| stage.screen(display).map(|screen| screen.revision))?;
        let probe = |screen: &Screen| match screen.layer(frame) {
            Some(layer) => (layer.is_loaded && screen.has_drawn(revision)).then_some(Ok(())),
            None => Some(Err(Refusal::Replaced)),
        };
        self.wait(display, ANSWER_TIME, probe).await
    }
}
