//! Comparing and rounding numbers that came through a DBC's factor and offset.

/// What an offset leaves behind: 401 × 0.1 − 40 is 0.10000000000000142.
const ABSOLUTE_NOISE: f64 = 1e-11;
/// What a factor leaves behind: 3 × 0.1 is 0.30000000000000004.
const RELATIVE_NOISE: f64 = 1e-14;
/// From here on an `f64` has no fraction.
const FIRST_WITHOUT_FRACTION: f64 = (1u64 << 52) as f64;

/// Whether two numbers differ by float noise at most. Different whole numbers never do.
pub(crate) fn same(a: f64, b: f64) -> bool {
    a == b
        || ((a - b).abs() <= ABSOLUTE_NOISE + RELATIVE_NOISE * a.abs().max(b.abs())
            && (a.fract() != 0.0 || b.fract() != 0.0))
}

pub(crate) fn is_true(value: f64) -> bool {
    !same(value, 0.0)
}

/// Halves go away from zero.
pub(crate) fn round_to(value: f64, decimals: u8) -> f64 {
    let scale = 10u64.pow(decimals.into()) as f64;
    let scaled = value * scale;
    if scaled.abs() < FIRST_WITHOUT_FRACTION { scaled.round() / scale } else { value }
}
