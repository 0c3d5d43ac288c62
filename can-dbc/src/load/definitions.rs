//! The two statements that define things:
//!
//! ```text
//! BO_ id Name: length Sender
//!  SG_ Name [M | m3 | m3M] : start|bits@order± (factor,offset) [min|max] "unit" Receiver,Receiver
//! ```

use super::cursor::{Cursor, Expected};
use super::limits::{MAX_MESSAGE_BYTES, MAX_SIGNAL_BITS};
use super::quoted::Context;
use super::warnings::Warnings;
use crate::layout::{ByteOrder, Layout};
use crate::signal::{Encoding, Page};
use crate::value::whole;
use crate::{CanId, Message, Signal};

const EXTENDED_FLAG: u32 = 1 << 31;
const EXTENDED_BITS: u32 = (1 << 29) - 1;
const LAST_STANDARD_ID: u32 = 0x7FF;

/// The message in which Vector's editor keeps signals that belong to none.
const HOLDER_NAME: &str = "VECTOR__INDEPENDENT_SIG_MSG";
const HOLDER_KEY: u32 = 0xC000_0000;

/// A message, and what only loading needs to know of it.
pub(super) struct Definition<'a> {
    pub(super) key: u32,
    pub(super) message: Message,
    /// One for each signal.
    pub(super) sources: Vec<SignalSource<'a>>,
    /// Whether a multiplexer's line could not be used.
    pub(super) lost_multiplexer: bool,
}

pub(super) struct SignalSource<'a> {
    /// The name by which other statements refer to it.
    pub(super) name: &'a str,
    /// The 3 of `m3`.
    pub(super) page_number: Option<u64>,
    /// From `SG_MUL_VAL_`, which overrules the page number.
    pub(super) page: Option<Page>,
}

pub(super) enum MessageLine<'a> {
    Real(Box<Definition<'a>>),
    Holder { key: u32 },
}

pub(super) struct SignalLine<'a> {
    /// `None` if it can't be decoded, which has been warned of.
    pub(super) signal: Option<Signal>,
    pub(super) source: SignalSource<'a>,
}

/// Reads a message's id as a key, which is the same whether or not a 29-bit id has its flag.
pub(super) fn message_key(cursor: &mut Cursor<'_>) -> Result<u32, Expected> {
    Ok(key_of(written_id(cursor)?))
}

fn key_of(written: u32) -> u32 {
    if written > LAST_STANDARD_ID { written | EXTENDED_FLAG } else { written }
}

fn written_id(cursor: &mut Cursor<'_>) -> Result<u32, Expected> {
    const WHAT: &str = "a message id of at most 32 bits";
    // A tool that keeps ids in signed integers writes flagged ones as negative numbers.
    cursor.integer::<u32>(WHAT).or_else(|_| cursor.integer::<i32>(WHAT).map(i32::cast_unsigned))
}

pub(super) fn message<'a>(
    cursor: &mut Cursor<'a>,
    line: usize,
    warnings: &mut Warnings,
) -> Result<MessageLine<'a>, Expected> {
    let written = written_id(cursor)?;
    let written_name = name_and_colon(cursor)?;
    let mut len = cursor.integer("the message's length in bytes")?;
    skip_node_names(cursor);

    let key = key_of(written);
    if written_name == HOLDER_NAME || key == HOLDER_KEY {
        return Ok(MessageLine::Holder { key });
    }
    let name = one_word(written_name, line, warnings);
    let id = CanId::new(key & EXTENDED_BITS, key & EXTENDED_FLAG != 0).ok_or(Expected("a message id"))?;
    if key & !EXTENDED_FLAG > EXTENDED_BITS {
        warnings.add(line, format_args!("the id of {name} has more than 29 bits; read as 0x{id}"));
    } else if key != written {
        warnings
            .add(line, format_args!("the id of {name} lacks the extended flag; read as the 29-bit 0x{id}"));
    }
    if len > MAX_MESSAGE_BYTES {
        warnings
            .add(line, format_args!("{name} is {len} bytes long; read as the limit, {MAX_MESSAGE_BYTES}"));
        len = MAX_MESSAGE_BYTES;
    }
    let message = Message {
        name,
        id,
        len,
        is_fd: false,
        is_j1939: false,
        cycle_time: None,
        comment: String::new(),
        line,
        signals: Vec::new(),
        word_plan: None,
    };
    Ok(MessageLine::Real(Box::new(Definition { key, message, sources: Vec::new(), lost_multiplexer: false })))
}

/// Whether a line that is no statement was meant as a `BO_` line, such as `#BO_ 12 …` or `B0_ 12 Name: 8`.
pub(super) fn resembles_message(line: &str) -> bool {
    let line = line.to_ascii_uppercase();
    let mut words = line.split_whitespace();
    let has_id = words.nth(1).is_some_and(|word| word.parse::<u32>().is_ok());
    line.contains("BO_") || has_id && (line.starts_with('B') || line.contains(':'))
}

