//! Turns a log's times, which may be missing, wrap or jump, into a clock that a replay can follow.

use std::time::Duration;

use crate::LogTime;

/// Frames without times play at 1,000 a second.
const UNTIMED_STEP: Duration = Duration::from_millis(1);
/// Loggers write the frames of several channels slightly out of order. That is no jump.
const DISORDER_MICROS: i64 = 100_000;
/// A time this close to where the log was before a jump back is a return to that clock.
const RETURN_MICROS: i64 = 1_000_000;
/// A longer gap is a clock that was set, or a car that was parked. Nobody wants to wait for either.
const LONGEST_GAP: Duration = Duration::from_secs(3600);
/// What such a gap becomes: long enough for a bus to count as disconnected.
const SHORTENED_GAP: Duration = Duration::from_secs(10);

/// The time since a log's first frame. It never goes back.
#[derive(Default)]
pub struct Timeline {
    elapsed: Duration,
    started: bool,
    latest: Option<i64>,
    before_jump: Option<i64>,
}

impl Timeline {
    /// Takes the next frame's time and says when that frame is due.
    #[inline]
    pub fn advance(&mut self, time: Option<LogTime>) -> Duration {
        let step = match time {
            Some(time) => self.step_to(time.as_micros()),
            None if self.started => UNTIMED_STEP,
            None => Duration::ZERO,
        };
        self.elapsed += step;
        self.started = true;
        self.elapsed
    }

    fn step_to(&mut self, time: i64) -> Duration {
        let latest = *self.latest.get_or_insert(time);
        let step = time.saturating_sub(latest);
        if (-DISORDER_MICROS..0).contains(&step) {
            return Duration::ZERO;
        }
        self.latest = Some(time);
        if step < 0 {
            self.before_jump = Some(latest);
            return Duration::ZERO;
        }
        let since_jump = self.before_jump.map(|before| time.saturating_sub(before));
        let step = match since_jump {
            Some(since) if step > RETURN_MICROS && (-DISORDER_MICROS..=RETURN_MICROS).contains(&since) => {
                self.before_jump = None;
                since.max(0)
            }
            _ => step,
        };
        Some(Duration::from_micros(step.unsigned_abs()))
            .filter(|gap| *gap <= LONGEST_GAP)
            .unwrap_or(SHORTENED_GAP)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn due_ms(times_ms: &[i64]) -> Vec<u128> {
        let mut timeline = Timeline::default();
        times_ms
            .iter()
            .map(|ms| timeline.advance(Some(LogTime::from_micros(ms * 1000))).as_millis())
            .collect()
    }

    #[test]
    fn frames_slightly_out_of_order_add_no_time() {
        assert_eq!(due_ms(&[500, 520, 510, 530]), [0, 20, 20, 30]);
    }

    #[test]
    fn a_wrap_keeps_the_pace_after_it() {
        assert_eq!(due_ms(&[59_980, 59_990, 0, 10]), [0, 10, 10, 20]);
    }

    #[test]
    fn one_stray_time_stalls_nothing() {
        assert_eq!(due_ms(&[100_000, 100_010, 5, 100_020]), [0, 10, 10, 20]);
    }

    #[test]
    fn a_silence_is_kept_up_to_an_hour() {
        assert_eq!(due_ms(&[0, 3_600_000, 7_200_001]), [0, 3_600_000, 3_610_000]);
    }

    #[test]
    fn frames_without_times_are_a_millisecond_apart() {
        let mut timeline = Timeline::default();
        assert_eq!([(); 3].map(|()| timeline.advance(None).as_millis()), [0, 1, 2]);
    }
}
