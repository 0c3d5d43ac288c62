//! Decides when the bridge is woken: at once as a rule, and in batches under load.
//!
//! System calls are the cost of a full bus, and each wake-up ends in a write to every client.

use std::time::Duration;

use carhost_catalog::Moment;

/// The longest that a change is held back. With the timer's slack it stays under a millisecond.
const PERIOD: Duration = Duration::from_micros(850);
/// How far wake-ups may run ahead of one per period, so that jitter on a calm bus delays nothing.
const ALLOWANCE: Duration = Duration::from_micros(4 * 850);

pub(super) struct Pacer {
    /// When the wake-ups so far would have ended, had each taken a period.
    booked_until: Moment,
}

impl Pacer {
    pub(super) fn new() -> Self {
        Self { booked_until: Moment::ZERO }
    }

    /// How long the next wake-up has to wait: zero unless under load, and a period at most.
    pub(super) fn hold(&self, now: Moment) -> Duration {
        self.booked_until.since(now + ALLOWANCE)
    }

    pub(super) fn note_wake_up(&mut self, now: Moment) {
        self.booked_until = (self.booked_until.max(now) + PERIOD).min(now + ALLOWANCE + PERIOD);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The hold that each of a thousand evenly spaced frames meets.
    fn holds(gap_micros: u64) -> Vec<Duration> {
        let mut pacer = Pacer::new();
        let frame = |index| {
            let now = Moment::ZERO + Duration::from_micros(index * gap_micros);
            let hold = pacer.hold(now);
            if hold.is_zero() {
                pacer.note_wake_up(now);
            }
            hold
        };
        (0..1000).map(frame).collect()
    }

    #[test]
    fn a_thousand_frames_a_second_are_never_held() {
        assert!(holds(1000).iter().all(Duration::is_zero));
    }

    #[test]
    fn a_full_bus_is_gathered_for_under_a_millisecond() {
        let holds = holds(125);
        assert!(holds.iter().all(|hold| *hold <= PERIOD));
        assert!(holds.iter().filter(|hold| hold.is_zero()).count() < 160);
    }
}
