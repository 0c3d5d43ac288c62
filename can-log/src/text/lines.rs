//! Splits text into lines, whatever ends them.

use std::io::{self, BufRead};

use crate::input::Buffer;

/// A longer line is skipped. The longest real ones, FD frames in ASC, have about 400 bytes.
pub const MAX_LINE_BYTES: usize = 16 * 1024;

const ESCAPE: u8 = 0x1B;

pub(super) enum RawLine<'a> {
    Whole(&'a [u8]),
    /// The last line of a file that does not end in a line break.
    Unended(&'a [u8]),
    TooLong,
}

pub(super) struct Lines {
    input: Buffer,
    /// How many lines have been given.
    pub(super) count: u64,
    /// A CR ends its line at once, since a live log may send nothing after it. An LF may still follow.
    after_cr: bool,
    ended: bool,
    /// A line without its colour codes.
    plain: Vec<u8>,
}

impl Lines {
    pub(super) fn new(input: Buffer) -> Self {
        Self { input, count: 0, after_cr: false, ended: false, plain: Vec::new() }
    }

    /// The next line and its number.
    #[inline]
    pub(super) fn next(&mut self) -> io::Result<Option<(u64, RawLine<'_>)>> {
        let mut too_long = false;
        let mut has_escapes = false;
        let mut searched = 0;
        let (length, is_whole) = loop {
            let held = self.input.held();
            if self.after_cr && !held.is_empty() {
                self.after_cr = false;
                self.input.consume(usize::from(held[0] == b'\n'));
                continue;
            }
            if let Some(found) = memchr::memchr3(b'\n', b'\r', ESCAPE, &held[searched..]) {
                if held[searched + found] == ESCAPE {
                    (has_escapes, searched) = (true, searched + found + 1);
                    continue;
                }
                self.after_cr = held[searched + found] == b'\r';
                break (searched + found, true);
            }
            searched = held.len();
            if searched > MAX_LINE_BYTES {
                self.input.consume(searched);
                (too_long, searched) = (true, 0);
            }
            self.ended = self.ended || !self.input.read_more()?;
            if self.ended {
                if searched == 0 && !too_long {
                    return Ok(None);
                }
                break (searched, false);
            }
        };
        self.count += 1;
        let mut text = &self.input.take_held(length + usize::from(is_whole))[..length];
        if has_escapes {
            text = without_escapes(text, &mut self.plain);
        }
        let line = match is_whole {
            _ if too_long || length > MAX_LINE_BYTES => RawLine::TooLong,
            true => RawLine::Whole(text),
            false => RawLine::Unended(text),
        };
        Ok(Some((self.count, line)))
    }
}

/// Drops a terminal's colour codes, such as those of `candump -c`.
#[cold]
fn without_escapes<'a>(line: &[u8], plain: &'a mut Vec<u8>) -> &'a [u8] {
    let mut in_escape = false;
    plain.clear();
    plain.extend(line.iter().filter(|byte| {
        let is_dropped = in_escape || **byte == ESCAPE;
        in_escape = is_dropped && !byte.is_ascii_alphabetic();
        !is_dropped
    }));
    plain
}
