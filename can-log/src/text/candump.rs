//! can-utils' candump, in its log form and its screen forms.
//!
//! ```text
//! (1700000000.000100) can0 123#0A0B
//! (1700000000.000100)  can0  RX - -  123   [2]  0A 0B   '..'
//! ```

use carhost_dbc::{CanId, Frame, FrameKind};

use super::cut_off::UsualLengths;
use super::fields::{
    Words, count, eight_digits, hex_byte, hex_pair, id_by_width, number, read_bytes, seconds, split_once,
};
use super::{Format, Line};
use crate::entry::{CLASSIC_LENGTH, fd_kind};
use crate::write::ERROR_FLAG;
use crate::{Entry, LogTime};

#[derive(Default)]
pub(super) struct Candump {
    deltas: Deltas,
    /// With `-e`, lines that explain an error frame follow it.
    after_error: bool,
}

impl Format for Candump {
    fn name(&self) -> &'static str {
        "candump"
    }

    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        if let Some(channel) = usual_line(line, entry) {
            self.after_error = false;
            return Some(Line::Frame { channel });
        }
        let mut words = Words(line);
        entry.time = None;
        match line {
            [b'(', rest @ ..] => {
                let (time, rest) = split_once(rest, b')')?;
                (entry.time, words) = (Some(seconds(time).or_else(|| date(time.trim_ascii()))?), Words(rest));
            }
            [b'#', ..] => return Some(Line::Header),
            _ if line.starts_with(b"DROPCOUNT") => return Some(Line::Event),
            _ if self.after_error && !line.contains(&b' ') => return Some(Line::Header),
            _ => {}
        }
        let channel = words.next()?;
        if let Some((id, body)) = split_once(words.0.trim_ascii_start(), b'#')
            && set_id(id, entry).is_some()
        {
            log_form(body, entry)?;
        } else {
            screen_form(words, entry)?;
            entry.time = entry.time.map(|time| self.deltas.resolve(time, channel));
        }
        self.after_error = entry.frame.kind == FrameKind::Error;
        Some(Line::Frame { channel })
    }

    fn remark(&self) -> Option<&'static str> {
        self.deltas
            .found
            .then_some("its times were taken as gaps between frames, as `candump -td` writes them")
    }

    fn is_cut_off(&self, line: &[u8], frame: &Frame, lengths: &UsualLengths) -> bool {
        let ends_with_data = Words(line).last().is_some_and(|word| word.contains(&b'#') && word[0] != b'\'');
        ends_with_data && lengths.is_short(frame)
    }
}

/// Nearly every line of a long log is a classic frame exactly as `candump -L` writes it. Knowing where each
/// field is is much faster than the general way, which reads whatever this turns down.
#[inline]
fn usual_line<'a>(line: &'a [u8], entry: &mut Entry) -> Option<&'a [u8]> {
    let ([b'(', s0, s1, seconds @ .., b'.', m0, m1, m2, m3, m4, m5, b')', b' '], rest) =
        line.split_first_chunk::<20>()?
    else {
        return None;
    };
    let outer_digits = eight_digits([*s0, *s1, *m0, *m1, *m2, *m3, *m4, *m5])?;
    let (hundred_millions, micros) = (outer_digits / 1_000_000, outer_digits % 1_000_000);
    let seconds = hundred_millions * 100_000_000 + eight_digits(*seconds)?;
    let (channel, rest) = rest.split_at(rest.iter().position(|byte| *byte <= b' ').filter(|at| *at > 0)?);
    let (id, digits) = match rest {
        [b' ', high, middle, low, b'#', digits @ ..] => (
            CanId::new(u32::from_be_bytes([0, 0, hex_pair(b'0', *high)?, hex_pair(*middle, *low)?]), false)?,
            digits,
        ),
        [b' ', _, _, _, _, _, _, _, _, b'#', digits @ ..] => {
            (CanId::new(number(&rest[1..9], 16)?, true)?, digits)
        }
        _ => return None,
    };
    let (pairs, []) = digits.as_chunks() else { return None };
    let mut bytes = [0; CLASSIC_LENGTH];
    for (byte, [high, low]) in bytes.get_mut(..pairs.len())?.iter_mut().zip(pairs) {
        *byte = hex_pair(*high, *low)?;
    }
    entry.frame.data.clear();
    entry.frame.data.extend_from_slice(&bytes).ok()?;
    entry.frame.data.truncate(pairs.len());
    (entry.frame.id, entry.frame.kind) = (id, FrameKind::Classic);
    entry.time = Some(LogTime::from_micros(seconds * 1_000_000 + micros));
    Some(channel)
}

