//! How a name or an event follows from its inputs.

use crate::expression::Expression;
use crate::number::same;

pub(crate) struct Formula {
    pub(crate) from: Expression,
    /// The inputs that `from` reads.
    pub(crate) inputs: Box<[usize]>,
    pub(crate) decimals: Option<u8>,
    /// Boxed, because the many thousand names of a bare DBC have none.
    pub(crate) refinements: Option<Box<Refinements>>,
}

pub(crate) struct Refinements {
    pub(crate) valid: Option<Expression>,
    pub(crate) valid_inputs: Vec<usize>,
    pub(crate) invalid_raw: Vec<i64>,
    /// Sorted by key.
    pub(crate) map: Option<Vec<(f64, f64)>>,
}

impl Formula {
    pub(crate) fn plain(from: Expression, inputs: Vec<usize>) -> Self {
        Self { from, inputs: inputs.into(), decimals: None, refinements: None }
    }

    /// The inputs of `from`, then those of `valid`.
    pub(crate) fn all_inputs(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().chain(self.refinements.iter().flat_map(|rules| &rules.valid_inputs)).copied()
    }
}

impl Refinements {
    /// What `map` lists for a value.
    pub(crate) fn mapped(&self, value: f64) -> Option<f64> {
        let map = self.map.as_ref()?;
        let (key, result) = map.get(map.partition_point(|(key, _)| *key < value && !same(*key, value)))?;
        same(*key, value).then_some(*result)
    }
}
