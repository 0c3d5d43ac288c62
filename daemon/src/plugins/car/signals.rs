//! Reading values and subscribing to them.

use std::sync::Arc;
use std::time::Duration;

use carhost_catalog::catalog;
use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::bridge::{Call, CallError, Outcome, Reply};
use crate::{clock, json};

const MAX_NAMES: usize = 64;
const DEFAULT_INTERVAL_MS: f64 = 16.0;
const MAX_INTERVAL_MS: f64 = 86_400_000.0;
const SIGNALS: &str = "car";
const CONNECTION: &str = "car.connection";

pub(super) fn read(call: &Call) -> Outcome {
    #[derive(Serialize)]
    struct Reading<'a> {
        values: IndexMap<&'a str, Value>,
        at: String,
    }
    let (names, hub) = (names(call)?, call.bridge.hub());
    let values = names.iter().map(|name| (name.as_str(), json::number(hub.read(name)))).collect();
    Ok(Reply::new(&Reading { values, at: clock::iso_8601(clock::wall_millis()) }))
}

pub(super) fn subscribe(call: &Call) -> Outcome {
    let (names, interval) = (names(call)?, interval(call)?);
    let is_known = |name: &&String| call.setup.vehicle.find(name).is_some() || catalog::find(name).is_some();
    let (accepted, rejected): (Vec<_>, Vec<_>) = names.iter().partition(is_known);
    if accepted.is_empty() {
        let error =
            CallError::new("car/no-valid-names", "none of the names is in the catalog or the profile");
        return Err(error.with_details(json!({ "rejected": rejected })));
    }
    let (id, is_new) = call.subscribe(SIGNALS)?;
    if is_new {
        let (id, mut feed) = (Arc::from(id.as_str()), call.session.feed());
        accepted.iter().for_each(|name| feed.watch(&id, Some(name), interval));
        call.bridge.pump.tell(|_, source| source.release());
    }
    let mut reply = json!({ "subscriptionId": id });
    if !rejected.is_empty() {
        reply["rejected"] = json!(rejected);
    }
    Ok(Reply::new(&reply))
}

pub(super) fn subscribe_to_connection(call: &Call) -> Outcome {
    let (id, is_new) = call.subscribe(CONNECTION)?;
    if is_new {
        call.session.feed().watch(&id.as_str().into(), None, Duration::ZERO);
    }
    Ok(Reply::new(&json!({ "subscriptionId": id })))
}

/// Serves both kinds: `{ok:true}` promises that no event follows, whichever handler the page picked.
pub(super) fn unsubscribe(call: &Call) -> Outcome {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Args {
        subscription_id: String,
    }
    let id = call.parse::<Args>()?.subscription_id;
    if [SIGNALS, CONNECTION].iter().any(|kind| call.session.subscriptions().close(kind, &id)) {
        call.session.feed().unwatch(&id);
    }
    Ok(Reply::done())
}

/// Each name once, in the caller's order.
fn names(call: &Call) -> Result<IndexSet<String>, CallError> {
    #[derive(Deserialize)]
    struct Args {
        names: Vec<String>,
    }
    let Args { names } = call.parse()?;
    if names.len() > MAX_NAMES {
        let error =
            CallError::new("car/too-many-names", format_args!("at most {MAX_NAMES} names in one call"));
        return Err(error.with_details(json!({ "max": MAX_NAMES, "requested": names.len() })));
    }
    Ok(names.into_iter().collect())
}

fn interval(call: &Call) -> Result<Duration, CallError> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Args {
        min_interval_ms: Option<f64>,
    }
    let millis = call.parse::<Args>()?.min_interval_ms.unwrap_or(DEFAULT_INTERVAL_MS);
    if !(0.0..=MAX_INTERVAL_MS).contains(&millis) {
        return Err(CallError::invalid_args(
            "minIntervalMs",
            format_args!("must be from 0 to {MAX_INTERVAL_MS}"),
        ));
    }
    Ok(Duration::from_secs_f64(millis.abs() / 1000.0))
}
