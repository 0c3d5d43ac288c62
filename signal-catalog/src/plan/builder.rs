//! Gathers the messages and signals in use, and links them up.

use std::collections::HashMap;

use carhost_dbc::{Message, Signal, j1939};

use super::{Formula, FrameRules, Input, Plan, Timeout, Watch, sentinel};
use crate::Bus;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct MessageRef {
    pub(crate) bus: usize,
    pub(crate) index: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SignalRef {
    pub(crate) message: MessageRef,
    pub(crate) index: usize,
}

impl MessageRef {
    pub(crate) fn get(self, buses: &[Bus]) -> &Message {
        &buses[self.bus].messages[self.index]
    }
}

impl SignalRef {
    pub(crate) fn get(self, buses: &[Bus]) -> &Signal {
        &self.message.get(buses).signals[self.index]
    }
}

pub(crate) struct PlanBuilder<'a> {
    buses: &'a [Bus],
    plan: Plan,
    watches: HashMap<MessageRef, usize>,
    shared_inputs: HashMap<(SignalRef, Timeout), usize>,
}

impl<'a> PlanBuilder<'a> {
    pub(crate) fn new(buses: &'a [Bus]) -> Self {
        Self { buses, plan: Plan::default(), watches: HashMap::new(), shared_inputs: HashMap::new() }
    }

    pub(crate) fn watch(&mut self, message: MessageRef) -> usize {
        *self.watches.entry(message).or_insert_with(|| {
            self.plan.watches.push(Watch { message, inputs: Vec::new(), rules: FrameRules::default() });
            self.plan.watches.len() - 1
        })
    }

    pub(crate) fn is_watched(&self, message: MessageRef) -> bool {
        self.watches.contains_key(&message)
    }

    pub(crate) fn rules(&mut self, message: MessageRef) -> &mut FrameRules {
        let watch = self.watch(message);
        &mut self.plan.watches[watch].rules
    }

    /// The one input of this signal and timeout.
    pub(crate) fn shared_input(&mut self, signal: SignalRef, timeout: Timeout) -> usize {
        let known = self.shared_inputs.get(&(signal, timeout)).copied();
        let input = known.unwrap_or_else(|| self.add_input(signal, timeout));
        self.shared_inputs.insert((signal, timeout), input);
        input
    }

    pub(crate) fn add_input(&mut self, signal: SignalRef, timeout: Timeout) -> usize {
        let (watch, input) = (self.watch(signal.message), self.plan.inputs.len());
        let has_sentinel_label =
            signal.get(self.buses).labels.iter().any(|(_, label)| sentinel::means_no_value(label));
        self.plan.inputs.push(Input {
            watch,
            signal: signal.index,
            timeout,
            has_sentinel_label,
            readers: 0..0,
        });
        self.plan.watches[watch].inputs.push(input);
        input
    }

    pub(crate) fn signal_of(&self, input: usize) -> SignalRef {
        let input = &self.plan.inputs[input];
        SignalRef { message: self.plan.watches[input.watch].message, index: input.signal }
    }

    pub(crate) fn add_formula(&mut self, formula: Formula) {
        self.plan.formulas.push(formula);
    }

    pub(crate) fn finish(mut self) -> Plan {
        self.link_readers();
        self.link_routes();
        self.plan
    }

    fn link_readers(&mut self) {
        let Plan { formulas, inputs, readers, .. } = &mut self.plan;
        let mut pairs: Vec<(usize, u32)> = formulas
            .iter()
            .zip(0..)
            .flat_map(|(formula, at)| formula.all_inputs().map(move |input| (input, at)))
            .collect();
        pairs.sort_unstable();
        for group in pairs.chunk_by(|a, b| a.0 == b.0) {
            let start = readers.len() as u32;
            readers.extend(group.iter().map(|(_, formula)| formula));
            inputs[group[0].0].readers = start..readers.len() as u32;
        }
    }

    fn link_routes(&mut self) {
        self.plan.routes = self.buses.iter().map(|bus| vec![Vec::new(); bus.messages.len()]).collect();
        for (index, watch) in self.plan.watches.iter().enumerate() {
            let (bus, routes) = (&self.buses[watch.message.bus], &mut self.plan.routes[watch.message.bus]);
            let id = watch.message.get(self.buses).id;
            if watch.rules.source_address.is_some() {
                // The router may file the pinned sender's frames under any message of this parameter group.
                let group = bus.messages.iter().zip(routes).filter(|(other, _)| other.is_j1939);
                group
                    .filter(|(other, _)| j1939::pgn(other.id) == j1939::pgn(id))
                    .for_each(|(_, route)| route.push(index));
            } else if let Some(routed) = bus.router.find(id) {
                // Where two DBCs define one id, this is not always the watched message.
                routes[routed].push(index);
            }
        }
    }
}
