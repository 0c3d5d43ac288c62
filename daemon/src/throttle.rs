//! Keeps a repeated warning from filling the journal.

use std::time::{Duration, Instant};

const QUIET_TIME: Duration = Duration::from_secs(30);

/// Lets one kind of warning through now and then.
#[derive(Default)]
pub(crate) struct Throttle {
    last: Option<Instant>,
    held_back: u64,
}

impl Throttle {
    /// If the warning may be logged now, how many were held back since the last one.
    pub(crate) fn allow(&mut self) -> Option<u64> {
        self.allow_at(Instant::now())
    }

    fn allow_at(&mut self, now: Instant) -> Option<u64> {
        if self.last.is_some_and(|last| now - last < QUIET_TIME) {
            self.held_back += 1;
            return None;
        }
        self.last = Some(now);
        Some(std::mem::take(&mut self.held_back))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_are_counted_until_the_quiet_time_ends() {
        let (mut throttle, start) = (Throttle::default(), Instant::now());
        assert_eq!(throttle.allow_at(start), Some(0));
        assert_eq!(throttle.allow_at(start + QUIET_TIME / 2), None);
        assert_eq!(throttle.allow_at(start + QUIET_TIME), Some(1));
    }
}