pub(super) fn signal<'a>(
    cursor: &mut Cursor<'a>,
    line: usize,
    warnings: &mut Warnings,
) -> Result<SignalLine<'a>, Expected> {
    let head = name_and_colon(cursor)?;
    let start = cursor.integer("a start bit below 65536")?;
    cursor.expect('|', "`|` after the start bit")?;
    let bits: u32 = cursor.integer("the number of bits")?;
    cursor.expect('@', "`@` after the number of bits")?;
    let order = either(cursor, ('1', ByteOrder::Little), ('0', ByteOrder::Big), "the byte order, 0 or 1")?;
    let encoding = either(cursor, ('+', Encoding::Unsigned), ('-', Encoding::Signed), "the sign, + or -")?;
    let (factor, offset) = pair(cursor, ['(', ',', ')'], "(factor,offset) with decimal points")?;
    let (min, max) = range(cursor, line, warnings);
    let unit = cursor.text(Context::Plain, "a unit").unwrap_or_default();
    skip_node_names(cursor);

    let (written_name, page_number, is_multiplexer) = split_marker(head, line, warnings);
    let name = one_word(written_name, line, warnings);
    let source = SignalSource { name: written_name, page_number, page: None };
    let Some(width) = u8::try_from(bits).ok().filter(|bits| (1..=MAX_SIGNAL_BITS).contains(bits)) else {
        warnings
            .add(line, format_args!("signal {name} has {bits} bits, not 1 to {MAX_SIGNAL_BITS}; skipped"));
        return Ok(SignalLine { signal: None, source });
    };
    if !factor.is_finite() || !offset.is_finite() {
        warnings.add(line, format_args!("the factor or offset of {name} is not finite; skipped"));
        return Ok(SignalLine { signal: None, source });
    }
    let signal = Signal {
        name,
        bits,
        factor,
        offset,
        min,
        max,
        unit: unit.into_owned(),
        comment: String::new(),
        labels: Vec::new(),
        line,
        layout: Layout::new(start, width, order),
        encoding,
        whole_scale: whole(factor).zip(whole(offset)),
        page: None,
        is_multiplexer,
    };
    Ok(SignalLine { signal: Some(signal), source })
}

/// Whether the signal that `cursor` is at is marked as a multiplexer, however the rest of its line looks.
pub(super) fn marks_multiplexer(mut cursor: Cursor<'_>) -> bool {
    cursor.until_colon().is_some_and(|head| head.contains(char::is_whitespace) && head.ends_with(['M', 'm']))
}

/// Skips senders or receivers, to the end of the line unless a comma carries them over.
pub(super) fn skip_node_names(cursor: &mut Cursor<'_>) {
    while !cursor.line_ended() {
        if cursor.eat(',') {
            cursor.name("").ok();
        } else if !cursor.eat(':') && cursor.name("").is_err() {
            return;
        }
    }
}

fn name_and_colon<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str, Expected> {
    cursor.until_colon().map_or_else(|| cursor.name("a name of at most 512 bytes"), Ok)
}

fn one_word(name: &str, line: usize, warnings: &mut Warnings) -> String {
    if !name.contains(char::is_whitespace) {
        return name.to_owned();
    }
    let joined = name.split_whitespace().collect::<Vec<_>>().join("_");
    warnings.add(line, format_args!("the name `{name}` has spaces; read as {joined}"));
    joined
}

/// Splits `Name m3M` into the name, its page number and whether it is a multiplexer.
fn split_marker<'a>(head: &'a str, line: usize, warnings: &mut Warnings) -> (&'a str, Option<u64>, bool) {
    let Some((name, marker)) = head.rsplit_once(char::is_whitespace) else { return (head, None, false) };
    let name = name.trim_end();
    if marker == "m" {
        warnings.add(line, format_args!("{name} is marked `m` with no number; read as the multiplexer, `M`"));
    }
    if marker.eq_ignore_ascii_case("m") {
        return (name, None, true);
    }
    let number = marker.strip_prefix(['m', 'M']).map(|rest| rest.strip_suffix('M').unwrap_or(rest));
    match number.and_then(|number| number.parse().ok()) {
        Some(number) => (name, Some(number), marker.ends_with('M')),
        None => (head, None, false),
    }
}

fn either<T>(cursor: &mut Cursor<'_>, a: (char, T), b: (char, T), what: &'static str) -> Result<T, Expected> {
    [a, b].into_iter().find(|(mark, _)| cursor.eat(*mark)).map(|(_, value)| value).ok_or(Expected(what))
}

fn pair(cursor: &mut Cursor<'_>, marks: [char; 3], what: &'static str) -> Result<(f64, f64), Expected> {
    cursor.expect(marks[0], what)?;
    let first = cursor.number(what)?;
    cursor.expect(marks[1], what)?;
    let second = cursor.number(what)?;
    cursor.expect(marks[2], what)?;
    Ok((first, second))
}

/// Decoding needs no range, so a signal outlives a missing or broken one.
fn range(cursor: &mut Cursor<'_>, line: usize, warnings: &mut Warnings) -> (f64, f64) {
    pair(cursor, ['[', '|', ']'], "").unwrap_or_else(|_| {
        warnings.add(line, format_args!("the signal has no readable [min|max]; kept without a range"));
        while !cursor.line_ended() && !cursor.eat(']') {
            if !cursor.eat('|') && !cursor.eat(',') && cursor.name("").is_err() {
                break;
            }
        }
        (0.0, 0.0)
    })
}
