//! The Today bridge.

use std::sync::Arc;

pub(crate) struct Today;

impl Today {
    pub(crate) fn session_cookie(&self, _app: &str, _ticket: &str) -> Option<String> {
        None
    }
}

pub(crate) fn install(_: &Arc<crate::bridge::Bridge>) -> Arc<Today> {
    Arc::new(Today)
}
