//! The text formats, a file each. All of them are given every line until one finds a frame in it.

mod candump;
mod fields;
mod lines;

use std::io;

use carhost_dbc::{CanId, Frame};
pub use lines::MAX_LINE_BYTES;
use lines::{Lines, RawLine};

use crate::entry::Channels;
use crate::input::Buffer;
use crate::report::{Report, quote};
use crate::{Entry, MAX_CHANNELS};

fn all_formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(candump::Candump)]
}

trait Format {
    fn name(&self) -> &'static str;

    /// Reads a line that is not blank, filling in the time and frame of `entry` if it holds one.
    /// `None` for a line that the format does not allow.
    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>>;
}

enum Line<'a> {
    Frame {
        channel: &'a [u8],
    },
    /// A header or a comment.
    Header,
    /// A record of something other than a CAN frame.
    Event,
}

/// A format that the log may be in, and what it would have to report.
struct Candidate {
    format: Box<dyn Format>,
    report: Report,
}

pub(crate) struct TextLog {
    lines: Lines,
    format: Option<Box<dyn Format>>,
    candidates: Vec<Candidate>,
    lengths: RecentLengths,
}

impl TextLog {
    pub(crate) fn new(input: Buffer) -> Self {
        let candidates =
            all_formats().into_iter().map(|format| Candidate { format, report: Report::default() });
        Self {
            lines: Lines::new(input),
            format: None,
            candidates: candidates.collect(),
            lengths: RecentLengths::new(),
        }
    }

    /// Reads the next frame into `entry`. False at the end.
    #[inline]
    pub(crate) fn next(
        &mut self,
        entry: &mut Entry,
        channels: &mut Channels,
        report: &mut Report,
    ) -> io::Result<bool> {
        while let Some((number, raw)) = self.lines.next()? {
            let (RawLine::Whole(text) | RawLine::Unended(text)) = raw else {
                report.skip(Some(number), || format!("the line is longer than {MAX_LINE_BYTES} bytes"));
                continue;
            };
            let text = trim(text);
            if text.is_empty() {
                continue;
            }
            let channel = match &mut self.format {
                Some(format) => read_line(&mut **format, number, text, entry, report),
                None => detect(&mut self.candidates, number, text, entry).map(|(found, channel)| {
                    report.absorb(found.report);
                    self.format = Some(found.format);
                    channel
                }),
            };
            let Some(channel) = channel else { continue };
            if matches!(raw, RawLine::Unended(_)) && self.lengths.is_shorter_than_before(&entry.frame) {
                report
                    .skip(Some(number), || format!("the log is cut off inside this frame: {}", quote(text)));
            } else if let Some(channel) = channels.intern(channel) {
                entry.channel = channel;
                self.lengths.note(&entry.frame);
                return Ok(true);
            } else {
                report.skip(Some(number), || format!("the log has more than {MAX_CHANNELS} channels"));
            }
        }
        Ok(false)
    }

    pub(crate) fn end(self, damage: Option<io::Error>, report: &mut Report) {
        if let Some(cause) = damage {
            report.remark(Some(self.lines.count + 1), format!("the log breaks off here: {cause}"));
        }
        if self.format.is_some() {
            report.sum_up("line");
        } else if let Some(closest) = self.candidates.into_iter().min_by_key(|candidate| candidate.report.bad)
        {
            let lines = self.lines.count;
            let first = closest.report.remarks.into_iter().next();
            report.remarks.extend(first);
            if report.remarks.is_empty() && lines > 0 {
                report.remark(None, "it has only headers, events or blank lines".into());
            }
        }
    }
}

/// Gives the channel if the line is a frame, and accounts for it if not.
#[inline]
fn read_line<'a>(
    format: &mut dyn Format,
    number: u64,
    text: &'a [u8],
    entry: &mut Entry,
    report: &mut Report,
) -> Option<&'a [u8]> {
    match format.parse(text, entry) {
        Some(Line::Frame { channel }) => return Some(channel),
        Some(Line::Header) => {}
        Some(Line::Event) => report.events += 1,
        None => report.skip(Some(number), || format!("not a {} frame: {}", format.name(), quote(text))),
    }
    None
}

#[cold]
fn detect<'a>(
    candidates: &mut Vec<Candidate>,
    number: u64,
    text: &'a [u8],
    entry: &mut Entry,
) -> Option<(Candidate, &'a [u8])> {
    let (index, channel) =
        candidates.iter_mut().enumerate().find_map(|(index, Candidate { format, report })| {
            Some((index, read_line(&mut **format, number, text, entry, report)?))
        })?;
    Some((std::mem::take(candidates).swap_remove(index), channel))
}

/// Also drops a byte-order mark, which joined files have in their middle, the zeros that a power cut
/// leaves on a memory card, and DOS's end-of-file mark.
#[inline]
fn trim(line: &[u8]) -> &[u8] {
    let mut line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    while let [0 | b' ' | b'\t' | 0x1A, rest @ ..] | [rest @ .., b' ' | b'\t' | 0x1A] = line {
        line = rest;
    }
    line
}

/// The last length of each identifier. Some formats state none, so only this shows that a last line was cut.
struct RecentLengths([Option<(CanId, u8)>; Self::SLOTS]);

impl RecentLengths {
    const SLOTS: usize = 2048;

    fn new() -> Self {
        Self([None; Self::SLOTS])
    }

    #[inline]
    fn slot(id: CanId) -> usize {
        (id.value() ^ id.value() >> 11) as usize % Self::SLOTS
    }

    #[inline]
    fn note(&mut self, frame: &Frame) {
        self.0[Self::slot(frame.id)] = Some((frame.id, frame.data.len() as u8));
    }

    fn is_shorter_than_before(&self, frame: &Frame) -> bool {
        let before = self.0[Self::slot(frame.id)];
        frame.carries_data()
            && before.is_some_and(|(id, length)| id == frame.id && frame.data.len() < length.into())
    }
}
