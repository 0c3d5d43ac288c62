//! What microcontrollers print on a serial port, as a terminal program saves it.
//!
//! ```text
//! (12.50) RX0 321 [2] 0A 0B      seconds, direction and port
//! 12500  321  2  A B             milliseconds, from the usual Arduino sketch
//! ```

use super::fields::{
    Words, count, hex_byte, id_by_value, id_by_width, milliseconds, read_bytes, seconds, short_byte,
    split_once,
};
use super::{Format, Line, ONLY_CHANNEL};
use crate::Entry;
use crate::entry::CLASSIC_LENGTH;

pub(super) struct SerialCapture;

impl Format for SerialCapture {
    fn name(&self) -> &'static str {
        "serial capture"
    }

    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        if is_putty_title(line) {
            return Some(Line::Header);
        }
        // TextEdit saves as RTF, which ends each line with a backslash and the last with a brace.
        let line = if let [text @ .., b'\\' | b'}'] = line { text } else { line };
        // The terminal's own clock or the rest of a broken line may come first.
        let start = memchr::memrchr(b'(', line)?;
        let (time, rest) = split_once(&line[start + 1..], b')')?;
        entry.time = Some(seconds(time)?);
        let mut words = Words(rest);
        let channel = words.next()?;
        count(channel.strip_prefix(b"RX").or(channel.strip_prefix(b"TX"))?)?;
        entry.frame.id = id_by_width(words.next()?, 3)?;
        let length = count(words.next()?.strip_prefix(b"[")?.strip_suffix(b"]")?)?;
        read_bytes(&mut words, length, hex_byte, &mut entry.frame.data)?;
        entry.set_kind_by_length();
        words.end_of_data().map(|()| Line::Frame { channel })
    }
}

/// Bare numbers. Any table of numbers may look like one such line, so every word has to fit.
pub(super) struct BareCapture;

impl Format for BareCapture {
    fn name(&self) -> &'static str {
        "serial capture"
    }

    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        if is_putty_title(line) {
            return Some(Line::Header);
        }
        // The sketch's two spaces between the columns tell it from other numbers.
        let (time, rest) = split_once(line, b' ').filter(|(_, rest)| rest.starts_with(b" "))?;
        entry.time = count(time).and(milliseconds(time));
        let mut words = Words(rest);
        entry.frame.id = id_by_value(words.next()?, false)?;
        let length = count(words.next()?).filter(|length| (1..=CLASSIC_LENGTH).contains(length))?;
        read_bytes(&mut words, length, short_byte, &mut entry.frame.data)?;
        entry.set_kind_by_length();
        (entry.time.is_some() && words.next().is_none()).then_some(Line::Frame { channel: ONLY_CHANNEL })
    }
}

fn is_putty_title(line: &[u8]) -> bool {
    line.starts_with(b"=~=~=")
}
