//! Looks over finished messages for what is odd: duplicates, overlaps and signals that stick out.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::warnings::Warnings;
use crate::signal::{Encoding, Page};
use crate::{Message, Signal};

pub(super) fn signals(message: &mut Message, warnings: &mut Warnings) {
    rename_duplicates(message, warnings);
    for signal in &mut message.signals {
        tidy_labels(signal, warnings);
        let Signal { name, line, .. } = &*signal;
        if signal.layout.bytes().end > message.len {
            let (owner, len) = (&message.name, message.len);
            warnings.add(
                *line,
                format_args!("{name} ends past the {len} bytes of {owner}; only longer frames give it"),
            );
        }
        if signal.factor == 0.0 {
            warnings.add(*line, format_args!("the factor of {name} is 0, so its value never changes"));
        }
    }
    overlaps(&message.signals, warnings);
}

/// The last signal of a name keeps it, and earlier ones get a number.
fn rename_duplicates(message: &mut Message, warnings: &mut Warnings) {
    let mut last_of_name = HashMap::with_capacity(message.signals.len());
    let mut renamed = Vec::new();
    for (index, signal) in message.signals.iter().enumerate() {
        renamed.extend(last_of_name.insert(signal.name.as_str(), index));
    }
    if renamed.is_empty() {
        return;
    }
    let mut taken: HashSet<String> = last_of_name.into_keys().map(str::to_owned).collect();
    let mut next_number = HashMap::new();
    for index in renamed {
        let Signal { name, line, .. } = &mut message.signals[index];
        let numbers = next_number.entry(name.clone()).or_insert(1_usize..);
        let free = numbers.map(|number| format!("{name}_{number}")).find(|new| taken.insert(new.clone()));
        let (new, owner) = (free.unwrap_or_default(), &message.name);
        warnings.add(
            *line,
            format_args!("{owner} has a later signal named {name} too; this one is called {new}"),
        );
        *name = new;
    }
}

/// Sorts labels for look-up. Of two for one value, the later counts.
fn tidy_labels(signal: &mut Signal, warnings: &mut Warnings) {
    if signal.encoding == Encoding::Signed {
        // Editors write the label of -1 as that of 255.
        let count = 1_i128 << signal.bits;
        for (value, _) in signal.labels.iter_mut().filter(|(value, _)| (count / 2..count).contains(value)) {
            *value -= count;
        }
    }
    let Signal { labels, name, line, .. } = signal;
    labels.reverse();
    labels.sort_by_key(|(value, _)| *value);
    labels.dedup_by(|(value, earlier), (kept_value, kept)| {
        if value == kept_value && earlier != kept {
            warnings.add(*line, format_args!("{name} has two labels for {value}; the later counts"));
        }
        value == kept_value
    });
    labels.shrink_to_fit();
}

/// Warns once for each signal that shares a bit with one that is present in the same frames: one on the same
/// page, or on none.
fn overlaps(signals: &[Signal], warnings: &mut Warnings) {
    let mut by_page: HashMap<&Page, Vec<&Signal>> = HashMap::new();
    let mut always = BitOwners::new();
    let mut warn = |signal: &Signal, other: Option<&Signal>| {
        if let Some(Signal { name: other, line, .. }) = other {
            warnings.add(
                signal.line,
                format_args!("{} overlaps {other} of line {line}; both are kept", signal.name),
            );
        }
    };
    for signal in signals {
        match &signal.page {
            Some(page) => by_page.entry(page).or_default().push(signal),
            None => warn(signal, claim(&mut always, signal)),
        }
    }
    for page in by_page.into_values() {
        let mut owners = BitOwners::new();
        for signal in page {
            let unpaged = || signal.bit_positions().find_map(|bit| always.get(&(bit / 8))?[bit % 8]);
            warn(signal, claim(&mut owners, signal).or_else(unpaged));
        }
    }
}

/// For each byte in use, the signal that holds each of its bits.
type BitOwners<'a> = BTreeMap<usize, [Option<&'a Signal>; 8]>;

/// Marks the signal's bits as its own, and gives a signal that held one of them before.
fn claim<'a>(owners: &mut BitOwners<'a>, signal: &'a Signal) -> Option<&'a Signal> {
    let previous =
        signal.bit_positions().map(|bit| owners.entry(bit / 8).or_default()[bit % 8].replace(signal));
    previous.fold(None, Option::or)
}

pub(super) fn duplicate_messages(messages: &[Message], warnings: &mut Warnings) {
    let mut by_id = HashMap::with_capacity(messages.len());
    let mut by_name = HashMap::with_capacity(messages.len());
    for message in messages {
        let Message { name, id, line, .. } = message;
        let namesake = by_name.insert(name, line);
        if let Some((other, other_line)) = by_id.insert(id, (name, line)) {
            warnings.add(
                *line,
                format_args!("{name} has the id 0x{id} of {other} on line {other_line}; frames decode as this later one"),
            );
        } else if let Some(other_line) = namesake {
            warnings.add(*line, format_args!("the message on line {other_line} is named {name} too"));
        }
    }
}
