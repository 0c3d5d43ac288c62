//! How an action becomes a frame.

use std::ops::RangeInclusive;

use carhost_dbc::Frame;

use crate::expression::Expression;

pub(crate) struct ActionPlan {
    pub(crate) watch: usize,
    /// The id, kind and length of the frame, with every bit zero.
    pub(crate) blank: Frame,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) settings: Vec<Setting>,
    pub(crate) stationary: bool,
    pub(crate) per_10s: u32,
}

pub(crate) struct Argument {
    pub(crate) name: String,
    pub(crate) range: RangeInclusive<f64>,
}

/// One entry of `set`.
pub(crate) struct Setting {
    pub(crate) signal: usize,
    pub(crate) value: Expression,
    /// The current signals that `value` reads.
    pub(crate) inputs: Vec<usize>,
}
