//! One message: which of its signals a payload holds.

use std::time::Duration;

use crate::word_plan::WordPlan;
use crate::{CanId, Physical, Raw, Signal};

/// A message of a DBC, ready to decode.
#[derive(Clone, Debug)]
pub struct Message {
    /// The long name, where the DBC gives one.
    pub name: String,
    /// The identifier.
    pub id: CanId,
    /// The payload's length in bytes. Past 64 it travels in several frames.
    pub len: usize,
    /// Whether it is sent as a CAN FD frame.
    pub is_fd: bool,
    /// Whether it is a J1939 parameter group.
    pub is_j1939: bool,
    /// The DBC's `GenMsgCycleTime`, unless that is 0.
    pub cycle_time: Option<Duration>,
    /// May be empty.
    pub comment: String,
    /// Where the DBC defines it.
    pub line: usize,
    /// In the file's order. The plans refer to them by index, so treat the list as read-only.
    pub signals: Vec<Signal>,
    pub(crate) word_plan: Option<WordPlan>,
}

impl Message {
    /// A signal's raw value, unless `data` ends before it or holds another multiplexer page.
    #[inline]
    pub fn raw(&self, signal: usize, data: &[u8]) -> Option<Raw> {
        if self.is_selected(signal, data) { self.signals[signal].read(data) } else { None }
    }

    /// Gives `each` the index and value of every signal that `data` holds, in order.
    #[inline]
    pub fn decode(&self, data: &[u8], mut each: impl FnMut(usize, Physical)) {
        match &self.word_plan {
            Some(plan) if plan.fits(data) => plan.decode(data, each),
            _ => {
                for (index, signal) in self.signals.iter().enumerate() {
                    if let Some(raw) = self.raw(index, data) {
                        each(index, signal.physical(raw));
                    }
                }
            }
        }
    }

    /// Whether the multiplexers in `data` select a signal. One that is not multiplexed always is.
    #[inline]
    pub fn is_selected(&self, signal: usize, data: &[u8]) -> bool {
        let Some(mut signal) = self.signals.get(signal) else { return false };
        while let Some(page) = &signal.page {
            signal = &self.signals[page.multiplexer];
            let Some(value) = signal.layout.read(data) else { return false };
            if !page.values.iter().any(|range| range.contains(&value)) {
                return false;
            }
        }
        true
    }
}
