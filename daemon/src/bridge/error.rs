//! How a call fails.

use std::borrow::Cow;
use std::fmt::Display;
use std::panic::Location;

use serde::Serialize;
use serde_json::{Value, json};

use crate::pump::PumpGone;

/// A caller's own text comes back in messages, and may be megabytes long.
const MAX_MESSAGE_BYTES: usize = 512;

/// The `error` of an `err` envelope.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct CallError {
    /// `<plugin>/<kebab-reason>`.
    pub(crate) code: Cow<'static, str>,
    pub(crate) message: String,
    pub(crate) retryable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) details: Option<Value>,
    /// Where it was raised, in debug builds.
    #[serde(skip_serializing_if = "Option::is_none")]
    debug: Option<Box<str>>,
}

impl CallError {
    #[track_caller]
    pub(crate) fn new(code: impl Into<Cow<'static, str>>, message: impl Display) -> Self {
        let debug =
            cfg!(debug_assertions).then_some(Location::caller()).map(|at| format!("raised at {at}").into());
        Self {
            code: code.into(),
            message: shortened(message.to_string()),
            retryable: false,
            details: None,
            debug,
        }
    }

    /// The same call may succeed later, so its idempotency key does not remember this.
    pub(crate) fn retryable(self) -> Self {
        Self { retryable: true, ..self }
    }

    pub(crate) fn with_details(self, details: Value) -> Self {
        Self { details: Some(details), ..self }
    }

    #[track_caller]
    pub(crate) fn invalid_args(field: &str, why: impl Display) -> Self {
        let field = shortened(field.into());
        Self::new("eximia/invalid-args", format_args!("{field}: {why}"))
            .with_details(json!({ "field": field }))
    }

    #[track_caller]
    pub(crate) fn permission_denied(why: impl Display) -> Self {
        Self::new("eximia/permission-denied", why)
    }

    /// The caller already has as many of something as it may.
    #[track_caller]
    pub(crate) fn too_many(code: &'static str, what: &str, max: usize) -> Self {
        Self::new(code, format_args!("at most {max} {what}")).with_details(json!({ "max": max })).retryable()
    }
}

impl From<PumpGone> for CallError {
    fn from(gone: PumpGone) -> Self {
        Self::new("eximia/disconnected", gone).retryable()
    }
}

fn shortened(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().find(|(index, _)| *index > MAX_MESSAGE_BYTES) {
        text.truncate(end);
        text.push('…');
        text.shrink_to_fit();
    }
    text
}
