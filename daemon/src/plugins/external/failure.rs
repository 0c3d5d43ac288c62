//! Turns whatever a plugin calls an error into one that has the protocol's shape.

use serde_json::Value;
use serde_json::value::RawValue;

use crate::bridge::{CallError, envelope};

const MAX_CODE_BYTES: usize = 128;

pub(super) fn from_plugin(plugin: &str, error: &RawValue) -> CallError {
    let mut error = match envelope::parse_bounded(error) {
        Ok(error) => error,
        Err(why) => format!("{plugin} gave an error that {why}").into(),
    };
    let code = match error["code"].as_str().filter(|code| (1..=MAX_CODE_BYTES).contains(&code.len())) {
        Some(code) if code.contains('/') => code.into(),
        reason => format!("{plugin}/{}", reason.unwrap_or("failed")),
    };
    let message = error["message"].as_str().or(error.as_str()).unwrap_or("the plugin gave no reason");
    let mut failure = CallError::new(code, message);
    failure.retryable = error["retryable"] == true;
    failure.details = error.get_mut("details").map(Value::take).filter(|details| !details.is_null());
    failure
}
