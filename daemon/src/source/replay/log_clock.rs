//! The log's time as it passes in a replay.

use std::time::Duration;

use carhost_catalog::Moment;

use crate::clock;

/// Longer than any replay runs; keeps extreme speeds from overflowing a duration.
const FOREVER: Duration = Duration::from_secs(100 * 365 * 86_400);

pub(super) struct LogClock {
    set_at: Moment,
    set_to: Moment,
    /// Log seconds in a real one. At 0 it moves only when it is set.
    rate: f64,
}

impl LogClock {
    pub(super) fn standing_at(time: Moment) -> Self {
        Self::running(time, 0.0)
    }

    pub(super) fn running(from: Moment, rate: f64) -> Self {
        Self { set_at: clock::now(), set_to: from, rate }
    }

    pub(super) fn rate(&self) -> f64 {
        self.rate
    }

    pub(super) fn now(&self) -> Moment {
        self.set_to + scaled(clock::now().since(self.set_at), self.rate)
    }

    /// The real time until it shows `time`, if it runs.
    pub(super) fn until(&self, time: Moment) -> Option<Duration> {
        (self.rate > 0.0).then(|| scaled(time.since(self.now()), 1.0 / self.rate))
    }
}

fn scaled(duration: Duration, factor: f64) -> Duration {
    Duration::try_from_secs_f64(duration.as_secs_f64() * factor).map_or(FOREVER, |scaled| scaled.min(FOREVER))
}
