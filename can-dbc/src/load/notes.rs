//! The statements that say something about a message, a signal or the file.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::cursor::{Cursor, Expected};
use super::definitions::{message_key, skip_node_names};
use super::quoted::Context;

pub(super) struct Note<'a> {
    pub(super) line: usize,
    pub(super) target: Target<'a>,
    pub(super) content: Content<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    File,
    Message(u32),
    Signal(u32, &'a str),
    /// A node or an environment variable, which decoding has no use for.
    Other,
}

pub(super) enum Content<'a> {
    Comment(Cow<'a, str>),
    Labels(Vec<(i128, String)>),
    /// `VAL_TABLE_`: labels under a name.
    Table(&'a str, Vec<(i128, String)>),
    LabelsOfTable(&'a str),
    /// `SIG_VALTYPE_`: 0 for an integer, 1 for a float, 2 for a double.
    ValueType(u64),
    /// `SG_MUL_VAL_`: a multiplexer's name, and the values that select the signal.
    Page(&'a str, Vec<RangeInclusive<u64>>),
    /// `SIG_GROUP_`: read only to warn of signals that don't exist.
    Group(Vec<&'a str>),
    Attribute(Cow<'a, str>, Value<'a>),
    AttributeDefault(Cow<'a, str>, Value<'a>),
    /// The names of an `ENUM` attribute's values.
    AttributeChoices(Cow<'a, str>, Vec<Cow<'a, str>>),
    /// Nothing but the target, which should exist.
    Mention,
}

#[derive(Clone)]
pub(super) enum Value<'a> {
    Number(f64),
    Text(Cow<'a, str>),
}

/// Reads a statement up to its semicolon. `None` is one that has no bearing on frames, left unfinished.
pub(super) fn read<'a>(
    keyword: &str,
    line: usize,
    cursor: &mut Cursor<'a>,
) -> Result<Option<Note<'a>>, Expected> {
    let (target, content) = match keyword {
        "CM_" => (target(cursor)?, Content::Comment(cursor.text(Context::Last, "a comment in quotes")?)),
        "VAL_" => value_labels(cursor)?,
        "VAL_TABLE_" => (Target::File, Content::Table(cursor.name("the table's name")?, labels(cursor))),
        "SIG_VALTYPE_" => {
            let target = signal_target(cursor)?;
            cursor.eat(':');
            (target, Content::ValueType(cursor.integer("the value type")?))
        }
        "SG_MUL_VAL_" => {
            (signal_target(cursor)?, Content::Page(cursor.name("the multiplexer's name")?, ranges(cursor)?))
        }
        "SIG_GROUP_" => (Target::Message(message_key(cursor)?), group(cursor)?),
        "BO_TX_BU_" => {
            let key = message_key(cursor)?;
            skip_node_names(cursor);
            (Target::Message(key), Content::Mention)
        }
        "BA_" => {
            let name = attribute_name(cursor)?;
            (target(cursor)?, Content::Attribute(name, value(cursor)?))
        }
        "BA_DEF_DEF_" => (Target::File, Content::AttributeDefault(attribute_name(cursor)?, value(cursor)?)),
        "BA_DEF_" => {
            return Ok(attribute_choices(cursor)?.map(|content| Note {
                line,
                target: Target::File,
                content,
            }));
        }
        _ => return Ok(None),
    };
    Ok(Some(Note { line, target, content }))
}

fn target<'a>(cursor: &mut Cursor<'a>) -> Result<Target<'a>, Expected> {
    let kind = cursor.peek_word();
    if !matches!(kind, "BO_" | "SG_" | "BU_" | "EV_") {
        return Ok(Target::File);
    }
    // On a line of its own it may be the next statement instead, which a colon would show.
    if cursor.line_ended() && cursor.excerpt().split('"').next().is_some_and(|head| head.contains(':')) {
        return Err(Expected("the rest of the statement"));
    }
    cursor.word();
    match kind {
        "BO_" => message_key(cursor).map(Target::Message),
        "SG_" => signal_target(cursor),
        _ => cursor.name("a name").map(|_| Target::Other),
    }
}

fn signal_target<'a>(cursor: &mut Cursor<'a>) -> Result<Target<'a>, Expected> {
    Ok(Target::Signal(message_key(cursor)?, cursor.name("a signal's name")?))
}

fn value_labels<'a>(cursor: &mut Cursor<'a>) -> Result<(Target<'a>, Content<'a>), Expected> {
    let target = if cursor.peek_word().starts_with(|c: char| c.is_alphabetic() || c == '_') {
        cursor.name("a message id").map(|_| Target::Other)?
    } else {
        signal_target(cursor)?
    };
    if cursor.peek_word().starts_with(char::is_alphabetic) && !cursor.line_ended() {
        return Ok((target, Content::LabelsOfTable(cursor.name("a value")?)));
    }
    Ok((target, Content::Labels(labels(cursor))))
}

/// Stops before the first pair that it can't read, so that the labels up to there are kept.
fn labels(cursor: &mut Cursor<'_>) -> Vec<(i128, String)> {
    let mut labels = Vec::new();
    loop {
        let mut after = cursor.clone();
        let Ok(value) = after.integer("") else { return labels };
        let Ok(label) = after.text(Context::Label, "") else { return labels };
        labels.push((value, label.into_owned()));
        after.eat(',');
        *cursor = after;
    }
}

fn ranges(cursor: &mut Cursor<'_>) -> Result<Vec<RangeInclusive<u64>>, Expected> {
    const WHAT: &str = "a range such as 2-4";
    let mut ranges = Vec::new();
    loop {
        let first = cursor.digits(WHAT)?;
        ranges.push(first..=if cursor.eat('-') { cursor.digits(WHAT)? } else { first });
        cursor.eat(',');
        if !cursor.peek_word().starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(ranges);
        }
    }
}

fn group<'a>(cursor: &mut Cursor<'a>) -> Result<Content<'a>, Expected> {
    cursor.name("the group's name")?;
    cursor.number("the group's repetitions")?;
    cursor.eat(':');
    let mut members = Vec::new();
    while let Ok(name) = cursor.name("") {
        members.push(name);
        cursor.eat(',');
    }
    Ok(Content::Group(members))
}

fn attribute_name<'a>(cursor: &mut Cursor<'a>) -> Result<Cow<'a, str>, Expected> {
    cursor.text(Context::Plain, "an attribute's name in quotes")
}

fn value<'a>(cursor: &mut Cursor<'a>) -> Result<Value<'a>, Expected> {
    const WHAT: &str = "a number or a text in quotes";
    cursor.number(WHAT).map(Value::Number).or_else(|_| cursor.text(Context::Last, WHAT).map(Value::Text))
}

fn attribute_choices<'a>(cursor: &mut Cursor<'a>) -> Result<Option<Content<'a>>, Expected> {
    if !cursor.line_ended() {
        // The kind of object, if it has one.
        cursor.word();
    }
    let name = attribute_name(cursor)?;
    if cursor.name("the attribute's type")? != "ENUM" {
        return Ok(None);
    }
    let mut choices = Vec::new();
    while let Ok(choice) = cursor.text(Context::Plain, "") {
        choices.push(choice);
        cursor.eat(',');
    }
    Ok(Some(Content::AttributeChoices(name, choices)))
}
