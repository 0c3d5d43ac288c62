//! A signal's `map`: DBC labels and numbers become the values that `from` takes.

use carhost_dbc::Signal;

use super::Compiler;
use super::schema::{Table, Text};
use crate::Diagnostic;
use crate::expression::{self, Expression};
use crate::number::same;
use crate::spelling::hint;

impl Compiler<'_> {
    /// Pairs of a value of `from` and its result, sorted.
    pub(super) fn map(
        &self,
        name: &Text,
        from: &Expression,
        table: &Table<f64>,
    ) -> Result<Vec<(f64, f64)>, Diagnostic> {
        if table.0.is_empty() {
            return Err(
                self.problem(name, format!("{name}: `map` is empty, so the value would always be null"))
            );
        }
        let signal = from.as_input().map(|input| self.plan.signal_of(input).get(self.buses));
        let mut entries = Vec::new();
        for (key, result) in &table.0 {
            if !result.is_finite() {
                return Err(self.problem(key, format!("{name}: `map` must give a finite number for `{key}`")));
            }
            let values = values_of(key.as_ref(), signal)
                .map_err(|cause| self.problem(key, format!("{name}: {cause}")))?;
            entries.extend(values.into_iter().map(|value| (value, *result, key)));
        }
        entries.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some([(value, _, one), (_, _, two)]) =
            entries.windows(2).find(|pair| same(pair[0].0, pair[1].0) && pair[0].1 != pair[1].1)
        {
            return Err(self
                .problem(two, format!("{name}: the `map` keys `{one}` and `{two}` both stand for {value}")));
        }
        Ok(entries.into_iter().map(|(value, result, _)| (value, result)).collect())
    }
}

/// A label goes before a number, because gears are often labelled "1", "2" and so on.
/// Several values may share one.
fn values_of(key: &str, signal: Option<&Signal>) -> Result<Vec<f64>, String> {
    let labelled = |signal: &Signal| -> Vec<f64> {
        let raws = signal.labels.iter().filter(|(_, label)| label.trim() == key.trim());
        raws.map(|(raw, _)| *raw as f64 * signal.factor + signal.offset).collect()
    };
    let values = signal.map(labelled).unwrap_or_default();
    match (expression::number(key), signal) {
        _ if !values.is_empty() => Ok(values),
        (Some(number), _) => Ok(vec![number]),
        (None, Some(signal)) if signal.labels.is_empty() => Err(format!(
            "the `map` key `{key}` is not a number, and {} has no labels in the DBC",
            signal.name
        )),
        (None, Some(signal)) => {
            let advice = hint(key, signal.labels.iter().map(|(_, label)| label.as_str()));
            Err(format!("{} has no label `{key}`{advice}", signal.name))
        }
        (None, None) => {
            Err(format!("the `map` key `{key}` is not a number, and labels need `from` to be one signal"))
        }
    }
}
