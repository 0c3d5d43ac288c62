//! Vector's ASC. Times count from the start of the measurement, so the header's date, which may be in any
//! language, is not needed.
//!
//! ```text
//! 0.020000 1 2A1x Rx d 2 11 22  Length = 0 BitCount = 0 ID = 673x
//! 0.030000 CANFD 1 Rx 2A0 Name 1 0 2 2 11 22 0 0 3000 …
//!                              │ │ │ │           └ flags
//!                              │ │ │ └ length
//!                              │ │ └ length code
//!                              └ bit rate switch, then error state
//! ```

use carhost_dbc::{CanId, Frame, FrameKind};

use super::cut_off::{UsualLengths, ends_in_half_a_byte};
use super::fields::{Words, count, is_any, number, read_bytes, scaled, short_byte};
use super::{Format, Line};
use crate::entry::{CLASSIC_LENGTH, fd_kind, id_of_width};
use crate::{Entry, LogTime};

const HEADER_WORDS: &[&str] = &["date", "internal", "no", "Begin", "End"];
const DIRECTIONS: &[&str] = &["Rx", "Tx"];
const REMOTE_FLAG: u32 = 0x10;
const FD_FLAG: u32 = 0x1000;

pub(super) struct Asc {
    base: u32,
    /// Each time is then the gap since the line before, whatever that line was.
    relative: bool,
    micros: i64,
    ending: Ending,
}

/// Where the last frame's line stopped.
enum Ending {
    Data,
    /// An FD line, before its flags were over.
    BeforeFlags,
    Trailer,
}

impl Default for Asc {
    fn default() -> Self {
        Self { base: 16, relative: false, micros: 0, ending: Ending::Trailer }
    }
}

impl Format for Asc {
    fn name(&self) -> &'static str {
        "Vector ASC"
    }

    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        let mut words = Words(line);
        let first = words.next()?;
        let Some(micros) = scaled(first, 6) else { return self.read_header(first, words) };
        self.micros = if self.relative { self.micros.checked_add(micros)? } else { micros };
        entry.time = Some(LogTime::from_micros(self.micros));
        self.ending = Ending::Trailer;
        let is_fd_line = words.skip_any(&["CANFD"]);
        if words.skip_any(&["Start"]) {
            return Some(Line::Header);
        }
        let channel = words.next()?;
        if count(channel).is_none() {
            return Some(Line::Event);
        }
        if words.clone().take(2).any(|word| is_any(word, &["ErrorFrame"])) {
            entry.set_bus_error();
            return Some(Line::Frame { channel });
        }
        if words.skip_any(&["OverloadFrame"]) {
            return Some(Line::Event);
        }
        let (first, second) = (words.next()?, words.next()?);
        let (id, direction) = if is_fd_line { (second, first) } else { (first, second) };
        // `TxRq` is only the wish to send: the frame follows as `Tx`.
        if !is_any(direction, DIRECTIONS) {
            return (direction.len() > 1 || words.next().is_some()).then_some(Line::Event);
        }
        if is_fd_line { self.fd_line(id, words, entry) } else { self.classic_line(id, words, entry) }?;
        Some(Line::Frame { channel })
    }

    fn is_cut_off(&self, line: &[u8], frame: &Frame, _: &UsualLengths) -> bool {
        match self.ending {
            Ending::Data => self.base == 16 && ends_in_half_a_byte(line, frame),
            Ending::BeforeFlags => true,
            Ending::Trailer => false,
        }
    }
}

impl Asc {
    fn read_header<'a>(&mut self, first: &[u8], words: Words<'a>) -> Option<Line<'a>> {
        if is_any(first, &["base"]) {
            let says = |setting| words.clone().any(|word| is_any(word, &[setting]));
            (self.base, self.relative) = (if says("dec") { 10 } else { 16 }, says("relative"));
        } else if !first.starts_with(b"//") && !is_any(first, HEADER_WORDS) {
            return None;
        }
        Some(Line::Header)
    }

    fn classic_line(&mut self, id: &[u8], mut words: Words<'_>, entry: &mut Entry) -> Option<()> {
        let is_remote = words.skip_any(&["r"]);
        if is_remote {
            // Older versions write no length.
            entry.set_remote(words.peek().and_then(|code| number(code, self.base)).unwrap_or(0) as usize);
        } else {
            words.skip_any(&["d"]).then_some(())?;
            let length = (number(words.next()?, self.base)? as usize).min(CLASSIC_LENGTH);
            read_bytes(&mut words, length, |word| self.byte(word), &mut entry.frame.data)?;
            entry.frame.kind = FrameKind::Classic;
            if words.peek().is_none() {
                self.ending = Ending::Data;
            }
        }
        // A log made with symbolic names has the number only at the line's end, always in decimal.
        let stated_id = || identifier(words.skip_while(|word| *word != b"ID").nth(2)?, 10, false);
        let exact = identifier(id, self.base, false);
        entry.frame.id = exact.or_else(stated_id).or_else(|| identifier(id, self.base, true))?;
        Some(())
    }

    fn fd_line(&mut self, id: &[u8], mut words: Words<'_>, entry: &mut Entry) -> Option<()> {
        entry.frame.id = identifier(id, self.base, true)?;
        let has_name = !matches!(words.peek()?, b"0" | b"1");
        let bit_rate_switch = words.nth(has_name.into())? == b"1";
        let error_state = words.next()? == b"1";
        let length_code = number(words.next()?, 16)? as usize;
        let length = count(words.next()?)?;
        read_bytes(&mut words, length, |word| self.byte(word), &mut entry.frame.data)?;
        // On an FD channel, classic frames are written this way too.
        let flags = words.nth(2).and_then(|flags| number(flags, 16)).unwrap_or(FD_FLAG);
        if words.next().is_none() {
            self.ending = Ending::BeforeFlags;
        }
        if length == 0 && (flags & REMOTE_FLAG != 0 || length_code > 0) {
            entry.set_remote(length_code);
        } else if length > CLASSIC_LENGTH || flags & FD_FLAG != 0 || bit_rate_switch {
            entry.frame.kind = fd_kind(bit_rate_switch, error_state);
        } else {
            entry.frame.kind = FrameKind::Classic;
        }
        Some(())
    }

    fn byte(&self, word: &[u8]) -> Option<u8> {
        if self.base == 16 { short_byte(word) } else { number(word, 10)?.try_into().ok() }
    }
}

/// An `x` marks an extended one. With `may_lack_mark`, so does a value too large for 11 bits.
fn identifier(word: &[u8], base: u32, may_lack_mark: bool) -> Option<CanId> {
    match word {
        [digits @ .., b'x' | b'X'] => CanId::new(number(digits, base)?, true),
        _ if may_lack_mark => id_of_width(number(word, base)?, false),
        _ => CanId::new(number(word, base)?, false),
    }
}
