//! `[signals]`: the names that the vehicle provides.

use std::borrow::Cow;
use std::time::Duration;

use toml::Spanned;

use super::Compiler;
use super::schema::{SignalEntry, SignalTable, Table, Text};
use crate::catalog::{self, Entry};
use crate::plan::{Formula, Refinements, Timeout, sentinel};
use crate::spelling::{list, nearest};
use crate::{Diagnostic, Name};

/// An `f64` holds no more digits.
const MAX_DECIMALS: u8 = 15;

impl Compiler<'_> {
    pub(super) fn signals(&mut self, table: Table<SignalEntry>) -> Result<Vec<Name>, Diagnostic> {
        let mut names = Vec::new();
        for (name, entry) in table.0 {
            let table = entry.into_table(&name);
            let entry = catalog::find(name.as_ref());
            names.push(self.describe(&name, &table, entry)?);
            let mut formula = self.formula(&name, &table)?;
            formula.decimals = formula.decimals.or(entry.map(|entry| entry.decimals));
            self.plan.add_formula(formula);
        }
        Ok(names)
    }

    fn describe(&self, name: &Text, table: &SignalTable, entry: Option<&Entry>) -> Result<Name, Diagnostic> {
        let category = match (&table.category, entry) {
            (Some(category), _) if category.as_ref().is_empty() || name.as_ref().is_empty() => {
                return Err(self.problem(category, "neither a name nor its category may be empty"));
            }
            (Some(category), _) => Cow::Owned(category.to_string()),
            (None, Some(entry)) => Cow::Borrowed(entry.category),
            (None, None) => {
                let advice = match nearest(name.as_ref(), catalog::ENTRIES.iter().map(|entry| entry.name)) {
                    Some(meant) => format!("did you mean `{meant}`? A"),
                    None => "a".into(),
                };
                let cause =
                    format!("`{name}` is not in the catalog; {advice} name of your own needs a `category`");
                return Err(self.problem(name, cause));
            }
        };
        let description = match (&table.description, entry) {
            (Some(description), _) => Cow::Owned(description.clone()),
            (None, Some(entry)) => Cow::Borrowed(entry.description),
            (None, None) => Cow::Owned(name.as_ref().replace('_', " ")),
        };
        let units =
            table.units.as_ref().map(|units| units.as_ref().as_str()).or(entry.and_then(|entry| entry.units));
        Ok(Name {
            name: name.to_string(),
            category,
            description,
            units: units.map(String::from),
            range: entry.and_then(|entry| entry.range),
            three_d: entry.is_some_and(|entry| entry.three_d),
            write_action: None,
        })
    }

    fn formula(&mut self, name: &Text, table: &SignalTable) -> Result<Formula, Diagnostic> {
        if let Some(decimals) = table.decimals.as_ref().filter(|decimals| *decimals.as_ref() > MAX_DECIMALS) {
            return Err(self.problem(decimals, format!("{name}: decimals must be from 0 to {MAX_DECIMALS}")));
        }
        let timeout = match table.timeout_ms {
            None => Timeout::Derived,
            Some(0) => Timeout::Never,
            Some(ms) => Timeout::After(Duration::from_millis(ms.into())),
        };
        let (from, inputs) = self.expression(name, &table.from, timeout, &[])?;
        let (valid, valid_inputs) =
            table.valid.as_ref().map(|valid| self.expression(name, valid, timeout, &[])).transpose()?.unzip();
        let refinements = Refinements {
            valid,
            valid_inputs: valid_inputs.unwrap_or_default(),
            invalid_raw: self.invalid_raw(name, table.invalid_raw.as_deref().unwrap_or_default(), &inputs),
            map: table.map.as_ref().map(|map| self.map(name, &from, map)).transpose()?,
        };
        if refinements.map.is_none() || from.as_input().is_none() {
            self.warn_of_close_labels(name, &inputs, &refinements);
        }
        let decimals = table.decimals.as_ref().map(|decimals| *decimals.as_ref());
        Ok(Formula { from, inputs: inputs.into(), decimals, refinements: Some(refinements.into()) })
    }

    fn invalid_raw(&mut self, name: &Text, values: &[Spanned<i64>], inputs: &[usize]) -> Vec<i64> {
        for value in values {
            let fits = |input: &usize| {
                sentinel::fits(self.plan.signal_of(*input).get(self.buses), (*value.as_ref()).into())
            };
            if !inputs.iter().any(fits) {
                self.warn(value, format!("{name}: no signal in `from` can have the raw value {value}"));
            }
        }
        values.iter().map(|value| *value.as_ref()).collect()
    }

    /// Warns of labels such as `GEAR_SNA`, unless the profile deals with them.
    fn warn_of_close_labels(&mut self, name: &Text, inputs: &[usize], rules: &Refinements) {
        for input in inputs.iter().filter(|input| rules.valid_inputs.binary_search(input).is_err()) {
            let signal = self.plan.signal_of(*input).get(self.buses);
            let is_listed = |raw| {
                rules.invalid_raw.iter().any(|listed| sentinel::same_bits(signal, raw, (*listed).into()))
            };
            let (raws, labels): (Vec<i128>, Vec<&str>) = (signal.labels.iter())
                .filter(|(raw, label)| sentinel::comes_close(label) && !is_listed(*raw))
                .map(|(raw, label)| (raw, label.as_str()))
                .unzip();
            if !raws.is_empty() {
                let (signal, labels) = (&signal.name, list(&labels));
                let advice =
                    format!("if that means \"no value\", add invalid_raw = {raws:?}; if not, use `map`");
                self.warn(
                    name,
                    format!("{name}: {signal} has the label {labels}, which is served as a number; {advice}"),
                );
            }
        }
    }
}
