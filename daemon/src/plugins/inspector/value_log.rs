//! Every change of the catalog values that are being plotted, on the source's clock.
//!
//! A subscription would not do: it stamps changes with the wall clock, and misses those of a seek.

use carhost_catalog::{Car, Moment};

use super::ring::Ring;

/// Enough for four pages that plot all they can.
pub(super) const MAX_WATCHED: usize = 32;
const KEPT_CHANGES: usize = 1 << 15;

#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) name: usize,
    pub(super) time: Moment,
    pub(super) value: Option<f64>,
}

pub(super) struct ValueLog {
    /// Names and their last logged values, the one most recently asked for last.
    watched: Vec<(usize, Option<f64>)>,
    pub(super) changes: Ring<Change>,
}

impl ValueLog {
    pub(super) fn new() -> Self {
        Self { watched: Vec::new(), changes: Ring::new(KEPT_CHANGES) }
    }

    /// Logs `name` from now on, in place of the one that has gone unasked the longest.
    pub(super) fn watch(&mut self, name: usize, time: Moment) {
        let place = self.watched.iter().position(|(watched, _)| *watched == name);
        let entry = place.map_or((name, None), |place| self.watched.remove(place));
        if self.watched.len() == MAX_WATCHED {
            self.changes.push(Change { name: self.watched.remove(0).0, time, value: None });
        }
        self.watched.push(entry);
    }

    pub(super) fn sample(&mut self, car: &Car, time: Moment) {
        for (name, last) in &mut self.watched {
            let value = car.value(*name).ok();
            if std::mem::replace(last, value) != value {
                self.changes.push(Change { name: *name, time, value });
            }
        }
    }

    /// Logs a watched name's last value once more.
    pub(super) fn repeat(&mut self, name: usize, time: Moment) {
        if let Some(&(_, value @ Some(_))) = self.watched.iter().find(|(watched, _)| *watched == name) {
            self.changes.push(Change { name, time, value });
        }
    }

    /// Forgets the changes, and goes on watching.
    pub(super) fn clear(&mut self) {
        self.changes.clear();
        self.watched.iter_mut().for_each(|(_, last)| *last = None);
    }
}
