//! The text formats, a file each, and the loop that feeds them lines.

mod asc;
mod candump;
mod canhacker;
mod crtd;
mod cut_off;
mod detect;
mod fields;
mod lines;
mod peak_trc;
mod python_can;
mod savvycan;
mod serial;
mod tab_table;
mod table;

use std::io;

use carhost_dbc::Frame;
use cut_off::UsualLengths;
use detect::Detector;
pub use lines::MAX_LINE_BYTES;
use lines::{Lines, RawLine};

use crate::Entry;
use crate::entry::Channels;
use crate::input::Buffer;
use crate::report::{Report, quote};

/// The channel of a format that names none.
const ONLY_CHANNEL: &[u8] = b"1";

/// Where two could read the same line, the stricter one comes first.
fn all_formats() -> Vec<Box<dyn Format>> {
    vec![
        Box::new(serial::SerialCapture),
        Box::<candump::Candump>::default(),
        Box::<asc::Asc>::default(),
        Box::<peak_trc::PeakTrc>::default(),
        Box::<canhacker::CanHacker>::default(),
        Box::<savvycan::SavvyCan>::default(),
        Box::<python_can::PythonCan>::default(),
        Box::<tab_table::TabTable>::default(),
        Box::new(crtd::Crtd),
        Box::new(serial::BareCapture),
    ]
}

trait Format {
    fn name(&self) -> &'static str;

    /// Reads a line that is not blank, filling in the time and frame of `entry` if it holds one.
    /// `None` for a line that the format does not allow.
    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>>;

    /// Whether a last line without a line end, which was read as `frame`, shows that it lost its end.
    /// Most formats state a length and have two digits to a byte, so such a line is not read at all.
    fn is_cut_off(&self, _line: &[u8], _frame: &Frame, _lengths: &UsualLengths) -> bool {
        false
    }

    /// What the user should know about how the log was read.
    fn remark(&self) -> Option<&'static str> {
        None
    }

    /// Gives the channel if the line is a frame, and accounts for it if not.
    fn read<'a>(
        &mut self,
        number: u64,
        line: &'a [u8],
        entry: &mut Entry,
        report: &mut Report,
    ) -> Option<&'a [u8]> {
        match self.parse(line, entry) {
            Some(Line::Frame { channel }) => return Some(channel),
            Some(Line::Header) => {}
            Some(Line::Event) => report.events += 1,
            None => {
                report.skip(Some(number), || format!("not a whole {} frame: {}", self.name(), quote(line)))
            }
        }
        None
    }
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

pub(crate) struct TextLog {
    lines: Lines,
    /// Known from the first frame on.
    format: Option<Box<dyn Format>>,
    detector: Detector,
    lengths: UsualLengths,
}

impl TextLog {
    pub(crate) fn new(input: Buffer) -> Self {
        Self {
            lines: Lines::new(input),
            format: None,
            detector: Detector::new(all_formats()),
            lengths: UsualLengths::default(),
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
            let (RawLine::Whole(line) | RawLine::Unended(line)) = raw else {
                report.skip(Some(number), || {
                    format!("the line is too long: the limit is {MAX_LINE_BYTES} bytes")
                });
                continue;
            };
            let text = trim(line);
            if text.is_empty() {
                continue;
            }
            let channel = match &mut self.format {
                Some(format) => format.read(number, text, entry, report),
                None => self.detector.offer(number, text, entry, report).map(|(format, channel)| {
                    self.format = Some(format);
                    channel
                }),
            };
            let Some(channel) = channel else { continue };
            if matches!(raw, RawLine::Unended(_))
                && self
                    .format
                    .as_ref()
                    .is_some_and(|format| format.is_cut_off(line, &entry.frame, &self.lengths))
            {
                report
                    .skip(Some(number), || format!("the log is cut off inside this frame: {}", quote(text)));
            } else if channels.assign(channel, entry, Some(number), report) {
                self.lengths.note(&entry.frame);
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(crate) fn end(self, damage: Option<io::Error>, report: &mut Report) {
        if let Some(cause) = damage {
            report.remark(Some(self.lines.count + 1), format!("the log breaks off here: {cause}"));
        }
        let Some(format) = self.format else { return self.detector.explain(report) };
        if let Some(remark) = format.remark() {
            report.remark(None, remark.into());
        }
        report.sum_up("line");
    }
}

/// Also drops a byte-order mark, which joined files have in their middle, the zeros that a power cut
/// leaves on a memory card, and DOS's end-of-file mark.
#[inline]
fn trim(line: &[u8]) -> &[u8] {
    let mut line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    while let [0 | b' ' | b'\t' | 0x1A, rest @ ..] | [rest @ .., 0 | b' ' | b'\t' | 0x1A] = line {
        line = rest;
    }
    line
}
