//! Learns how often something comes, to know when it is overdue.

use std::time::Duration;

use crate::Moment;

const ARRIVALS_TO_LEARN: u32 = 5;
const TIME_TO_LEARN: Duration = Duration::from_secs(5);
const GAPS_TO_TIME_OUT: u32 = 10;
const SHORTEST_TIMEOUT: Duration = Duration::from_secs(1);

/// The timeout of what comes once in each `period`.
pub(super) fn timeout_for(period: Duration) -> Duration {
    period.saturating_mul(GAPS_TO_TIME_OUT).max(SHORTEST_TIMEOUT)
}

#[derive(Clone, Copy)]
pub(super) struct Rhythm {
    first: Moment,
    pub(super) last: Moment,
    arrivals: u32,
    longest_gap: Option<Duration>,
}

impl Rhythm {
    pub(super) const UNKNOWN: Self =
        Self { first: Moment::ZERO, last: Moment::ZERO, arrivals: 0, longest_gap: None };

    /// A gap counts only if the bus was connected all through it: an outage says nothing about the sender.
    #[inline]
    pub(super) fn note(&mut self, now: Moment, connected_since: Moment) {
        if self.arrivals == 0 {
            self.first = now;
        } else if connected_since <= self.last {
            self.longest_gap = self.longest_gap.max(Some(now.since(self.last)));
        }
        self.last = now;
        self.arrivals = self.arrivals.saturating_add(1);
    }

    #[inline]
    pub(super) fn timeout(&self) -> Option<Duration> {
        let is_learned = self.arrivals >= ARRIVALS_TO_LEARN && self.last >= self.first + TIME_TO_LEARN;
        self.longest_gap.filter(|_| is_learned).map(timeout_for)
    }
}
