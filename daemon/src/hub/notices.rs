//! What the frame thread tells the bridge beside values. It outlives every reload.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use carhost_catalog::EVENT_NAMES;
use rustix::event::{EventfdFlags, eventfd};

use super::news_flag::NewsFlag;

/// Above this many km/h the driving lock closes.
const DRIVING_SPEED: f64 = 5.0;

pub(crate) struct Notices {
    /// An eventfd rather than a tokio waker, which would take the scheduler's lock on the frame path.
    doorbell: OwnedFd,
    news: NewsFlag,
    /// Counts rather than ring entries, so that a lapped reader loses no key press.
    event_counts: [AtomicU32; EVENT_NAMES.len()],
    driving: AtomicBool,
}

impl Notices {
    pub(crate) fn new() -> io::Result<Self> {
        Ok(Self {
            doorbell: eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?,
            news: NewsFlag::default(),
            event_counts: Default::default(),
            driving: AtomicBool::new(false),
        })
    }

    /// Wakes the bridge for all that was published so far.
    pub(crate) fn announce(&self) {
        if self.news.raise() {
            // Fails only once the 64-bit counter is full.
            let _ = rustix::io::write(&self.doorbell, &1u64.to_ne_bytes());
        }
    }

    /// Gives an edge to an edge-triggered poll for each announcement. It need not be read.
    pub(crate) fn doorbell(&self) -> BorrowedFd<'_> {
        self.doorbell.as_fd()
    }

    /// Call after the doorbell and before reading.
    pub(crate) fn acknowledge(&self) {
        self.news.lower();
    }

    pub(crate) fn note_event(&self, name: &str) {
        if let Some(index) = EVENT_NAMES.iter().position(|known| *known == name) {
            self.event_counts[index].fetch_add(1, Relaxed);
        }
    }

    /// Hands over each of the profile's events that fired since the last call.
    pub(crate) fn take_events(&self, mut each: impl FnMut(&'static str)) {
        for (name, count) in EVENT_NAMES.iter().zip(&self.event_counts) {
            if count.load(Relaxed) > 0 {
                (0..count.swap(0, Relaxed)).for_each(|_| each(name));
            }
        }
    }

    /// Only known speeds come here: losing the speed must not lift the lock.
    pub(crate) fn note_speed(&self, speed_kmh: f64) {
        if speed_kmh.abs() != DRIVING_SPEED {
            self.driving.store(speed_kmh.abs() > DRIVING_SPEED, Relaxed);
        }
    }

    /// True from when the speed passes 5 km/h until it is known to be lower.
    pub(crate) fn is_driving(&self) -> bool {
        self.driving.load(Relaxed)
    }
}
