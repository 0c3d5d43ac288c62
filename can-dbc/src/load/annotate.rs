//! Applies comments, labels, value types, pages and attributes to the messages and signals that they name.

use std::collections::{HashMap, HashSet};
use std::mem;

use super::attributes::{Attributes, FileAttributes};
use super::definitions::Definition;
use super::limits::{MAX_DBC_BYTES, MAX_NAME_BYTES};
use super::notes::{Content, Note, Target, Value};
use super::scan::File;
use super::warnings::Warnings;
use crate::Signal;
use crate::signal::{Encoding, Page};

type Labels = Vec<(i128, String)>;

struct Annotator<'a, 'f> {
    definitions: &'f mut [Definition<'a>],
    /// Positions in `definitions`. Of two with one key or name, the later counts.
    messages: HashMap<u32, usize>,
    signals: HashMap<(u32, &'a str), (usize, usize)>,
    skipped_messages: HashSet<u32>,
    skipped_signals: HashSet<(u32, &'a str)>,
    /// With each table's size in memory.
    tables: HashMap<&'a str, (Labels, usize)>,
    /// Many signals that name one large table must not multiply the file's size without end.
    table_bytes_left: usize,
    file_attributes: FileAttributes<'a>,
    message_attributes: Vec<Attributes<'a>>,
}

pub(super) fn apply(file: &mut File<'_>, warnings: &mut Warnings) {
    let mut annotator = Annotator {
        messages: HashMap::with_capacity(file.messages.len()),
        signals: HashMap::with_capacity(file.messages.iter().map(|message| message.sources.len()).sum()),
        skipped_messages: file.skipped_messages.drain(..).collect(),
        skipped_signals: file.skipped_signals.drain(..).collect(),
        tables: HashMap::new(),
        table_bytes_left: MAX_DBC_BYTES,
        file_attributes: FileAttributes::default(),
        message_attributes: vec![Attributes::default(); file.messages.len()],
        definitions: &mut file.messages,
    };
    annotator.index(&mut file.notes);
    for Note { line, target, content } in mem::take(&mut file.notes) {
        if let Err(fault) = annotator.note(target, content) {
            warnings.add(line, format_args!("{fault}; ignored"));
        }
    }
    for (definition, own) in annotator.definitions.iter_mut().zip(&annotator.message_attributes) {
        annotator.file_attributes.apply(own, &mut definition.message);
    }
}

impl<'a> Annotator<'a, '_> {
    fn index(&mut self, notes: &mut [Note<'a>]) {
        for (message, definition) in self.definitions.iter().enumerate() {
            self.messages.insert(definition.key, message);
            for (signal, source) in definition.sources.iter().enumerate() {
                self.signals.insert((definition.key, source.name), (message, signal));
            }
        }
        for note in notes {
            if let Content::Table(name, labels) = &mut note.content {
                let bytes = labels.iter().map(|label| size_of_val(label) + label.1.len()).sum();
                self.tables.insert(name, (mem::take(labels), bytes));
            }
        }
    }

    fn note(&mut self, target: Target<'a>, content: Content<'a>) -> Result<(), String> {
        match target {
            Target::Other => Ok(()),
            Target::File => self.file_note(content),
            Target::Message(key) | Target::Signal(key, _) if self.skipped_messages.contains(&key) => Ok(()),
            Target::Message(key) => self.message_note(key, content),
            Target::Signal(key, name) => match self.find_signal(key, name)? {
                Some(place) => self.signal_note(place, content),
                None => Ok(()),
            },
        }
    }

    fn find_message(&self, key: u32) -> Result<usize, String> {
        self.messages.get(&key).copied().ok_or_else(|| format!("no message has the id {key}"))
    }

    /// `None` for a signal that was skipped with a warning.
    fn find_signal(&self, key: u32, name: &'a str) -> Result<Option<(usize, usize)>, String> {
        let place = self.signals.get(&(key, name)).copied();
        if place.is_some() || self.skipped_signals.contains(&(key, name)) {
            return Ok(place);
        }
        Err(format!("{} has no signal {name}", self.definitions[self.find_message(key)?].message.name))
    }

    fn file_note(&mut self, content: Content<'a>) -> Result<(), String> {
        match content {
            Content::Attribute(name, value) => set(&mut self.file_attributes.given, &name, value)?,
            Content::AttributeDefault(name, value) => set(&mut self.file_attributes.defaults, &name, value)?,
            Content::AttributeChoices(name, choices) => self.file_attributes.set_choices(&name, choices),
            _ => {}
        }
        Ok(())
    }

    fn message_note(&mut self, key: u32, content: Content<'a>) -> Result<(), String> {
        let index = self.find_message(key)?;
        let message = &mut self.definitions[index].message;
        match content {
            Content::Comment(text) => message.comment = text.into_owned(),
            Content::Attribute(name, Value::Text(text)) if name == "SystemMessageLongSymbol" => {
                rename(&mut message.name, &text)?;
            }
            Content::Attribute(name, value) => set(&mut self.message_attributes[index], &name, value)?,
            Content::Group(members) => {
                members.into_iter().try_for_each(|name| self.find_signal(key, name).map(drop))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn signal_note(&mut self, (message, index): (usize, usize), content: Content<'a>) -> Result<(), String> {
        let definition = &mut self.definitions[message];
        let signal = &mut definition.message.signals[index];
        match content {
            Content::Comment(text) => signal.comment = text.into_owned(),
            Content::Labels(labels) => signal.labels.extend(labels),
            Content::LabelsOfTable(name) => {
                let (labels, bytes) =
                    self.tables.get(name).ok_or(format!("no VAL_TABLE_ is named {name}"))?;
                self.table_bytes_left = (self.table_bytes_left.checked_sub(*bytes))
                    .ok_or("the labels taken from tables are larger than a whole DBC may be")?;
                signal.labels.extend_from_slice(labels);
            }
            Content::ValueType(value_type) => set_value_type(signal, value_type)?,
            Content::Attribute(name, Value::Text(text)) if name == "SystemSignalLongSymbol" => {
                rename(&mut signal.name, &text)?;
            }
            Content::Page(name, values) => {
                let found = self.signals.get(&(definition.key, name)).filter(|place| place.0 == message);
                let &(_, multiplexer) =
                    found.ok_or_else(|| format!("{} has no multiplexer {name}", definition.message.name))?;
                let page =
                    definition.sources[index].page.get_or_insert(Page { multiplexer, values: Vec::new() });
                if page.multiplexer != multiplexer {
                    return Err(format!("{} already has another multiplexer", signal.name));
                }
                page.values.extend(values);
            }
            _ => {}
        }
        Ok(())
    }
}

fn set<'a>(attributes: &mut Attributes<'a>, name: &str, value: Value<'a>) -> Result<(), String> {
    attributes.set(name, value).map_err(|fault| format!("the value of {name} {fault}"))
}

fn rename(name: &mut String, long_name: &str) -> Result<(), String> {
    if long_name.len() > MAX_NAME_BYTES || long_name.contains(char::is_control) {
        return Err(format!("the long name of {name} is not one line of at most {MAX_NAME_BYTES} bytes"));
    }
    if !long_name.is_empty() {
        long_name.clone_into(name);
    }
    Ok(())
}

fn set_value_type(signal: &mut Signal, value_type: u64) -> Result<(), String> {
    // Tools mix up 1 and 2, and the width leaves no doubt.
    signal.encoding = match (value_type, signal.bits) {
        (0, _) => return Ok(()),
        (1 | 2, 32) => Encoding::Float32,
        (1 | 2, 64) => Encoding::Float64,
        (1 | 2, bits) => return Err(format!("{} has {bits} bits, so it can't be a float", signal.name)),
        _ => return Err(format!("the value type of {} is not 0, 1 or 2", signal.name)),
    };
    Ok(())
}
