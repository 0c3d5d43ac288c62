//! can-utils' candump, in its log form and its screen forms.
//!
//! ```text
//! (1700000000.000100) can0 123#0A0B
//! (1700000000.000100)  can0  123   [2]  0A 0B
//! ```

use carhost_dbc::{CanId, FrameKind};

use super::fields::{Words, count, hex_byte, hex_pair, id_by_width, number, read_bytes, seconds, split_once};
use super::{Format, Line};
use crate::Entry;
use crate::entry::{CLASSIC_LENGTH, fd_kind};
use crate::write::ERROR_FLAG;

pub(super) struct Candump;

impl Format for Candump {
    fn name(&self) -> &'static str {
        "candump"
    }

    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        let mut words = Words(line);
        entry.time = None;
        match line {
            [b'#', ..] => return Some(Line::Header),
            [b'(', rest @ ..] => {
                let (time, rest) = split_once(rest, b')')?;
                (entry.time, words) = (Some(seconds(time)?), Words(rest));
            }
            _ if line.starts_with(b"DROPCOUNT") => return Some(Line::Event),
            _ => {}
        }
        let channel = words.next()?;
        let word = words.next()?;
        match split_once(word, b'#') {
            Some((id, body)) => log_form(id, body, entry)?,
            None => {
                set_id(word, entry)?;
                let length = count(words.next()?.strip_prefix(b"[")?.strip_suffix(b"]")?)?;
                if words.skip_any(&["remote"]) {
                    entry.set_remote(length);
                } else {
                    read_bytes(&mut words, length, hex_byte, &mut entry.frame.data)?;
                    entry.set_kind_by_length();
                }
            }
        }
        Some(Line::Frame { channel })
    }
}

/// Also tells an error frame from a classic one.
#[inline]
fn set_id(word: &[u8], entry: &mut Entry) -> Option<()> {
    (entry.frame.id, entry.frame.kind) = match id_by_width(word, 3) {
        Some(id) => (id, FrameKind::Classic),
        None => (CanId::new(number(word, 16)? ^ ERROR_FLAG, true)?, FrameKind::Error),
    };
    Some(())
}

#[inline]
fn log_form(id: &[u8], body: &[u8], entry: &mut Entry) -> Option<()> {
    set_id(id, entry)?;
    let mut rest = match body {
        [b'R' | b'r', rest @ ..] => {
            entry.set_remote(rest.get(..1).map_or(Some(0), count)?);
            return Some(());
        }
        [b'#', flags, rest @ ..] => {
            let flags = hex_pair(b'0', *flags)?;
            entry.frame.kind = fd_kind(flags & 1 != 0, flags & 2 != 0);
            rest
        }
        _ => body,
    };
    entry.frame.data.clear();
    loop {
        rest = match rest {
            // A classic frame's length code above 8 follows an underscore.
            [] | [b'_', _] => break,
            [b'.', tail @ ..] => tail,
            [high, low, tail @ ..] => {
                entry.frame.data.push(hex_pair(*high, *low)?).ok()?;
                tail
            }
            _ => return None,
        };
    }
    (entry.frame.data.len() <= CLASSIC_LENGTH || matches!(entry.frame.kind, FrameKind::Fd { .. }))
        .then_some(())
}
