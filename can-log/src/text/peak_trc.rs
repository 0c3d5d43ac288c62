//! PEAK's TRC. Version 1 lines show their layout; version 2 names its columns in the header.
//!
//! ```text
//! 1)   17535      0123  2  0A 0B            1.0
//! 1)    10.5  Rx  0123  2  0A 0B            1.1; 1.2 adds a bus before Rx, 1.3 a dash after the id
//! 1   10.500  DT  1  0123  Rx  -  2  0A 0B  2.1 with ;$COLUMNS=N,O,T,B,I,d,R,L,D
//! ```

use carhost_dbc::FrameKind;

use super::fields::{Words, count, hex_byte, id_by_width, is_any, read_bytes, scaled, split_once};
use super::{Format, Line, ONLY_CHANNEL};
use crate::entry::{CLASSIC_LENGTH, FD_LENGTHS, fd_kind};
use crate::{Entry, LogTime};

const STANDARD_ID_DIGITS: usize = 4;
const VERSION_1_TYPES: &[&str] = &["Rx", "Tx", "Warng", "Error"];

#[derive(Default)]
pub(super) struct PeakTrc {
    start_micros: i64,
    /// A letter for each column; empty in version 1.
    columns: Vec<u8>,
}

impl Format for PeakTrc {
    fn name(&self) -> &'static str {
        "PEAK TRC"
    }

    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        if let Some(comment) = line.strip_prefix(b";") {
            self.read_header(comment);
            return Some(Line::Header);
        }
        if self.columns.is_empty() { self.version_1(line, entry) } else { self.version_2(line, entry) }
    }
}

impl PeakTrc {
    fn read_header(&mut self, comment: &[u8]) {
        if let Some(version) = comment.strip_prefix(b"$FILEVERSION=") {
            self.columns = match version.trim_ascii() {
                [b'1', ..] => Vec::new(),
                b"2.0" => b"NOTIdlD".into(),
                _ => b"NOTBIdRLD".into(),
            };
        } else if let Some(columns) = comment.strip_prefix(b"$COLUMNS=") {
            self.columns = columns.iter().copied().filter(u8::is_ascii_alphabetic).collect();
        } else if let Some(days) = comment.strip_prefix(b"$STARTTIME=") {
            self.start_micros = start_micros(days.trim_ascii()).unwrap_or(0);
        }
    }

    fn time(&self, offset_ms: &[u8]) -> Option<LogTime> {
        scaled(offset_ms, 3)?.checked_add(self.start_micros).map(LogTime::from_micros)
    }

    fn version_1<'a>(&self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        let (number, rest) = split_once(line, b')')?;
        count(number)?;
        let mut words = Words(rest);
        entry.time = Some(self.time(words.next()?)?);
        let has_bus = words.clone().nth(1).is_some_and(|word| is_any(word, VERSION_1_TYPES));
        let channel = if has_bus { words.next()? } else { ONLY_CHANNEL };
        if words.skip_any(&["Error"]) {
            entry.set_bus_error();
            return Some(Line::Frame { channel });
        }
        words.skip_any(&["Rx", "Tx"]);
        // Version 1.0 marks a change of the bus's state by an impossible identifier.
        if words.skip_any(&["Warng", "FFFFFFFF"]) {
            return Some(Line::Event);
        }
        entry.frame.id = id_by_width(words.next()?, STANDARD_ID_DIGITS)?;
        words.skip_any(&["-"]);
        let length = count(words.next()?)?;
        if words.skip_any(&["RTR"]) {
            entry.set_remote(length);
        } else if words.skip_any(&["ERROR"]) {
            entry.set_bus_error();
        } else {
            return classic_data(words, length, channel, entry);
        }
        Some(Line::Frame { channel })
    }

    fn version_2<'a>(&self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        let mut words = Words(line);
        let (mut time, mut kind, mut channel, mut id, mut length) = (None, None, ONLY_CHANNEL, None, None);
        let mut is_code = false;
        for column in self.columns.iter().take_while(|column| **column != b'D') {
            // Records that are no frames leave columns out.
            let Some(word) = words.next() else { break };
            match column {
                b'O' => time = self.time(word),
                b'T' => kind = Some(word),
                b'B' => channel = word,
                b'I' => id = id_by_width(word, STANDARD_ID_DIGITS),
                b'l' => (length, is_code) = (count(word), false),
                b'L' if length.is_none() => (length, is_code) = (count(word), true),
                _ => {}
            }
        }
        entry.time = Some(time?);
        match kind? {
            b"ER" => entry.set_bus_error(),
            b"RR" => {
                entry.frame.id = id?;
                entry.set_remote(length?);
            }
            b"DT" => {
                entry.frame.id = id?;
                return classic_data(words, length?, channel, entry);
            }
            kind @ (b"FD" | b"FB" | b"FE" | b"BI") => {
                let length = FD_LENGTHS.get(length?).copied().filter(|_| is_code).or(length)?;
                read_bytes(&mut words, length, hex_byte, &mut entry.frame.data)?;
                entry.frame.id = id?;
                entry.frame.kind = fd_kind(matches!(kind, b"FB" | b"BI"), matches!(kind, b"FE" | b"BI"));
            }
            [b'A'..=b'Z', b'A'..=b'Z'] => return Some(Line::Event),
            _ => return None,
        }
        Some(Line::Frame { channel })
    }
}

/// A length above 8 is a classic frame's length code, or a J1939 message that the logger put together.
fn classic_data<'a>(
    mut words: Words<'a>,
    length: usize,
    channel: &'a [u8],
    entry: &mut Entry,
) -> Option<Line<'a>> {
    read_bytes(&mut words, length.min(CLASSIC_LENGTH), hex_byte, &mut entry.frame.data)?;
    entry.frame.kind = FrameKind::Classic;
    match words.end_of_data() {
        Some(()) => Some(Line::Frame { channel }),
        None => (length > CLASSIC_LENGTH).then_some(Line::Event),
    }
}

/// The header counts days from 30 December 1899, as spreadsheets do.
fn start_micros(days: &[u8]) -> Option<i64> {
    const PLACES: u32 = 12;
    const DAYS_BEFORE_1970: i128 = 25_569;
    const DAY_MICROS: i128 = 86_400_000_000;
    let unit = 10_i128.pow(PLACES);
    let since_1970 = i128::from(scaled(days, PLACES)?) - DAYS_BEFORE_1970 * unit;
    ((since_1970 * DAY_MICROS + unit / 2) / unit).try_into().ok().filter(|micros| *micros >= 0)
}
