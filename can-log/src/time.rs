//! A log's own time.

use std::time::Duration;

/// Microseconds on the log's clock, which may count from 1970 or from the recording's start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LogTime(i64);

impl LogTime {
    /// The time `micros` after the clock's zero.
    pub const fn from_micros(micros: i64) -> Self {
        Self(micros)
    }

    /// Logs give dates without a zone. They are taken as UTC, so that a log reads the same everywhere.
    pub(crate) fn from_civil(date: jiff::civil::DateTime) -> Option<Self> {
        jiff::tz::Offset::UTC.to_timestamp(date).ok().map(|time| Self(time.as_microsecond()))
    }

    /// Microseconds after the clock's zero.
    pub const fn as_micros(self) -> i64 {
        self.0
    }

    /// Seconds after the clock's zero.
    pub fn as_secs_f64(self) -> f64 {
        self.0 as f64 / 1e6
    }

    /// Appends the seconds with six decimals.
    #[inline]
    pub fn write(self, out: &mut Vec<u8>) {
        if self.0 < 0 {
            out.push(b'-');
        }
        let micros = self.0.unsigned_abs();
        out.extend_from_slice(itoa::Buffer::new().format(micros / 1_000_000).as_bytes());
        let fraction = (micros % 1_000_000) as u32;
        let digit = |place: u32| b'0' + (fraction / place % 10) as u8;
        out.extend_from_slice(&[
            b'.',
            digit(100_000),
            digit(10_000),
            digit(1000),
            digit(100),
            digit(10),
            digit(1),
        ]);
    }
}

impl From<Duration> for LogTime {
    fn from(since_zero: Duration) -> Self {
        Self(since_zero.as_micros().try_into().unwrap_or(i64::MAX))
    }
}
