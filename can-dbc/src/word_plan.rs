//! The fast way to decode the usual message: integers only, no multiplexing, eight bytes at most.
//!
//! The payload is loaded once as an integer in each byte order. A signal is then a shift, a mask and
//! a multiplication, with no bounds check and no branch on its order or sign.

use crate::layout::ByteOrder;
use crate::signal::Encoding;
use crate::{Physical, Signal};

#[derive(Clone, Debug)]
pub(crate) struct WordPlan {
    steps: Box<[Step]>,
    bytes_needed: usize,
}

#[derive(Clone, Debug)]
struct Step {
    mask: u64,
    /// The value of the top bit of a signed signal, else 0.
    sign: i64,
    scale: Scale,
    shift: u8,
    big_endian: bool,
}

#[derive(Clone, Copy, Debug)]
enum Scale {
    Whole { factor: i64, offset: i64 },
    Fractional { factor: f64, offset: f64 },
}

impl WordPlan {
    /// A plan, if every signal can be read this way.
    pub(crate) fn new(signals: &[Signal]) -> Option<Self> {
        Some(Self {
            steps: signals.iter().map(Step::new).collect::<Option<_>>()?,
            bytes_needed: signals.iter().map(|signal| signal.layout.bytes().end).max().unwrap_or(0),
        })
    }

    #[inline]
    pub(crate) fn fits(&self, data: &[u8]) -> bool {
        data.len() >= self.bytes_needed
    }

    #[inline]
    pub(crate) fn decode(&self, data: &[u8], mut each: impl FnMut(usize, Physical)) {
        let little = match data.first_chunk() {
            Some(bytes) => u64::from_le_bytes(*bytes),
            None => data.iter().rfold(0, |word, byte| word << 8 | u64::from(*byte)),
        };
        let words = [little, little.swap_bytes()];
        for (index, step) in self.steps.iter().enumerate() {
            let bits = (words[usize::from(step.big_endian)] >> step.shift & step.mask) as i64;
            let raw = (bits ^ step.sign) - step.sign;
            match step.scale {
                Scale::Whole { factor, offset } => each(index, Physical::Signed(raw * factor + offset)),
                Scale::Fractional { factor, offset } => {
                    each(index, Physical::Float(raw as f64 * factor + offset));
                }
            }
        }
    }
}

impl Step {
    fn new(signal: &Signal) -> Option<Self> {
        if signal.is_multiplexed() {
            return None;
        }
        let largest = i64::try_from(signal.layout.mask()).ok()?;
        let sign = match signal.encoding {
            Encoding::Unsigned => 0,
            Encoding::Signed => 1 << (signal.bits - 1),
            Encoding::Float32 | Encoding::Float64 => return None,
        };
        let scale = match signal.whole_scale {
            Some((factor, offset)) => {
                // No raw value may overflow the 64-bit arithmetic of `decode`.
                largest.checked_mul(factor.checked_abs()?)?.checked_add(offset.checked_abs()?)?;
                Scale::Whole { factor, offset }
            }
            None => Scale::Fractional { factor: signal.factor, offset: signal.offset },
        };
        Some(Self {
            mask: signal.layout.mask(),
            sign,
            scale,
            shift: signal.layout.shift_in_first_word()?,
            big_endian: signal.layout.order == ByteOrder::Big,
        })
    }
}
