//! `car.command`: the only way from a page to a bus. The grant is checked before it runs.

use carhost_catalog::Refusal;
use serde::Deserialize;
use serde_json::Value;

use crate::bridge::{Call, CallError, LoggedCommand, Outcome, Reply};
use crate::setup::suggestion;

/// No spelling is looked for to match a longer id.
const MAX_HINTED_ID_BYTES: usize = 128;

pub(super) async fn command(call: Call) -> Outcome {
    let logged = LoggedCommand::new(&call.args);
    send(&call).await.inspect_err(|error| logged.refused(call.caller(), error))?;
    logged.sent(call.caller());
    Ok(Reply::done())
}

async fn send(call: &Call) -> Result<(), CallError> {
    if !call.setup.config.commands.enabled {
        return Err(CallError::new("car/commands-disabled", "commands are not enabled on this host"));
    }
    let (action, args) = (action(call)?, arguments(call)?);
    let sent = call.bridge.pump.ask(move |pump, source| {
        let args: Vec<_> = args.iter().map(|(name, value)| (name.as_str(), *value)).collect();
        let now = source.now();
        pump.expire(now);
        pump.car.command(&action, &args, now, &mut |bus, frame| source.transmit(bus, frame))
    });
    sent.await?.map_err(call_error)
}

fn action(call: &Call) -> Result<String, CallError> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Args {
        action_id: String,
    }
    let id = call.parse::<Args>()?.action_id;
    let known = || call.setup.vehicle.actions.iter().map(|action| action.id.as_str());
    if known().any(|known| known == id) {
        return Ok(id);
    }
    let hint = if id.len() <= MAX_HINTED_ID_BYTES { suggestion(&id, known()) } else { String::new() };
    Err(CallError::new("car/unknown-action", format_args!("this car has no action {id:?}{hint}")))
}

/// A switch may come as a boolean. Whatever else is no number becomes NaN, which no range admits.
fn arguments(call: &Call) -> Result<Vec<(String, f64)>, CallError> {
    let number = |value: &Value| value.as_f64().or(value.as_bool().map(f64::from)).unwrap_or(f64::NAN);
    match call.args.get("args") {
        None | Some(Value::Null) => Ok(Vec::new()),
        Some(Value::Object(args)) => {
            Ok(args.iter().map(|(name, value)| (name.clone(), number(value))).collect())
        }
        Some(_) => Err(CallError::invalid_args("args", "must be an object")),
    }
}

fn call_error(refusal: Refusal) -> CallError {
    match &refusal {
        Refusal::UnknownAction => CallError::new("car/unknown-action", refusal),
        Refusal::InvalidArgument { field, why } => CallError::invalid_args(field, why),
        Refusal::DoesNotFit { .. } => CallError::invalid_args("args", refusal),
        Refusal::UnsafeWhileMoving => CallError::new("car/unsafe-while-moving", refusal).retryable(),
        Refusal::NullInput { .. } => CallError::new("car/signal-unavailable", refusal).retryable(),
        Refusal::BusUnavailable(_) => CallError::new("car/bus-unavailable", refusal).retryable(),
        Refusal::RateLimited { .. } => CallError::new("car/rate-limited", refusal).retryable(),
    }
}
