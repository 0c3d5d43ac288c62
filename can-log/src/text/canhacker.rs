//! CANHacker's TRC, from the CARBUS Analyzer and from the older CANHacker 2.
//!
//! ```text
//! @ TEXT @ 3 @ 64 @ 0 @ 1 @ 0 @ 00:00:00.000 @
//! 10,500000  1  00000004  321  2  0A 0B  00000000      time, channel, flags, id, length, data
//!
//! Time   ID     DLC Data                    Comment
//! 10,500 321      2 0A 0B
//! ```

use carhost_dbc::CanId;

use super::fields::{Words, count, hex_byte, id_by_width, number, read_bytes, scaled};
use super::{Format, Line, ONLY_CHANNEL};
use crate::entry::fd_kind;
use crate::{Entry, LogTime};

const EXTENDED: u32 = 0x01;
const REMOTE: u32 = 0x02;
const FD: u32 = 0x10;
const BIT_RATE_SWITCH: u32 = 0x20;

/// The clock is the seconds within a minute.
const MINUTE: i64 = 60_000_000;
/// A smaller step back is two channels out of order.
const SMALLEST_WRAP: i64 = 1_000_000;

#[derive(Default)]
pub(super) struct CanHacker {
    /// Set by the header, without which the lines could be many things.
    has_flags: Option<bool>,
    latest: Option<i64>,
}

impl Format for CanHacker {
    fn name(&self) -> &'static str {
        "CANHacker TRC"
    }

    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        if line.starts_with(b"@ TEXT @") || Words(line).take(4).eq([&b"Time"[..], b"ID", b"DLC", b"Data"]) {
            self.has_flags = Some(line[0] == b'@');
            return Some(Line::Header);
        }
        let has_flags = self.has_flags?;
        match line {
            [b'#', ..] => return Some(Line::Header),
            [b'-', b'-', ..] => return Some(Line::Event),
            _ => {}
        }
        let mut words = Words(line);
        let time = scaled(words.next()?, 6)?;
        let (channel, flags) =
            if has_flags { (words.next()?, number(words.next()?, 16)?) } else { (ONLY_CHANNEL, 0) };
        let id = id_by_width(words.next()?, 3)?;
        entry.frame.id = CanId::new(id.value(), id.is_extended() || flags & EXTENDED != 0)?;
        let length = count(words.next()?)?;
        if flags & REMOTE != 0 || words.skip_any(&["RTR"]) {
            entry.set_remote(length);
        } else {
            read_bytes(&mut words, length, hex_byte, &mut entry.frame.data)?;
            entry.set_kind_by_length();
            if flags & FD != 0 {
                entry.frame.kind = fd_kind(flags & BIT_RATE_SWITCH != 0, false);
            }
        }
        entry.time = Some(LogTime::from_micros(self.unwrap_minutes(time)));
        Some(Line::Frame { channel })
    }
}

impl CanHacker {
    /// The first time with these seconds that is not well before the latest one.
    fn unwrap_minutes(&mut self, time: i64) -> i64 {
        if !(0..MINUTE).contains(&time) {
            return time;
        }
        let earliest = self.latest.map_or(0, |latest| (latest - SMALLEST_WRAP).max(0));
        let unwrapped = earliest + (time - earliest).rem_euclid(MINUTE);
        self.latest = self.latest.max(Some(unwrapped));
        unwrapped
    }
}
