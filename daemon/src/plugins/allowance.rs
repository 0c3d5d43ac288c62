//! A token bucket over bytes, for what a page or a plugin may send without being asked.

use tokio::time::Instant;

/// How much may be sent, at once and over time.
pub(super) struct Rate {
    pub(super) burst_bytes: usize,
    pub(super) bytes_per_second: usize,
    /// A shorter message counts as this long, which bounds their number too.
    pub(super) min_bytes: usize,
}

pub(super) struct Allowance {
    rate: &'static Rate,
    left: f64,
    counted_at: Instant,
}

impl Allowance {
    pub(super) fn new(rate: &'static Rate) -> Self {
        Self { rate, left: rate.burst_bytes as f64, counted_at: Instant::now() }
    }

    /// Whether a message of this length may pass now. One that may not costs nothing.
    pub(super) fn take(&mut self, bytes: usize) -> bool {
        let now = Instant::now();
        let earned = (now - self.counted_at).as_secs_f64() * self.rate.bytes_per_second as f64;
        (self.left, self.counted_at) = ((self.left + earned).min(self.rate.burst_bytes as f64), now);
        let cost = bytes.max(self.rate.min_bytes) as f64;
        let passes = cost <= self.left;
        if passes {
            self.left -= cost;
        }
        passes
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_burst_passes_and_is_earned_back_but_never_saved_up() {
        let mut allowance = Allowance::new(&Rate { burst_bytes: 100, bytes_per_second: 20, min_bytes: 10 });
        let mut passing = |bytes| (0..1000).filter(|_| allowance.take(bytes)).count();
        assert_eq!(passing(101), 0);
        assert_eq!(passing(1), 10);
        tokio::time::advance(Duration::from_secs(1)).await;
        assert_eq!(passing(1), 2);
        tokio::time::advance(Duration::from_secs(3600)).await;
        assert_eq!(passing(50), 2);
    }
}
