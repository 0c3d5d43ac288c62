//! A row for each id on each bus: its last bytes, count and rate, and which bytes change.

use std::collections::HashMap;
use std::time::Duration;

use carhost_catalog::{Moment, Vehicle};
use carhost_dbc::{CanId, Payload};
use serde::Serialize;

pub(super) const MAX_IDS: usize = 16_384;
/// Rates are averaged over this long, and a byte counts as changing for one to two of these.
const WINDOW: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Data,
    Remote,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub(super) id: CanId,
    pub(super) bus: u16,
    pub(super) kind: Kind,
}

impl Key {
    /// The index of the message on its bus that describes it.
    pub(super) fn message(self, vehicle: &Vehicle) -> Option<usize> {
        vehicle.buses.get(usize::from(self.bus)).filter(|_| self.kind == Kind::Data)?.router.find(self.id)
    }
}

/// A bit for each byte.
type ByteSet = u64;

#[derive(Clone)]
pub(super) struct Row {
    pub(super) key: Key,
    /// Only the start of a J1939 message that came in parts.
    pub(super) data: Payload,
    pub(super) count: u64,
    pub(super) time: Moment,
    /// Of its last frame, in the history.
    pub(super) position: u64,
    window_start: Moment,
    window_frames: u32,
    last_window_rate: Option<f64>,
    changed_last: ByteSet,
    changed_in_window: ByteSet,
    changed_in_last_window: ByteSet,
    changed_ever: ByteSet,
}

impl Row {
    fn new(key: Key, data: &[u8], time: Moment, position: u64) -> Self {
        Self {
            key,
            data: start_of(data),
            count: 1,
            time,
            position,
            window_start: time,
            window_frames: 0,
            last_window_rate: None,
            changed_last: 0,
            changed_in_window: 0,
            changed_in_last_window: 0,
            changed_ever: 0,
        }
    }

    fn update(&mut self, data: &[u8], time: Moment, position: u64) {
        let before = std::mem::replace(&mut self.data, start_of(data));
        let differs = |index: &usize| before.get(*index) != self.data.get(*index);
        self.changed_last = (0..self.data.len()).filter(differs).fold(0, |set, index| set | 1 << index);
        self.changed_in_window |= self.changed_last;
        self.changed_ever |= self.changed_last;
        (self.count, self.time, self.position) = (self.count + 1, time, position);
        self.window_frames = self.window_frames.saturating_add(1);
        if time.since(self.window_start) >= WINDOW {
            self.last_window_rate = self.window_rate();
            self.changed_in_last_window = std::mem::take(&mut self.changed_in_window);
            (self.window_start, self.window_frames) = (time, 0);
        }
    }

    fn window_rate(&self) -> Option<f64> {
        let span = self.time.since(self.window_start);
        (!span.is_zero()).then(|| f64::from(self.window_frames) / span.as_secs_f64())
    }

    /// Frames a second, once there have been two.
    pub(super) fn rate(&self) -> Option<f64> {
        self.last_window_rate.or_else(|| self.window_rate())
    }

    /// A digit for each byte: it changed never (0), earlier (1), lately (2) or in the last frame (3).
    pub(super) fn marks(&self) -> String {
        let sets =
            [self.changed_ever, self.changed_in_window | self.changed_in_last_window, self.changed_last];
        let mark = |index| b'0' + sets.iter().filter(|set| *set >> index & 1 == 1).count() as u8;
        (0..self.data.len()).map(mark).map(char::from).collect()
    }
}

fn start_of(data: &[u8]) -> Payload {
    Payload::from_slice(&data[..data.len().min(ByteSet::BITS as usize)]).unwrap_or_default()
}

/// Both parts have their full size from the start, so noting a frame never allocates.
pub(super) struct IdTable {
    places: HashMap<Key, usize>,
    rows: Vec<Row>,
    /// Frames of ids that found the table full.
    pub(super) unlisted_frames: u64,
}

impl IdTable {
    pub(super) fn new() -> Self {
        Self {
            places: HashMap::with_capacity(MAX_IDS),
            rows: Vec::with_capacity(MAX_IDS),
            unlisted_frames: 0,
        }
    }

    pub(super) fn note(&mut self, key: Key, data: &[u8], time: Moment, position: u64) {
        if let Some(place) = self.places.get(&key) {
            self.rows[*place].update(data, time, position);
        } else if self.rows.len() < MAX_IDS {
            self.places.insert(key, self.rows.len());
            self.rows.push(Row::new(key, data, time, position));
        } else {
            self.unlisted_frames += 1;
        }
    }

    pub(super) fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub(super) fn clear(&mut self) {
        self.places.clear();
        self.rows.clear();
        self.unlisted_frames = 0;
    }
}
