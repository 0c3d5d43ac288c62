//! Every command is on record with its caller, whether the bridge refuses it or its handler runs.

use super::access::Caller;
use super::envelope::Args;
use super::error::CallError;

/// Enough of a caller's text to recognise it.
const SHOWN_CHARS: usize = 200;

/// A call of `car.command`, as the log shows it.
pub(crate) struct LoggedCommand {
    action: String,
    args: String,
}

impl LoggedCommand {
    pub(crate) fn new(args: &Args) -> Self {
        let shown = |text: &str| text.chars().take(SHOWN_CHARS).collect();
        Self {
            action: shown(args.get("actionId").and_then(|id| id.as_str()).unwrap_or_default()),
            args: shown(&args.get("args").map_or_else(|| "{}".into(), ToString::to_string)),
        }
    }

    pub(crate) fn sent(&self, caller: &Caller) {
        let Self { action, args } = self;
        tracing::info!(app = caller.app_id(), action, "command sent for {caller}: {action:?} {args}");
    }

    pub(crate) fn refused(&self, caller: &Caller, error: &CallError) {
        let (app, action, code, why) = (caller.app_id(), &self.action, &*error.code, &error.message);
        tracing::warn!(app, action, code, "command refused for {caller}: {action:?}: {why} ({code})");
    }
}
