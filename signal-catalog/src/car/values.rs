//! From readings to the values of names, and to events. Every rule that makes a value null meets here.

use super::{Changes, Connection, Freshness, NullReason, Reading, State};
use crate::Vehicle;
use crate::expression::{Expression, Operand};
use crate::number::{is_true, round_to};
use crate::plan::{Formula, Plan, Refinements, sentinel};

type Value = Result<f64, NullReason>;

/// The result of each formula, and which of them need working out again.
pub(super) struct Values {
    results: Vec<Value>,
    is_stale: Vec<bool>,
    /// It has room for every formula.
    stale: Vec<usize>,
}

impl Values {
    /// All start stale, so that the first report tells of the formulas that read no signal.
    pub(super) fn new(count: usize) -> Self {
        Self {
            results: vec![Err(NullReason::NeverSeen); count],
            is_stale: vec![true; count],
            stale: (0..count).collect(),
        }
    }

    pub(super) fn get(&self, formula: usize) -> Value {
        self.results[formula]
    }

    /// Between calls of the car, true only before the first report.
    #[inline]
    pub(super) fn has_stale(&self) -> bool {
        !self.stale.is_empty()
    }

    /// Notes that an input has changed.
    #[inline]
    pub(super) fn touch(&mut self, plan: &Plan, input: usize) {
        for formula in plan.readers(input) {
            if !std::mem::replace(&mut self.is_stale[formula], true) {
                self.stale.push(formula);
            }
        }
    }
}

impl State {
    /// Tells what has changed.
    /// It runs once a frame is wholly read, so no value mixes two frames of one message.
    #[inline]
    pub(super) fn report(&mut self, vehicle: &Vehicle, out: &mut impl Changes) {
        self.values.stale.sort_unstable();
        for place in 0..self.values.stale.len() {
            let formula = self.values.stale[place];
            self.values.is_stale[formula] = false;
            let new = self.evaluate(vehicle, &vehicle.plan.formulas[formula]);
            let old = std::mem::replace(&mut self.values.results[formula], new);
            match formula.checked_sub(vehicle.names.len()) {
                None if old.ok() != new.ok() => out.value(formula, new.ok()),
                // A key that is already down when it is first seen was not pressed just now.
                Some(event) if old.map(is_true) == Ok(false) && new.is_ok_and(is_true) => out.event(event),
                _ => {}
            }
        }
        self.values.stale.clear();
        if std::mem::take(&mut self.connection_is_stale) {
            let state = self.judge_connection(vehicle);
            if std::mem::replace(&mut self.connection, state) != state {
                out.connection(state);
            }
        }
    }

    fn evaluate(&self, vehicle: &Vehicle, formula: &Formula) -> Value {
        let rules = formula.refinements.as_deref();
        for input in formula.all_inputs() {
            let reading = self.fresh_reading(vehicle, input)?;
            let is_mapped = || {
                formula.from.as_input() == Some(input)
                    && rules.is_some_and(|rules| rules.mapped(reading.physical).is_some())
            };
            if let Some(reason) = reading.sentinel.filter(|_| !is_mapped()) {
                return Err(reason);
            }
        }
        let value = match rules {
            Some(rules) => self.refine(vehicle, formula, rules)?,
            None => self.compute(&formula.from, &[])?,
        };
        // Adding zero turns -0 into 0.
        Ok(formula.decimals.map_or(value, |decimals| round_to(value, decimals)) + 0.0)
    }

    fn refine(&self, vehicle: &Vehicle, formula: &Formula, rules: &Refinements) -> Value {
        if formula.inputs.iter().any(|input| self.has_raw_among(vehicle, *input, &rules.invalid_raw)) {
            return Err(NullReason::InvalidRaw);
        }
        if let Some(valid) = &rules.valid
            && !is_true(self.compute(valid, &[])?)
        {
            return Err(NullReason::NotValid);
        }
        let value = self.compute(&formula.from, &[])?;
        if rules.map.is_some() { rules.mapped(value).ok_or(NullReason::NotMapped) } else { Ok(value) }
    }

    pub(super) fn has_raw_among(&self, vehicle: &Vehicle, input: usize, numbers: &[i64]) -> bool {
        let raw = self.readings[input].raw;
        numbers.iter().any(|number| sentinel::is_raw(vehicle.input_signal(input).1, raw, (*number).into()))
    }

    /// The caller has checked that the expression's inputs are not null.
    pub(super) fn compute(&self, expression: &Expression, arguments: &[f64]) -> Value {
        let operand = |operand| match operand {
            Operand::Input(input) => self.readings[input].physical,
            Operand::Argument(argument) => arguments[argument],
        };
        expression.evaluate(&operand).ok_or(NullReason::NotFinite)
    }

    pub(super) fn fresh_reading(&self, vehicle: &Vehicle, input: usize) -> Result<&Reading, NullReason> {
        let reading = &self.readings[input];
        match reading.freshness {
            Freshness::Fresh => Ok(reading),
            _ if self.buses[vehicle.input_bus(input)].status.state == Connection::Disconnected => {
                Err(NullReason::BusDisconnected)
            }
            Freshness::TimedOut => Err(NullReason::TimedOut),
            Freshness::NeverSeen | Freshness::Awaited => Err(NullReason::NeverSeen),
        }
    }
}
