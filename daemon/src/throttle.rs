//! Keeps a repeated warning from filling the journal.

use std::fmt;
use std::time::{Duration, Instant};

const QUIET_TIME: Duration = Duration::from_secs(30);

/// Lets one kind of warning through now and then.
#[derive(Default)]
pub(crate) struct Throttle {
    last: Option<Instant>,
    held_back: u64,
}

/// How many warnings were not logged since the last one. It prints as the end of a message.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HeldBack(pub(crate) u64);

impl fmt::Display for HeldBack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0 { Ok(()) } else { write!(f, " ({} more like it were not logged)", self.0) }
    }
}

impl Throttle {
    /// `None` if the warning must not be logged now.
    pub(crate) fn allow(&mut self) -> Option<HeldBack> {
        self.allow_at(Instant::now())
    }

    fn allow_at(&mut self, now: Instant) -> Option<HeldBack> {
        if self.last.is_some_and(|last| now - last < QUIET_TIME) {
            self.held_back += 1;
            return None;
        }
        self.last = Some(now);
        Some(HeldBack(std::mem::take(&mut self.held_back)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_are_counted_until_the_quiet_time_ends() {
        let (mut throttle, start) = (Throttle::default(), Instant::now());
        assert_eq!(throttle.allow_at(start), Some(HeldBack(0)));
        assert_eq!(throttle.allow_at(start + QUIET_TIME / 2), None);
        assert_eq!(throttle.allow_at(start + QUIET_TIME), Some(HeldBack(1)));
    }
}
