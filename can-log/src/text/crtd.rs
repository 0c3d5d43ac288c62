//! OVMS's CRTD: seconds, then an optional bus digit before the record type.
//!
//! ```text
//! 1700000000.100000 1R11 321 0a 0b
//! 1700000000.150000 1CXX a comment
//! ```

use carhost_dbc::Frame;

use super::cut_off::{UsualLengths, ends_in_half_a_byte};
use super::fields::{Words, id_by_value, seconds, short_byte};
use super::{Format, Line, ONLY_CHANNEL};
use crate::Entry;

pub(super) struct Crtd;

impl Format for Crtd {
    fn name(&self) -> &'static str {
        "CRTD"
    }

    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        let mut words = Words(line);
        entry.time = Some(seconds(words.next()?)?);
        let record = words.next()?;
        let (bus, kind) = record.split_at(record.iter().take_while(|byte| byte.is_ascii_digit()).count());
        let extended = match kind {
            b"R11" | b"T11" => false,
            b"R29" | b"T29" => true,
            b"CXX" => return Some(Line::Header),
            // Events, statistics, controller errors and commands.
            [b'C', _, _] => return Some(Line::Event),
            _ => return None,
        };
        entry.frame.id = id_by_value(words.next()?, extended)?;
        entry.frame.data.clear();
        words.try_for_each(|word| entry.frame.data.push(short_byte(word)?).ok())?;
        entry.set_kind_by_length();
        Some(Line::Frame { channel: if bus.is_empty() { ONLY_CHANNEL } else { bus } })
    }

    fn is_cut_off(&self, line: &[u8], frame: &Frame, lengths: &UsualLengths) -> bool {
        lengths.is_short(frame) || ends_in_half_a_byte(line, frame)
    }
}
