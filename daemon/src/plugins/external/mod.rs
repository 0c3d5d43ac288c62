//! Plugins that are processes on the Unix socket.

use crate::bridge::{Call, CallError, Outcome};

pub(crate) fn register(_: &Call) -> Outcome {
    Err(CallError::new("eximia/unknown-action", "host has no action \"register\""))
}
