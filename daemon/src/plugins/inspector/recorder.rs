//! The tap on the frame path. All its memory is set aside when it is installed.

use std::any::Any;
use std::sync::Arc;

use carhost_catalog::{Bus, Car, Moment, Vehicle};
use carhost_dbc::j1939::{self, Reassembler};
use carhost_dbc::{Frame, FrameKind};

use super::history::History;
use super::id_table::{IdTable, Key, Kind};
use super::query::Cursor;
use super::value_log::ValueLog;
use crate::pump::{Pump, Tap};

pub(super) struct Recorder {
    vehicle: Arc<Vehicle>,
    pub(super) installed_at: Moment,
    /// How often it has started over. Cursors of an earlier epoch mean nothing.
    epoch: u64,
    pub(super) ids: IdTable,
    pub(super) history: History,
    pub(super) values: ValueLog,
    /// For each bus that has J1939 messages.
    reassemblers: Vec<Option<Reassembler>>,
}

impl Recorder {
    pub(super) fn new(vehicle: Arc<Vehicle>, now: Moment) -> Self {
        let reassembler =
            |bus: &Bus| bus.messages.iter().any(|message| message.is_j1939).then(Reassembler::new);
        Self {
            reassemblers: vehicle.buses.iter().map(reassembler).collect(),
            vehicle,
            installed_at: now,
            epoch: 0,
            ids: IdTable::new(),
            history: History::new(),
            values: ValueLog::new(),
        }
    }

    /// Taps the pump, unless it is tapped for this vehicle already.
    pub(super) fn install(pump: &mut Pump, now: Moment) {
        let vehicle = pump.vehicle().clone();
        if !Self::of(&mut pump.tap).is_some_and(|recorder| Arc::ptr_eq(&recorder.vehicle, &vehicle)) {
            pump.tap = Some(Box::new(Self::new(vehicle, now)));
        }
    }

    pub(super) fn of(tap: &mut Option<Box<dyn Tap>>) -> Option<&mut Self> {
        (tap.as_deref_mut()? as &mut dyn Any).downcast_mut()
    }

    /// Where a client stands that has read everything.
    pub(super) fn cursor(&self, origin: Moment) -> Cursor {
        let origin = origin.since(Moment::ZERO).as_micros() as u64;
        Cursor { epoch: self.epoch, origin, frames: self.history.end(), changes: self.values.changes.end() }
    }

    /// Whether some of what came after `cursor` is no longer kept.
    pub(super) fn has_lapped(&self, cursor: Cursor) -> bool {
        !self.history.reaches(cursor.frames) || cursor.changes < self.values.changes.start()
    }
}

impl Tap for Recorder {
    fn frame(&mut self, bus: usize, frame: &Frame, now: Moment, car: &Car) {
        let mut note = |id, kind, data: &[u8]| {
            let key = Key { id, bus: bus as u16, kind };
            self.ids.note(key, data, now, self.history.end());
            self.history.push(key, data, now);
        };
        let kind = match frame.kind {
            FrameKind::Classic | FrameKind::Fd { .. } => Kind::Data,
            FrameKind::Remote { .. } => Kind::Remote,
            FrameKind::Error => Kind::Error,
        };
        note(frame.id, kind, &frame.data);
        if let Some(Some(reassembler)) = self.reassemblers.get_mut(bus)
            && kind == Kind::Data
            && j1939::is_transport(frame.id)
            && let Some((id, whole)) = reassembler.push(frame, now.since(Moment::ZERO))
        {
            note(id, kind, whole);
        }
        self.values.sample(car, now);
    }

    fn reset(&mut self) {
        self.epoch += 1;
        self.ids.clear();
        self.history.clear();
        self.values.clear();
        self.reassemblers.iter_mut().flatten().for_each(|parts| *parts = Reassembler::new());
    }
}