/// `-tA` writes local time without a zone. It is taken as UTC.
#[cold]
fn date(text: &[u8]) -> Option<LogTime> {
    seconds(text).or_else(|| LogTime::from_civil(str::from_utf8(text).ok()?.parse().ok()?))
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
fn log_form(body: &[u8], entry: &mut Entry) -> Option<()> {
    let is_error = entry.frame.kind == FrameKind::Error;
    let mut rest = match body {
        [b'R' | b'r', length @ b'0'..=b'9', rest @ ..] if !is_error => {
            entry.set_remote(usize::from(length - b'0'));
            return log_form_end(rest);
        }
        [b'R' | b'r', rest @ ..] if !is_error => {
            entry.set_remote(0);
            return log_form_end(rest);
        }
        [b'#', flags, rest @ ..] if !is_error => {
            let flags = hex_pair(b'0', *flags)?;
            entry.frame.kind = fd_kind(flags & 1 != 0, flags & 2 != 0);
            rest
        }
        _ => body,
    };
    entry.frame.data.clear();
    while let [high, low, tail @ ..] = rest
        && let Some(byte) = hex_pair(*high, *low)
    {
        entry.frame.data.push(byte).ok()?;
        rest = tail.strip_prefix(b".").unwrap_or(tail);
    }
    let fits = entry.frame.data.len() <= CLASSIC_LENGTH || matches!(entry.frame.kind, FrameKind::Fd { .. });
    log_form_end(rest).filter(|()| fits)
}

/// After the data may come a classic frame's length code above 8, then a direction or a remark.
#[inline]
fn log_form_end(rest: &[u8]) -> Option<()> {
    let rest = if let [b'_', _, rest @ ..] = rest { rest } else { rest };
    match rest {
        [] => Some(()),
        [b' ' | b'\t', ..] => Words(rest).end_of_data(),
        _ => None,
    }
}

fn screen_form(mut words: Words<'_>, entry: &mut Entry) -> Option<()> {
    let (bit_rate_switch, error_state) = if words.skip_any(&["RX", "TX"]) {
        (words.next()? == b"B", words.next()? == b"E")
    } else {
        (false, false)
    };
    set_id(words.next()?, entry)?;
    let (length, is_fd) = match words.next()? {
        // FD lengths always have two digits.
        [b'[', digits @ .., b']'] => (count(digits)?, digits.len() > 1),
        [b'{', code @ .., b'}'] => ((number(code, 16)? as usize).min(CLASSIC_LENGTH), false),
        _ => return None,
    };
    if words.skip_any(&["remote"]) {
        entry.set_remote(length);
        return Some(());
    }
    let data = &mut entry.frame.data;
    if length > 1 && words.peek()?.contains(&b'`') {
        // `-S` writes the bytes backwards.
        read_bytes(&mut words.next()?.rsplit(|byte| *byte == b'`'), length, hex_or_binary_byte, data)?;
    } else {
        read_bytes(&mut words, length, hex_or_binary_byte, data)?;
    }
    if entry.frame.kind == FrameKind::Classic && is_fd {
        entry.frame.kind = fd_kind(bit_rate_switch, error_state);
    } else if length > CLASSIC_LENGTH {
        return None;
    }
    words.end_of_data()
}

fn hex_or_binary_byte(word: &[u8]) -> Option<u8> {
    if word.len() == 8 { number(word, 2).map(|byte| byte as u8) } else { hex_byte(word) }
}

/// `-td` and `-tz` look alike and both start at 0, but only gaps get smaller from one frame to the next.
#[derive(Default)]
struct Deltas {
    frames: u32,
    first_channel: Vec<u8>,
    last: i64,
    sum: i64,
    found: bool,
}

impl Deltas {
    /// Gaps show themselves at once. Later on, a smaller time is a clock that was set.
    const FRAMES_TO_TELL: u32 = 32;

    fn resolve(&mut self, time: LogTime, channel: &[u8]) -> LogTime {
        let micros = time.as_micros();
        if self.frames == 0 && micros == 0 {
            self.first_channel = channel.into();
        }
        self.frames = self.frames.saturating_add(1);
        self.sum = self.sum.saturating_add(micros);
        if self.frames <= Self::FRAMES_TO_TELL && channel == self.first_channel {
            self.found |= (1..self.last).contains(&micros);
            self.last = micros;
        }
        if self.found { LogTime::from_micros(self.sum) } else { time }
    }
}
