//! What a handler is given, and what it gives back.

use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use super::Bridge;
use super::access::Caller;
use super::envelope::{self, Args};
use super::error::CallError;
use super::idempotency::Key;
use super::session::Session;
use crate::setup::Setup;

pub(crate) type Outcome = Result<Reply, CallError>;

/// One request that has passed the access check.
pub(crate) struct Call {
    pub(crate) bridge: Arc<Bridge>,
    pub(crate) session: Arc<Session>,
    /// The setup under which access was checked.
    pub(crate) setup: Arc<Setup>,
    pub(crate) args: Args,
    pub(super) id: Arc<str>,
    pub(super) key: Option<Key>,
}

impl Call {
    pub(crate) fn caller(&self) -> &Caller {
        &self.session.caller
    }

    /// The arguments as a `T`, or the error that names the field at fault.
    pub(crate) fn parse<T: DeserializeOwned>(&self) -> Result<T, CallError> {
        serde_path_to_error::deserialize(&self.args).map_err(|error| {
            let (path, why) = (error.path().to_string(), error.inner().to_string());
            match why.strip_prefix("missing field `").and_then(|rest| rest.strip_suffix('`')) {
                Some(field) if path == "." => CallError::invalid_args(field, "is missing"),
                Some(field) => CallError::invalid_args(&format!("{path}.{field}"), "is missing"),
                None => CallError::invalid_args(&path, why),
            }
        })
    }

    /// Tells the caller how far the call has come. A caller that is not reading misses it.
    pub(crate) fn progress(&self, progress: &RawValue) {
        self.session.outbox.offer(envelope::progress(&self.id, progress));
    }

    /// Opens a subscription of `kind` on this connection, and gives its id and whether it is new.
    /// It is not new if the call's key belongs to one that still lives.
    pub(crate) fn subscribe(&self, kind: &'static str) -> Result<(String, bool), CallError> {
        self.session.subscriptions().open(kind, self.key.as_ref())
    }
}

/// The `value` of an `ok` envelope.
#[derive(Clone)]
pub(crate) struct Reply {
    /// JSON text.
    pub(super) value: Arc<String>,
    pub(super) then: Option<String>,
}

impl Reply {
    pub(crate) fn new(value: &(impl Serialize + ?Sized)) -> Self {
        Self::from_json(envelope::to_json(value))
    }

    /// For text that is JSON by construction, and too long to go through serde.
    pub(crate) fn from_json(text: String) -> Self {
        Self { value: Arc::new(text), then: None }
    }

    /// `{"ok":true}`.
    pub(crate) fn done() -> Self {
        Self::new(&serde_json::json!({ "ok": true }))
    }

    /// Sends an event straight after this reply, such as a subscription's first.
    pub(crate) fn followed_by(self, event: String) -> Self {
        Self { then: Some(event), ..self }
    }
}
