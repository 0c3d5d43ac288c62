//! Time, as the caller's clock counts it.

use std::ops::Add;
use std::time::Duration;

/// A point on a monotonic clock: the machine's, or a log's. Arithmetic saturates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(u64);

impl Moment {
    /// Where the clock starts.
    pub const ZERO: Self = Self(0);
    /// The deadline of what never comes due.
    pub(crate) const NEVER: Self = Self(u64::MAX);

    /// The time since `earlier`; zero if that is in fact later.
    #[inline]
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0))
    }

    /// The first moment at which more than `limit` has passed. A frame that comes on the dot is in time.
    #[inline]
    pub(crate) fn past(self, limit: Duration) -> Self {
        Self((self + limit).0.saturating_add(1))
    }
}

impl Add<Duration> for Moment {
    type Output = Self;

    #[inline]
    fn add(self, time: Duration) -> Self {
        Self(self.0.saturating_add(u64::try_from(time.as_nanos()).unwrap_or(u64::MAX)))
    }
}
