//! From a command to a frame, through every check that may refuse it.

use std::time::Duration;

use carhost_dbc::{Frame, Signal};

use super::{Car, State};
use crate::plan::{ActionPlan, Argument, Setting};
use crate::{Moment, Vehicle};

const STANDING_KMH: f64 = 5.0;
const SPEED_AGE_LIMIT: Duration = Duration::from_secs(1);
const RATE_WINDOW: Duration = Duration::from_secs(10);

/// Why a command sent nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    /// The profile has no such action.
    #[error("this vehicle has no such action")]
    UnknownAction,
    /// An argument is missing, not a number or out of range.
    #[error("{field} {why}")]
    InvalidArgument {
        /// The argument's name.
        field: String,
        /// Such as "is missing".
        why: String,
    },
    /// The car moves, or its speed is not known.
    #[error("the car is not known to be standing still")]
    UnsafeWhileMoving,
    /// The frame would repeat a signal that has no value.
    #[error("the frame needs the current value of {signal}, which is not known")]
    NullInput {
        /// As `MESSAGE.SIGNAL`.
        signal: String,
    },
    /// A value cannot be written in its signal's bits.
    #[error("{value} does not fit the signal {signal}")]
    DoesNotFit {
        /// The signal's name in the frame.
        signal: String,
        /// NaN if the expression gave no finite number.
        value: f64,
    },
    /// The bus is silent or down, or would not take the frame.
    #[error("{0}")]
    BusUnavailable(String),
    /// The action was sent too often.
    #[error("this action may be sent {per_10s} times in 10 seconds")]
    RateLimited {
        /// The action's limit.
        per_10s: u32,
    },
}

impl Car {
    /// Checks the action, its arguments, standing still, the bus and the rate, in that order, and then gives
    /// the bus's index and the frame to `send`. The counter and the rate advance only if that succeeds.
    ///
    /// An argument that was no number comes as NaN. Those that the action does not declare are ignored.
    pub fn command(
        &mut self,
        action: &str,
        args: &[(&str, f64)],
        now: Moment,
        send: &mut dyn FnMut(usize, &Frame) -> Result<(), String>,
    ) -> Result<(), Refusal> {
        let (vehicle, state) = (&*self.vehicle, &mut self.state);
        let index =
            vehicle.actions.iter().position(|known| known.id == action).ok_or(Refusal::UnknownAction)?;
        let plan = &vehicle.actions[index].plan;
        let bus = vehicle.plan.watches[plan.watch].message.bus;

        let arguments =
            plan.arguments.iter().map(|argument| argument.pick(args)).collect::<Result<Vec<_>, _>>()?;
        // What the arguments alone decide is their fault.
        // A current signal is missing mostly because its bus is.
        let (given, echoed): (Vec<_>, Vec<_>) =
            plan.settings.iter().partition(|setting| setting.inputs.is_empty());
        let mut frame = plan.blank.clone();
        let mut fill = |settings: Vec<&Setting>| {
            settings.into_iter().try_for_each(|setting| {
                let signal = &vehicle.watched_message(plan.watch).signals[setting.signal];
                let value = state.setting_value(vehicle, setting, &arguments, now)?;
                signal
                    .encode(value, &mut frame.data)
                    .map_err(|_| Refusal::DoesNotFit { signal: signal.name.clone(), value })
            })
        };
        fill(given)?;
        if plan.stationary && !state.stands_still(vehicle, now) {
            return Err(Refusal::UnsafeWhileMoving);
        }
        if let Some(obstacle) = state.buses[bus].obstacle(&vehicle.buses[bus], now) {
            return Err(Refusal::BusUnavailable(format!(
                "the bus {} is {obstacle}",
                vehicle.buses[bus].name
            )));
        }
        fill(echoed)?;
        let sent = &mut state.sent[index];
        sent.drain(..sent.partition_point(|at| now.since(*at) >= RATE_WINDOW));
        if sent.len() >= plan.per_10s as usize {
            return Err(Refusal::RateLimited { per_10s: plan.per_10s });
        }

        let frames_sent = &mut state.messages[plan.watch].frames_sent;
        seal(vehicle, plan, *frames_sent, &mut frame);
        send(bus, &frame).map_err(Refusal::BusUnavailable)?;
        *frames_sent += 1;
        sent.push_back(now);
        Ok(())
    }
}

