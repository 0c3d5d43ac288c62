//! What does not change with the frames: the buses, messages, signals and names.

use std::path::Path;

use carhost_catalog::{Bus, Name, Vehicle};
use carhost_dbc::{Message, Signal};
use serde::Serialize;
use serde_json::{Value, json};

/// Borrows its text, as a DBC may have tens of thousands of signals.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Overview<'a> {
    has_profile: bool,
    log: Option<String>,
    buses: Vec<BusOverview<'a>>,
    names: Vec<NameOverview<'a>>,
}

#[derive(Serialize)]
struct BusOverview<'a> {
    name: &'a str,
    messages: Vec<MessageOverview<'a>>,
}

#[derive(Serialize)]
struct MessageOverview<'a> {
    name: &'a str,
    id: String,
    signals: Vec<&'a str>,
}

#[derive(Serialize)]
struct NameOverview<'a> {
    name: &'a str,
    category: &'a str,
    units: Option<&'a str>,
}

/// All that the page lists and searches. Other calls refer to it by index.
pub(super) fn vehicle<'a>(vehicle: &'a Vehicle, log: Option<&Path>) -> Overview<'a> {
    let message = |message: &'a Message| MessageOverview {
        name: &message.name,
        id: message.id.to_string(),
        signals: message.signals.iter().map(|signal| &*signal.name).collect(),
    };
    let bus =
        |bus: &'a Bus| BusOverview { name: &bus.name, messages: bus.messages.iter().map(message).collect() };
    let name = |name: &'a Name| NameOverview {
        name: &name.name,
        category: &name.category,
        units: name.units.as_deref(),
    };
    Overview {
        has_profile: vehicle.has_profile,
        log: log.and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned()),
        buses: vehicle.buses.iter().map(bus).collect(),
        names: vehicle.names.iter().map(name).collect(),
    }
}

pub(super) fn message(message: &Message) -> Value {
    json!({
        "name": message.name,
        "length": message.len,
        "cycleMs": message.cycle_time.map(|cycle| cycle.as_secs_f64() * 1e3),
        "comment": message.comment,
        "signals": message.signals.iter().map(signal).collect::<Vec<_>>(),
    })
}

fn signal(signal: &Signal) -> Value {
    let labels = signal.labels.iter().map(|(raw, label)| json!([raw.to_string(), label]));
    json!({
        "name": signal.name,
        "bits": signal.bit_positions().collect::<Vec<_>>(),
        "factor": signal.factor,
        "offset": signal.offset,
        "unit": signal.unit,
        "comment": signal.comment,
        "labels": labels.collect::<Vec<_>>(),
        "multiplexer": signal.is_multiplexer(),
        "multiplexed": signal.is_multiplexed(),
    })
}
