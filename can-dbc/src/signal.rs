//! One signal: reading it, scaling it and writing it.

use std::ops::RangeInclusive;

use crate::layout::Layout;
use crate::value::{Physical, Raw};

/// How a signal's bits stand for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Unsigned,
    Signed,
    Float32,
    Float64,
}

/// The values of a multiplexer for which a signal is present.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Page {
    /// Its index in the message. Loading leaves no cycle among these.
    pub(crate) multiplexer: usize,
    pub(crate) values: Vec<RangeInclusive<u64>>,
}

/// A signal of a message.
#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    /// Unique in its message. The long name, where the DBC gives one.
    pub name: String,
    /// The width, 1 to 64.
    pub bits: u32,
    /// Physical value = raw value × factor + offset.
    pub factor: f64,
    /// See `factor`.
    pub offset: f64,
    /// The lowest physical value that the DBC states. Nothing enforces it.
    pub min: f64,
    /// The highest. Both are 0 where the DBC states none.
    pub max: f64,
    /// As the DBC spells it; may be empty.
    pub unit: String,
    /// May be empty.
    pub comment: String,
    /// Names of raw values, sorted by value.
    pub labels: Vec<(i128, String)>,
    /// Where the DBC defines it.
    pub line: usize,
    pub(crate) layout: Layout,
    pub(crate) encoding: Encoding,
    /// The factor and offset, where both are whole.
    pub(crate) whole_scale: Option<(i64, i64)>,
    pub(crate) page: Option<Page>,
    pub(crate) is_multiplexer: bool,
}

/// The value is not finite or needs more bits than the signal has, or the payload ends before the signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the value does not fit the signal")]
pub struct DoesNotFit;

impl Signal {
    /// Applies the factor and offset.
    #[inline]
    pub fn physical(&self, raw: Raw) -> Physical {
        let exact = |raw: i128, (factor, offset): (i64, i64)| {
            Physical::from_integer(raw * i128::from(factor) + i128::from(offset))
        };
        let scaled = |raw: f64| Physical::Float(raw * self.factor + self.offset);
        match (raw, self.whole_scale) {
            (Raw::Unsigned(raw), Some(scale)) => exact(raw.into(), scale),
            (Raw::Signed(raw), Some(scale)) => exact(raw.into(), scale),
            (Raw::Unsigned(raw), None) => scaled(raw as f64),
            (Raw::Signed(raw), None) => scaled(raw as f64),
            (Raw::Float(raw), _) => scaled(raw),
        }
    }

    /// The DBC's name for this raw value.
    pub fn label(&self, raw: Raw) -> Option<&str> {
        let index = self.labels.binary_search_by_key(&raw.as_integer()?, |(value, _)| *value).ok()?;
        Some(&self.labels[index].1)
    }

    /// Whether it is present only for some values of a multiplexer.
    pub fn is_multiplexed(&self) -> bool {
        self.page.is_some()
    }

    /// Whether its value decides which other signals are present.
    pub fn is_multiplexer(&self) -> bool {
        self.is_multiplexer
    }

    /// The raw values that it can hold, unless it is a float.
    pub fn integer_range(&self) -> Option<RangeInclusive<i128>> {
        let count = 1_i128 << self.bits;
        match self.encoding {
            Encoding::Unsigned => Some(0..=count - 1),
            Encoding::Signed => Some(-count / 2..=count / 2 - 1),
            Encoding::Float32 | Encoding::Float64 => None,
        }
    }

    /// Its bits as `byte * 8 + bit`, most significant first.
    pub fn bit_positions(&self) -> impl Iterator<Item = usize> + use<> {
        self.layout.positions()
    }

    /// Writes the raw value nearest to `physical`. It never clamps or wraps: `data` is unchanged on error.
    pub fn encode(&self, physical: f64, data: &mut [u8]) -> Result<(), DoesNotFit> {
        // The first case keeps a factor of 0 from dividing 0 by 0.
        let raw = if physical == self.offset { 0.0 } else { (physical - self.offset) / self.factor };
        let bits = match self.encoding {
            _ if !raw.is_finite() => None,
            Encoding::Float32 => (raw as f32).is_finite().then(|| (raw as f32).to_bits().into()),
            Encoding::Float64 => Some(raw.to_bits()),
            Encoding::Unsigned | Encoding::Signed => {
                let nearest = raw.round() as i128;
                self.integer_range().filter(|range| range.contains(&nearest)).map(|_| nearest as u64)
            }
        };
        bits.and_then(|bits| self.layout.write(bits, data)).ok_or(DoesNotFit)
    }

    /// Writes the low bits of `raw`, as counters and checksums need. Too short a payload is left as it is.
    pub fn encode_raw(&self, raw: u64, data: &mut [u8]) {
        self.layout.write(raw, data);
    }

    /// The raw value, whatever the multiplexer says.
    #[inline]
    pub(crate) fn read(&self, data: &[u8]) -> Option<Raw> {
        let bits = self.layout.read(data)?;
        let unused = 64 - self.bits;
        Some(match self.encoding {
            Encoding::Unsigned => Raw::Unsigned(bits),
            Encoding::Signed => Raw::Signed((bits << unused) as i64 >> unused),
            Encoding::Float32 => Raw::Float(f32::from_bits(bits as u32).into()),
            Encoding::Float64 => Raw::Float(f64::from_bits(bits)),
        })
    }
}
