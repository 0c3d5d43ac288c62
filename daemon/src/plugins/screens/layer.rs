//! One page on a display: a surface, or a launched app.

use std::sync::Arc;

use super::route::Route;
use crate::bridge::new_id;
use crate::setup::App;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Surface,
    Launched,
}

pub(super) struct Layer {
    /// The `surfaceId`.
    pub(super) id: String,
    pub(super) kind: Kind,
    pub(super) app: Arc<App>,
    pub(super) route: Route,
    /// Names one load of the route. The display page makes a new frame for a new name.
    pub(super) frame: String,
    /// The present WebView has the page in `frame` running.
    pub(super) is_loaded: bool,
    /// It has been on the display. Until then it is neither listed nor counted as used.
    pub(super) has_appeared: bool,
}

impl Layer {
    pub(super) fn new(kind: Kind, app: Arc<App>, route: Route) -> Self {
        Self { id: new_id(), kind, app, route, frame: new_id(), is_loaded: false, has_appeared: false }
    }

    pub(super) fn app_id(&self) -> &str {
        &self.app.manifest.id
    }

    pub(super) fn is(&self, kind: Kind, app: &str) -> bool {
        self.kind == kind && self.app_id() == app
    }

    /// Has the display load `route` afresh, and gives the route that it replaces.
    pub(super) fn load(&mut self, route: Route) -> Route {
        (self.frame, self.is_loaded) = (new_id(), false);
        std::mem::replace(&mut self.route, route)
    }
}
