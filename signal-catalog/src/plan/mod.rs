//! What a profile compiles to. Every name is resolved to an index, so that a frame needs no lookup by text.
//!
//! ```text
//! frame ── route ──> Watch (a message in use) ──> Input (a signal in use) ──> Formula (a name or an event)
//! ```

mod action;
mod builder;
mod formula;
pub(crate) mod sentinel;

use std::ops::Range;
use std::time::Duration;

pub(crate) use action::{ActionPlan, Argument, Setting};
pub(crate) use builder::{MessageRef, PlanBuilder, SignalRef};
use carhost_dbc::checksum::Checksum;
use carhost_dbc::{Message, Signal};
pub(crate) use formula::{Formula, Refinements};

use crate::Vehicle;

#[derive(Default)]
pub(crate) struct Plan {
    /// By bus, then by the message that the bus's router finds: the watches that get such a frame.
    pub(crate) routes: Vec<Vec<Vec<usize>>>,
    pub(crate) watches: Vec<Watch>,
    pub(crate) inputs: Vec<Input>,
    /// One for each name, then one for each event.
    pub(crate) formulas: Vec<Formula>,
    /// The formulas of each input, end to end.
    readers: Vec<u32>,
}

/// A message that the profile reads, checks or sends.
pub(crate) struct Watch {
    pub(crate) message: MessageRef,
    pub(crate) inputs: Vec<usize>,
    pub(crate) rules: FrameRules,
}

/// A `[frames]` table.
#[derive(Default)]
pub(crate) struct FrameRules {
    /// With the index of its signal.
    pub(crate) checksum: Option<(usize, Checksum)>,
    pub(crate) counter: Option<usize>,
    pub(crate) source_address: Option<u8>,
}

/// A signal in use. Names that give it different timeouts have an input each.
pub(crate) struct Input {
    pub(crate) watch: usize,
    pub(crate) signal: usize,
    pub(crate) timeout: Timeout,
    /// Whether any of its labels says "not available".
    pub(crate) has_sentinel_label: bool,
    readers: Range<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Timeout {
    /// From the DBC's cycle time, or from the gaps seen.
    Derived,
    Never,
    After(Duration),
}

impl Plan {
    /// The formulas that read an input.
    pub(crate) fn readers(&self, input: usize) -> impl Iterator<Item = usize> {
        let Range { start, end } = self.inputs[input].readers;
        self.readers[start as usize..end as usize].iter().map(|formula| *formula as usize)
    }
}

impl Vehicle {
    pub(crate) fn watched_message(&self, watch: usize) -> &Message {
        self.plan.watches[watch].message.get(&self.buses)
    }

    pub(crate) fn input_signal(&self, input: usize) -> (&Message, &Signal) {
        let input = &self.plan.inputs[input];
        let message = self.watched_message(input.watch);
        (message, &message.signals[input.signal])
    }

    pub(crate) fn input_bus(&self, input: usize) -> usize {
        self.plan.watches[self.plan.inputs[input].watch].message.bus
    }
}
