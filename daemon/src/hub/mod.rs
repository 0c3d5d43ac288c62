//! Where the frame thread and the clients meet, without a lock and without waiting for each other.

mod board;
mod news_flag;
mod notices;

/// The loom test supplies its own in place of these.
mod sync {
    pub(super) use std::sync::atomic::{AtomicBool, AtomicU64, fence};
    pub(super) use std::thread::yield_now;
}

use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

pub(crate) use board::{Board, BoardWriter, Change, Lapped};
use carhost_catalog::{Connection, Vehicle};
pub(crate) use notices::Notices;

use crate::clock;

/// 65,536 changes in 1 MiB: two seconds of a full bus on which everything changes.
const RING_BITS: u32 = 16;
/// A state travels through the board as its index here.
const STATES: [Connection; 4] =
    [Connection::Unknown, Connection::Connected, Connection::Degraded, Connection::Disconnected];

/// One vehicle's values. Slot `n` is the vehicle's name `n`; the last slot is the connection state.
/// A reload makes a new hub.
pub(crate) struct Hub {
    pub(crate) vehicle: Arc<Vehicle>,
    pub(crate) board: Arc<Board>,
    /// For each slot, how many idle connections watch it. Only a hint for when to wake them.
    idle_watchers: Box<[AtomicU32]>,
    all_idle_watchers: AtomicU32,
}

impl Hub {
    pub(crate) fn new(vehicle: Arc<Vehicle>) -> anyhow::Result<(Arc<Self>, BoardWriter)> {
        let slots = vehicle.names.len() + 1;
        anyhow::ensure!(
            slots <= board::MAX_SLOTS,
            "a vehicle may have {} names at most",
            board::MAX_SLOTS - 1
        );
        let writer = BoardWriter::new(slots, RING_BITS, clock::wall_millis());
        let idle_watchers = (0..slots).map(|_| AtomicU32::new(0)).collect();
        let hub = Self { vehicle, board: writer.board().clone(), idle_watchers, all_idle_watchers: 0.into() };
        Ok((Arc::new(hub), writer))
    }

    /// The current value of a name; null for one that this vehicle lacks.
    pub(crate) fn read(&self, name: &str) -> Option<f64> {
        self.board.latest(self.vehicle.find(name)?).0.value
    }

    pub(crate) fn state_slot(&self) -> usize {
        self.vehicle.names.len()
    }

    /// Counts a connection in or out of those that want this slot's next change without delay.
    pub(crate) fn count_idle_watcher(&self, slot: usize, idle: bool) {
        for count in [&self.idle_watchers[slot], &self.all_idle_watchers] {
            let _ = if idle { count.fetch_add(1, Relaxed) } else { count.fetch_sub(1, Relaxed) };
        }
    }

    pub(crate) fn has_idle_watcher(&self, slot: usize) -> bool {
        self.idle_watchers[slot].load(Relaxed) > 0
    }

    pub(crate) fn has_any_idle_watcher(&self) -> bool {
        self.all_idle_watchers.load(Relaxed) > 0
    }
}

/// A connection state as the state slot holds it. A new board's null is `unknown`.
pub(crate) fn state_to_value(state: Connection) -> Option<f64> {
    STATES.iter().position(|known| *known == state).filter(|index| *index > 0).map(|index| index as f64)
}

pub(crate) fn state_from_value(value: Option<f64>) -> Connection {
    STATES[value.map_or(0, |index| index as usize)]
}
