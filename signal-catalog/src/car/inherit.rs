//! Carries a car's state across a reload, so that clients see no gap in what did not change.

use std::collections::HashMap;

use carhost_dbc::{CanId, Signal};

use super::{Car, Changes, State};
use crate::plan::Timeout;
use crate::{Moment, Vehicle};

impl Car {
    /// Makes a new car go on from `old`: with its links, counts, send counters and rate limits, and with the
    /// inputs whose definitions are the same, at their ages. Tells every value that is not null and the
    /// connection state, and fires no event.
    pub fn inherit(&mut self, old: &Car, now: Moment, out: &mut impl Changes) {
        let (vehicle, state) = (&*self.vehicle, &mut self.state);
        state.inherit_messages(vehicle, old);
        for (action, sent) in vehicle.actions.iter().zip(&mut state.sent) {
            if let Some(before) = old.vehicle.actions.iter().position(|before| before.id == action.id) {
                sent.clone_from(&old.state.sent[before]);
            }
        }
        for (index, bus) in vehicle.buses.iter().enumerate() {
            if let Some(before) = old.vehicle.buses.iter().position(|before| before.name == bus.name) {
                state.buses[index] = old.state.buses[before];
            }
            state.update_bus(vehicle, index, now);
        }
        (0..vehicle.plan.watches.len()).for_each(|watch| state.update_inputs(vehicle, watch, now));
        state.connection = state.judge_connection(vehicle);
        state.report(vehicle, out);
        out.connection(state.connection);
    }
}

impl State {
    fn inherit_messages(&mut self, vehicle: &Vehicle, old: &Car) {
        let old_watches: HashMap<_, _> =
            (0..old.state.messages.len()).map(|watch| (watch_key(&old.vehicle, watch), watch)).collect();
        for (watch, plan) in vehicle.plan.watches.iter().enumerate() {
            let Some(&before) = old_watches.get(&watch_key(vehicle, watch)) else { continue };
            self.messages[watch] = old.state.messages[before];
            let old_inputs = &old.vehicle.plan.watches[before].inputs;
            let old_inputs: HashMap<_, _> =
                old_inputs.iter().map(|input| (input_key(&old.vehicle, *input), *input)).collect();
            for &input in &plan.inputs {
                let Some(&before) = old_inputs.get(&input_key(vehicle, input)) else { continue };
                let (message, signal) = vehicle.input_signal(input);
                if decode_alike(signal, old.vehicle.input_signal(before).1) {
                    let reading = old.state.readings[before];
                    self.readings[input] = reading;
                    // Its labels may have changed.
                    self.readings[input].interpret(message, &vehicle.plan.inputs[input], reading.raw);
                }
            }
        }
    }
}

fn watch_key(vehicle: &Vehicle, watch: usize) -> (&str, &str, CanId, Option<u8>) {
    let (plan, message) = (&vehicle.plan.watches[watch], vehicle.watched_message(watch));
    (&vehicle.buses[plan.message.bus].name, &message.name, message.id, plan.rules.source_address)
}

fn input_key(vehicle: &Vehicle, input: usize) -> (&str, Timeout) {
    (&vehicle.input_signal(input).1.name, vehicle.plan.inputs[input].timeout)
}

/// Whether two definitions differ at most in what only describes them.
fn decode_alike(new: &Signal, old: &Signal) -> bool {
    let mut relabelled = old.clone();
    (relabelled.line, relabelled.min, relabelled.max) = (new.line, new.min, new.max);
    relabelled.unit.clone_from(&new.unit);
    relabelled.comment.clone_from(&new.comment);
    relabelled.labels.clone_from(&new.labels);
    relabelled == *new
}
