//! A vehicle without a profile: every signal of its DBCs, under its own name.

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::PathBuf;

use carhost_dbc::{Message, Signal};

use super::ReadFile;
use super::buses::Messages;
use crate::expression::{Expression, Operand};
use crate::plan::{Formula, MessageRef, PlanBuilder, SignalRef, Timeout};
use crate::{Diagnostic, Name, Vehicle};

impl Vehicle {
    /// One bus, `can0`, that provides each signal as `MESSAGE.SIGNAL` in the category `dbc`, unrounded.
    pub fn from_dbcs(paths: &[PathBuf], read: ReadFile<'_>) -> Result<Self, Diagnostic> {
        let (mut messages, mut warnings) = (Messages::new(0), Vec::new());
        for path in paths {
            let bytes = read(path).map_err(|error| Diagnostic {
                file: path.clone(),
                line: None,
                message: format!("cannot read the DBC: {error}"),
            })?;
            messages.add(path, &bytes, &mut warnings)?;
        }
        let buses = vec![messages.into_bus("can0".into())];

        let signals = distinct_signals(&buses[0].messages);
        let mut plan = PlanBuilder::new(&buses);
        let names =
            signals.iter().map(|signal| describe(signal.message.get(&buses), signal.get(&buses))).collect();
        for signal in signals {
            let input = plan.add_input(signal, Timeout::Derived);
            plan.add_formula(Formula::plain(Expression::Operand(Operand::Input(input)), vec![input]));
        }
        let plan = plan.finish();
        Ok(Self::new(buses, names, plan, warnings.into_iter().map(|warning| warning.diagnostic).collect()))
    }
}

/// Every signal whose `MESSAGE.SIGNAL` no later one has: the later definition counts, as it does in
/// the router.
fn distinct_signals(messages: &[Message]) -> Vec<SignalRef> {
    let mut taken = HashSet::new();
    let mut signals = Vec::new();
    for (at, message) in messages.iter().enumerate().rev() {
        for (index, signal) in message.signals.iter().enumerate().rev() {
            if taken.insert((&message.name, &signal.name)) {
                signals.push(SignalRef { message: MessageRef { bus: 0, index: at }, index });
            }
        }
    }
    signals.reverse();
    signals
}

fn describe(message: &Message, signal: &Signal) -> Name {
    Name {
        name: [message.name.as_str(), signal.name.as_str()].join("."),
        category: Cow::Borrowed("dbc"),
        description: match signal.comment.trim() {
            "" => Cow::Borrowed("A signal of the DBC"),
            comment => Cow::Owned(comment.into()),
        },
        units: Some(signal.unit.clone()).filter(|unit| !unit.is_empty()),
        range: Some((signal.min, signal.max)).filter(|(min, max)| min < max),
        three_d: false,
        write_action: None,
    }
}
