//! Writes the car's changes to the hub, and notes whether anyone needs waking for them.

use std::sync::Arc;

use carhost_catalog::{Car, Changes, Connection};

use crate::clock;
use crate::hub::{self, BoardWriter, Change, Hub, Notices};

/// What has been published but not yet announced.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum News {
    None,
    /// Only for connections that are busy anyway.
    Routine,
    Urgent,
}

pub(super) struct Publisher {
    pub(super) hub: Arc<Hub>,
    pub(super) notices: Arc<Notices>,
    pub(super) news: News,
    /// The stamp that changes get, in milliseconds since 1970.
    pub(super) at: u64,
    /// Set while a replay winds to another moment.
    pub(super) muted: bool,
    writer: BoardWriter,
    speed_slot: Option<usize>,
}

impl Publisher {
    pub(super) fn new(hub: Arc<Hub>, writer: BoardWriter, notices: Arc<Notices>) -> Self {
        let speed_slot = hub.vehicle.find("speed_kmh");
        Self { hub, notices, news: News::None, at: clock::wall_millis(), muted: false, writer, speed_slot }
    }

    /// Publishes whatever differs between the hub and `car`.
    pub(super) fn match_car(&mut self, car: &Car) {
        for slot in 0..self.hub.state_slot() {
            let value = car.value(slot).ok();
            if self.hub.board.latest(slot).0.value != value {
                self.value(slot, value);
            }
        }
        if self.hub.board.latest(self.hub.state_slot()).0.value != hub::state_to_value(car.connection()) {
            self.connection(car.connection());
        }
    }

    #[inline]
    fn publish(&mut self, slot: usize, value: Option<f64>, news: News) {
        if !self.muted {
            self.writer.publish(Change { slot, value, at: self.at });
            self.news = self.news.max(news);
        }
    }
}

impl Changes for Publisher {
    #[inline]
    fn value(&mut self, name: usize, value: Option<f64>) {
        if let Some(speed) = value.filter(|_| self.speed_slot == Some(name) && !self.muted) {
            self.notices.note_speed(speed);
        }
        self.publish(name, value, if self.hub.has_idle_watcher(name) { News::Urgent } else { News::Routine });
    }

    fn connection(&mut self, state: Connection) {
        self.publish(self.hub.state_slot(), hub::state_to_value(state), News::Urgent);
    }

    fn event(&mut self, event: usize) {
        if !self.muted {
            self.notices.note_event(&self.hub.vehicle.events[event]);
            self.news = News::Urgent;
        }
    }
}