impl State {
    /// NaN if the result is not finite, which fits no signal.
    fn setting_value(
        &self,
        vehicle: &Vehicle,
        setting: &Setting,
        arguments: &[f64],
        now: Moment,
    ) -> Result<f64, Refusal> {
        let is_known = |input: usize| {
            self.fresh_reading(vehicle, input).is_ok_and(|reading| reading.sentinel.is_none())
                && now < self.deadline(vehicle, input)
                && !self.is_declared_invalid(vehicle, input)
        };
        if let Some(input) = setting.inputs.iter().find(|input| !is_known(**input)) {
            let (message, signal) = vehicle.input_signal(*input);
            return Err(Refusal::NullInput { signal: format!("{}.{}", message.name, signal.name) });
        }
        Ok(self.compute(&setting.value, arguments).unwrap_or(f64::NAN))
    }

    /// Whether a name that reads only this signal lists its raw value in `invalid_raw`.
    fn is_declared_invalid(&self, vehicle: &Vehicle, input: usize) -> bool {
        let plan = &vehicle.plan;
        let (watch, signal) = (plan.inputs[input].watch, plan.inputs[input].signal);
        let same_signal =
            plan.watches[watch].inputs.iter().filter(|other| plan.inputs[**other].signal == signal);
        same_signal
            .flat_map(|other| plan.readers(*other).map(move |formula| (*other, &plan.formulas[formula])))
            .any(|(other, formula)| {
                *formula.inputs == [other]
                    && formula
                        .refinements
                        .as_ref()
                        .is_some_and(|rules| self.has_raw_among(vehicle, input, &rules.invalid_raw))
            })
    }

    /// A speed that is null, old or a constant counts as moving, and so does reversing.
    fn stands_still(&self, vehicle: &Vehicle, now: Moment) -> bool {
        self.speed.is_some_and(|speed| {
            let formula = &vehicle.plan.formulas[speed];
            let oldest = formula.inputs.iter().map(|input| self.readings[*input].at).min();
            oldest.is_some_and(|at| now.since(at) < SPEED_AGE_LIMIT)
                && formula.all_inputs().all(|input| now < self.deadline(vehicle, input))
                && self.values.get(speed).is_ok_and(|kmh| kmh.abs() <= STANDING_KMH)
        })
    }
}

impl Argument {
    fn pick(&self, given: &[(&str, f64)]) -> Result<f64, Refusal> {
        let why = match given.iter().find(|(name, _)| *name == self.name) {
            None => "is missing".into(),
            Some((_, value)) if !value.is_finite() => "must be a number".into(),
            Some((_, value)) if self.range.contains(value) => return Ok(*value),
            Some(_) => format!("must be from {} to {}", self.range.start(), self.range.end()),
        };
        Err(Refusal::InvalidArgument { field: self.name.clone(), why })
    }
}

/// Writes the counter, and then the checksum over all.
fn seal(vehicle: &Vehicle, plan: &ActionPlan, frames_sent: u64, frame: &mut Frame) {
    let (message, rules) = (vehicle.watched_message(plan.watch), &vehicle.plan.watches[plan.watch].rules);
    if let Some(counter) = rules.counter.map(|signal| &message.signals[signal]) {
        counter.encode_raw(counter_value(counter, frames_sent), &mut frame.data);
    }
    if let Some((_, checksum)) = &rules.checksum {
        checksum.apply(message, frame.id, &mut frame.data);
    }
}

/// A counter wraps with its bits. But a DBC range of 0 to 14 in four bits is AUTOSAR's, where 15 is invalid.
fn counter_value(counter: &Signal, frames_sent: u64) -> u64 {
    if counter.bits == 4 && counter.max == 14.0 { frames_sent % 15 } else { frames_sent }
}
