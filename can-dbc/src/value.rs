//! A signal's value before and after its factor and offset.

/// A value as it stands in the frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Raw {
    /// Of an unsigned signal.
    Unsigned(u64),
    /// Of a two's complement signal.
    Signed(i64),
    /// Of an IEEE 754 signal, single or double.
    Float(f64),
}

impl Raw {
    /// The value, if it is a whole number.
    #[inline]
    pub fn as_integer(self) -> Option<i128> {
        match self {
            Self::Unsigned(value) => Some(value.into()),
            Self::Signed(value) => Some(value.into()),
            Self::Float(value) => whole(value).map(i128::from),
        }
    }
}

/// A value in the signal's unit. An integer signal with a whole factor and offset stays exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Physical {
    /// An exact integer past `i64::MAX`.
    Unsigned(u64),
    /// Any other exact integer.
    Signed(i64),
    /// Anything else. It may be NaN or infinite.
    Float(f64),
}

impl Physical {
    /// The nearest float.
    #[inline]
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Unsigned(value) => value as f64,
            Self::Signed(value) => value as f64,
            Self::Float(value) => value,
        }
    }

    #[inline]
    pub(crate) fn from_integer(value: i128) -> Self {
        match (i64::try_from(value), u64::try_from(value)) {
            (Ok(value), _) => Self::Signed(value),
            (_, Ok(value)) => Self::Unsigned(value),
            _ => Self::Float(value as f64),
        }
    }
}

/// The integer that `value` is exactly, if there is one.
#[inline]
pub(crate) fn whole(value: f64) -> Option<i64> {
    let integer = value as i64;
    // The cast saturates, and `i64::MAX` rounds back to the 2^63 that it came from.
    (integer as f64 == value && integer != i64::MAX).then_some(integer)
}
