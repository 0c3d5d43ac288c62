//! The latest value of every slot, and a ring of the changes that led there.
//!
//! One writer, any number of readers, no lock. The writer never learns of a reader: each keeps its
//! own cursor, finds out by itself that it was lapped, and then starts again from the latest values.
//! `tests/hub_loom.rs` compiles this file against loom's atomics.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::sync::{AtomicU64, fence, yield_now};

const SLOT_BITS: u32 = 21;
/// How many slots a board can tell apart. The other 43 bits of a stamp hold times until the year 2248.
pub(crate) const MAX_SLOTS: usize = 1 << SLOT_BITS;
/// Values are finite, so a NaN is free to stand for null.
const NULL: u64 = f64::NAN.to_bits();

/// A slot's value from one moment on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Change {
    pub(crate) slot: usize,
    pub(crate) value: Option<f64>,
    /// Milliseconds since 1970.
    pub(crate) at: u64,
}

/// The writer overwrote the change that a reader wanted next.
#[derive(Debug, PartialEq)]
pub(crate) struct Lapped;

struct Cell {
    stamp: AtomicU64,
    value: AtomicU64,
}

impl Cell {
    fn null(slot: usize, at: u64) -> Self {
        Self { stamp: AtomicU64::new(at << SLOT_BITS | slot as u64), value: AtomicU64::new(NULL) }
    }

    fn store(&self, change: Change) {
        self.stamp.store(change.at << SLOT_BITS | change.slot as u64, Relaxed);
        self.value.store(change.value.map_or(NULL, f64::to_bits), Relaxed);
    }

    /// May be torn: the caller checks afterwards that the writer was not here.
    fn load(&self) -> Change {
        let (stamp, value) = (self.stamp.load(Relaxed), self.value.load(Relaxed));
        Change {
            slot: (stamp % MAX_SLOTS as u64) as usize,
            value: (value != NULL).then(|| f64::from_bits(value)),
            at: stamp >> SLOT_BITS,
        }
    }
}

struct Latest {
    /// Twice the position that follows the slot's last change; odd while it is being written.
    version: AtomicU64,
    cell: Cell,
}

/// The readers' side.
pub(crate) struct Board {
    latest: Box<[Latest]>,
    ring: Box<[Cell]>,
    head: AtomicU64,
}

impl Board {
    /// The position that the next change will take.
    pub(crate) fn head(&self) -> u64 {
        self.head.load(Acquire)
    }

    /// The change at `position`, which is below a [`head`](Self::head) that the caller has seen.
    #[inline]
    pub(crate) fn change(&self, position: u64) -> Result<Change, Lapped> {
        let change = self.cell(position).load();
        fence(Acquire);
        // The writer may be in the middle of the cell at `head`, so that one counts as overwritten.
        let intact = self.head.load(Relaxed) - position < self.ring.len() as u64;
        if intact { Ok(change) } else { Err(Lapped) }
    }

    /// A slot's newest value, and the position from which the ring holds only newer ones.
    pub(crate) fn latest(&self, slot: usize) -> (Change, u64) {
        let latest = &self.latest[slot];
        loop {
            let version = latest.version.load(Acquire);
            let change = latest.cell.load();
            fence(Acquire);
            if version.is_multiple_of(2) && latest.version.load(Relaxed) == version {
                return (change, version / 2);
            }
            yield_now();
        }
    }

    fn cell(&self, position: u64) -> &Cell {
        &self.ring[position as usize & (self.ring.len() - 1)]
    }
}

/// The one writer of a board.
pub(crate) struct BoardWriter {
    board: Arc<Board>,
    head: u64,
}

impl BoardWriter {
    /// A board of `slots` values, all null since `at`, whose ring has `2^ring_bits` cells.
    pub(crate) fn new(slots: usize, ring_bits: u32, at: u64) -> Self {
        let latest = (0..slots).map(|slot| Latest { version: AtomicU64::new(0), cell: Cell::null(slot, at) });
        let ring = (0..1 << ring_bits).map(|_| Cell::null(0, 0));
        let board = Board { latest: latest.collect(), ring: ring.collect(), head: AtomicU64::new(0) };
        Self { board: Arc::new(board), head: 0 }
    }

    pub(crate) fn board(&self) -> &Arc<Board> {
        &self.board
    }

    #[inline]
    pub(crate) fn publish(&mut self, change: Change) {
        let latest = &self.board.latest[change.slot];
        let next = self.head + 1;
        latest.version.store(2 * next - 1, Relaxed);
        // Whoever sees any of the stores below also sees the odd version and the present head.
        fence(Release);
        latest.cell.store(change);
        self.board.cell(self.head).store(change);
        latest.version.store(2 * next, Release);
        self.board.head.store(next, Release);
        self.head = next;
    }
}
