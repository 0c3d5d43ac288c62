//! The two clocks: one that values age by, and one that people read.

use std::time::{Duration, SystemTime};

use carhost_catalog::Moment;
use rustix::time::{ClockId, clock_gettime};

/// Now, on a clock that counts through suspend and ignores jumps of the wall clock.
pub(crate) fn now() -> Moment {
    let time = clock_gettime(ClockId::Boottime);
    Moment::ZERO + Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The wall clock, for stamps only: it jumps when the head unit gets GPS time.
pub(crate) fn since_1970() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// The wall clock in milliseconds since 1970.
pub(crate) fn wall_millis() -> u64 {
    since_1970().as_millis() as u64
}

/// ISO 8601, in UTC, with milliseconds.
pub(crate) fn iso_8601(wall_millis: u64) -> String {
    format!("{:.3}", jiff::Timestamp::from_millisecond(wall_millis as i64).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    #[test]
    fn dates_always_show_milliseconds() {
        assert_eq!(super::iso_8601(1_700_000_000_000), "2023-11-14T22:13:20.000Z");
        assert_eq!(super::iso_8601(1_700_000_000_050), "2023-11-14T22:13:20.050Z");
    }
}
