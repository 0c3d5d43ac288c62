//! The status as Prometheus text.

use std::fmt::{Display, Write};

use crate::plugins::{BusCounts, Status};

pub(super) const CONTENT_TYPE: &str = "text/plain; version=0.0.4; charset=utf-8";
const STATES: [&str; 4] = ["unknown", "connected", "degraded", "disconnected"];

pub(super) fn text(status: &Status) -> String {
    let mut out = Metrics::default();
    out.begin("connection_state", "1 for the state that car.connection has.");
    STATES.iter().for_each(|state| out.sample(&[("state", state)], u8::from(*state == status.connection)));
    buses(&mut out, status);
    out.single(
        "log_skipped_lines_total",
        "Lines of the replayed log that were no frames.",
        status.skipped_lines,
    );
    out.single(
        "log_unmatched_frames_total",
        "Frames on a channel that goes to no bus.",
        status.unmatched_frames,
    );
    out.single("names", "Names that this vehicle provides.", status.names);
    out.single("null_names", "Names whose value is null.", status.nulls.len());
    out.begin("name_null", "1 for each name whose value is null, with the reason.");
    status.nulls.iter().for_each(|null| out.sample(&[("name", &null.name), ("reason", null.reason)], 1));
    out.single("clients", "Connected clients.", status.clients.len());
    let subscriptions: usize = status.clients.iter().map(|client| client.subscriptions).sum();
    out.single("subscriptions", "Live subscriptions.", subscriptions);
    out.single(
        "client_fell_behind_total",
        "Times that a client skipped to the newest values.",
        status.times_behind,
    );
    out.single("plugins", "Plugins registered on the Unix socket.", status.plugins.len());
    out.text
}

fn buses(out: &mut Metrics, status: &Status) {
    out.begin("bus_state", "1 for the state that the bus has.");
    for (bus, state) in status.buses.iter().flat_map(|bus| STATES.map(|state| (bus, state))) {
        out.sample(&[("bus", &bus.name), ("state", state)], u8::from(state == bus.state));
    }
    out.begin("bus_link", "1, labelled with the state of the bus's interface.");
    status.buses.iter().for_each(|bus| out.sample(&[("bus", &bus.name), ("link", bus.link)], 1));
    let mut counter = |name, help, count: fn(&BusCounts) -> u64| {
        out.begin(name, help);
        status.buses.iter().for_each(|bus| out.sample(&[("bus", &bus.name)], count(bus)));
    };
    counter("bus_frames_total", "Frames received.", |bus| bus.frames);
    counter("bus_unknown_ids_total", "Frames whose id is in no DBC.", |bus| bus.unknown_ids);
    counter("bus_dropped_total", "Frames lost to a full queue.", |bus| bus.dropped);
    counter("bus_error_frames_total", "Error frames.", |bus| bus.error_frames);
    counter("bus_checksum_failures_total", "Frames ignored for their checksum.", |bus| bus.checksum_failures);
    counter("bus_counter_repeats_total", "Frames ignored for repeating their counter.", |bus| {
        bus.counter_repeats
    });
}

/// Writing to a `String` cannot fail, so the results are dropped.
#[derive(Default)]
struct Metrics {
    text: String,
    name: &'static str,
}

impl Metrics {
    fn begin(&mut self, name: &'static str, help: &str) {
        self.name = name;
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        let _ = writeln!(self.text, "# HELP carhost_{name} {help}\n# TYPE carhost_{name} {kind}");
    }

    fn sample(&mut self, labels: &[(&str, &str)], value: impl Display) {
        let escaped = |text: &str| text.replace('\\', r"\\").replace('"', r#"\""#).replace('\n', r"\n");
        let labels: Vec<_> =
            labels.iter().map(|(key, text)| format!(r#"{key}="{}""#, escaped(text))).collect();
        let labels = if labels.is_empty() { String::new() } else { format!("{{{}}}", labels.join(",")) };
        let _ = writeln!(self.text, "carhost_{}{labels} {value}", self.name);
    }

    fn single(&mut self, name: &'static str, help: &str, value: impl Display) {
        self.begin(name, help);
        self.sample(&[], value);
    }
}
