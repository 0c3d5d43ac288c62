//! The reply to `inspector.pull`, made from a snapshot away from the frame thread.

use std::time::Duration;

use carhost_catalog::{BusStatus, Moment, NullReason, Vehicle};
use serde::Serialize;
use serde_json::{Value, json};

use super::decode::{self, Readings};
use super::history::Seen;
use super::id_table::{Key, Kind, Row};
use super::query::{Cursor, Plot, Plotted, Query, Selection};
use super::replay::ReplayStatus;
use super::snapshot::Snapshot;
use super::wire::{Target, hex, seconds};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Report<'a> {
    cursor: Cursor,
    /// The client must forget all that it holds.
    reset: bool,
    lapped: bool,
    now: f64,
    rows: Vec<RowReport>,
    signals: Option<Readings<'a>>,
    plots: Vec<Samples>,
    trace: Vec<FrameReport>,
    values: Vec<Value>,
    buses: Vec<Value>,
    skipped_lines: u64,
    unmatched_frames: u64,
    unlisted_frames: u64,
    replay: Option<ReplayStatus>,
}

#[derive(Serialize)]
struct FrameReport {
    bus: u16,
    id: String,
    kind: Kind,
    message: Option<usize>,
    time: f64,
    data: String,
}

#[derive(Serialize)]
struct RowReport {
    #[serde(flatten)]
    last: FrameReport,
    marks: String,
    count: u64,
    rate: Option<f64>,
}

#[derive(Serialize)]
struct Samples {
    times: Vec<f64>,
    values: Vec<Option<f64>>,
}

pub(super) struct Reporter<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) vehicle: &'a Vehicle,
}

impl<'a> Reporter<'a> {
    pub(super) fn report(&self, query: &Query, log_length: Option<Duration>) -> Report<'a> {
        let snapshot = self.snapshot;
        Report {
            cursor: snapshot.cursor,
            reset: snapshot.since.is_none(),
            lapped: snapshot.lapped,
            now: seconds(snapshot.now, snapshot.origin),
            rows: snapshot.rows.iter().map(|row| self.row(row)).collect(),
            signals: query.signals.as_ref().and_then(|selection| self.readings(selection)),
            plots: query.plots.iter().map(|plot| self.plot(plot)).collect(),
            trace: snapshot.trace.frames().map(|seen| self.frame(seen.key, seen.time, seen.data)).collect(),
            values: snapshot.values.iter().map(value).collect(),
            buses: snapshot.buses.iter().map(bus).collect(),
            skipped_lines: snapshot.losses.skipped_lines,
            unmatched_frames: snapshot.losses.unmatched_frames,
            unlisted_frames: snapshot.unlisted_frames,
            replay: snapshot.replay.map(|replay| replay.with_length(log_length)),
        }
    }

    fn frame(&self, key: Key, time: Moment, data: &[u8]) -> FrameReport {
        let (message, time) = (key.message(self.vehicle), seconds(time, self.snapshot.origin));
        FrameReport { bus: key.bus, id: key.id.to_string(), kind: key.kind, message, time, data: hex(data) }
    }

    fn row(&self, row: &Row) -> RowReport {
        let last = self.frame(row.key, row.time, &row.data);
        RowReport { last, marks: row.marks(), count: row.count, rate: row.rate() }
    }

    /// Where the client stands with something that it may have only just asked for.
    fn since(&self, fresh: bool) -> Cursor {
        self.snapshot.since.filter(|_| !fresh).unwrap_or_default()
    }

    fn frames(&self, of: Target, fresh: bool) -> impl DoubleEndedIterator<Item = Seen<'a>> {
        let (from, vehicle) = (self.since(fresh).frames, self.vehicle);
        self.snapshot
            .frames
            .frames()
            .filter(move |seen| seen.position >= from && of.covers(seen.key, vehicle))
    }

    fn readings(&self, &Selection { of, fresh }: &Selection) -> Option<Readings<'a>> {
        let mut frames = self.frames(of, fresh).rev().map(|seen| (seen.time, seen.data)).peekable();
        let is_news = |row: &&Row| frames.peek().is_none() && row.position >= self.since(fresh).frames;
        let beyond_history =
            self.snapshot.selected_row.as_ref().filter(is_news).map(|row| (row.time, &row.data[..]));
        Some(decode::readings(
            of.message(self.vehicle).ok()?,
            frames.chain(beyond_history),
            self.snapshot.origin,
        ))
    }

    fn plot(&self, &Plot { source, fresh }: &Plot) -> Samples {
        match source {
            Plotted::Signal { of, signal } => {
                let message = of.message(self.vehicle).ok();
                let sample =
                    |seen: Seen<'_>| Some((seen.time, Some(decode::value(message?, signal, seen.data)?)));
                self.samples(self.frames(of, fresh).filter_map(sample))
            }
            Plotted::Byte { of, byte } => {
                let sample = |seen: Seen<'_>| Some((seen.time, Some(f64::from(*seen.data.get(byte)?))));
                self.samples(self.frames(of, fresh).filter_map(sample))
            }
            Plotted::Value { name } => {
                let from = self.since(fresh).changes;
                let own =
                    self.snapshot.changes.iter().filter(|(place, it)| *place >= from && it.name == name);
                self.samples(own.map(|(_, change)| (change.time, change.value)))
            }
        }
    }

    fn samples(&self, samples: impl Iterator<Item = (Moment, Option<f64>)>) -> Samples {
        let (times, values) =
            samples.map(|(time, value)| (seconds(time, self.snapshot.origin), value)).unzip();
        Samples { times, values }
    }
}

fn value(value: &Result<f64, NullReason>) -> Value {
    match value {
        Ok(value) => json!({ "value": value }),
        Err(reason) => json!({ "value": null, "reason": reason.code(), "explanation": reason.to_string() }),
    }
}

fn bus(status: &BusStatus) -> Value {
    json!({
        "state": status.state.as_str(),
        "link": status.link.as_str(),
        "frames": status.frames,
        "dropped": status.dropped,
        "errorFrames": status.error_frames,
        "checksumFailures": status.checksum_failures,
        "counterRepeats": status.counter_repeats,
    })
}
