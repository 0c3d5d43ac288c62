//! `decode --profile`: a line for each change of a value, timeouts included.

use std::sync::Arc;

use carhost_catalog::{Car, Changes, Connection, Moment, Vehicle};
use carhost_dbc::Physical;
use carhost_log::{ChannelMap, LogReader, LogTime, Timeline};

use super::format::Format;
use crate::cli::log_input::Printer;

pub(super) struct ChangeLines {
    car: Car,
    channels: ChannelMap,
    format: Format,
    /// Each name with the punctuation around it.
    names: Vec<Vec<u8>>,
    timeline: Timeline,
    /// The last frame's time on the car's clock and on the log's.
    last: (Moment, Option<LogTime>),
    has_printed: bool,
}

impl ChangeLines {
    pub(super) fn new(vehicle: Vehicle, channels: ChannelMap, format: Format) -> Self {
        let (before, after) = format.pick((",\"name\":", ",\"value\":"), (",", ","));
        Self {
            names: vehicle.names.iter().map(|name| format.text(before, &name.name, after)).collect(),
            car: Car::new(Arc::new(vehicle), Moment::ZERO),
            channels,
            format,
            timeline: Timeline::default(),
            last: (Moment::ZERO, None),
            has_printed: false,
        }
    }

    pub(super) fn channels(&self) -> &ChannelMap {
        &self.channels
    }

    pub(super) fn has_printed(&self) -> bool {
        self.has_printed
    }
}

impl Printer for ChangeLines {
    fn print(&mut self, log: &LogReader, out: &mut Vec<u8>) {
        let entry = log.entry();
        let now = Moment::ZERO + self.timeline.advance(entry.time);
        let (last_moment, last_time) = std::mem::replace(&mut self.last, (now, entry.time));
        let length_before = out.len();
        let mut lines = Lines { out, names: &self.names, format: self.format, time: None };
        // A value that timed out in a silence gets the time at which it did, not that of the next frame.
        while let Some(deadline) = self.car.next_deadline().filter(|deadline| *deadline <= now) {
            let waited = LogTime::from(deadline.since(last_moment)).as_micros();
            lines.time = last_time.map(|time| LogTime::from_micros(time.as_micros().saturating_add(waited)));
            self.car.expire(deadline, &mut lines);
        }
        if let Some(bus) = self.channels.bus(log, entry.channel) {
            lines.time = entry.time;
            self.car.receive(bus, &entry.frame, now, &mut lines);
        }
        self.has_printed |= out.len() > length_before;
    }

    fn take_warnings(&mut self) -> Vec<String> {
        self.channels.take_warnings()
    }
}

struct Lines<'a> {
    out: &'a mut Vec<u8>,
    names: &'a [Vec<u8>],
    format: Format,
    time: Option<LogTime>,
}

impl Changes for Lines<'_> {
    fn value(&mut self, name: usize, value: Option<f64>) {
        self.format.start_line(self.out, self.time);
        self.out.extend_from_slice(&self.names[name]);
        self.format.push_value(self.out, Physical::Float(value.unwrap_or(f64::NAN)));
        self.out.extend_from_slice(self.format.pick(b"}\n", b"\n"));
    }

    fn connection(&mut self, _: Connection) {}

    fn event(&mut self, _: usize) {}
}
