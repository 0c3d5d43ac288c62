//! Reads a log of any format, a frame at a time.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::blf::{self, BlfLog};
use crate::entry::Channels;
use crate::input::{self, Meter};
use crate::report::Report;
use crate::text::TextLog;
use crate::{Channel, Entry, LogError};

enum State {
    Unread(Box<dyn Read>),
    Text(Box<TextLog>),
    Blf(Box<BlfLog>),
    Ended,
}

/// A log being read. Its memory does not grow with the log.
pub struct LogReader {
    name: String,
    state: State,
    entry: Entry,
    has_frames: bool,
    channels: Channels,
    report: Report,
    meter: Meter,
}

impl LogReader {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, LogError> {
        if path == Path::new("-") {
            return Ok(Self::live("standard input", io::stdin()));
        }
        let name = path.display().to_string();
        match File::open(path) {
            Ok(file) => Ok(Self::live(&name, file)),
            Err(cause) => Err(LogError::Unreadable { file: name, cause }),
        }
    }

    /// Reads `input` only when no whole line is left, so each frame comes as soon as its line has.
    pub fn live(name: &str, input: impl Read + 'static) -> Self {
        Self {
            name: name.into(),
            state: State::Unread(Box::new(input)),
            entry: Entry::blank(),
            has_frames: false,
            channels: Channels::default(),
            report: Report::default(),
            meter: Meter::default(),
        }
    }

    /// The next frame of any kind. A damaged log ends with a warning; one without a frame is an error.
    #[inline]
    pub fn next_entry(&mut self) -> Result<Option<&Entry>, LogError> {
        loop {
            let found = match &mut self.state {
                State::Text(log) => log.next(&mut self.entry, &mut self.channels, &mut self.report),
                State::Blf(log) => log.next(&mut self.entry, &mut self.channels, &mut self.report),
                State::Unread(_) => {
                    self.begin()?;
                    continue;
                }
                State::Ended => return Ok(None),
            };
            if !matches!(found, Ok(true)) {
                return self.end(found.err()).map(|()| None);
            }
            self.has_frames = true;
            self.meter.note_frame();
            return Ok(Some(&self.entry));
        }
    }

    #[cold]
    fn begin(&mut self) -> Result<(), LogError> {
        if let State::Unread(source) = std::mem::replace(&mut self.state, State::Ended) {
            let unreadable = |cause: io::Error| match cause.raw_os_error() {
                Some(_) => LogError::Unreadable { file: self.name.clone(), cause },
                None => LogError::NoFrames {
                    file: self.name.clone(),
                    why: format!("it breaks off at its start: {cause}"),
                },
            };
            let mut input = input::unpack(source, &self.meter).map_err(unreadable)?;
            self.state = if blf::recognise(&mut input).map_err(unreadable)? {
                State::Blf(Box::new(BlfLog::new(input, self.meter.clone())))
            } else {
                State::Text(Box::new(TextLog::new(input)))
            };
        }
        Ok(())
    }

    #[cold]
    fn end(&mut self, damage: Option<io::Error>) -> Result<(), LogError> {
        match std::mem::replace(&mut self.state, State::Ended) {
            State::Text(log) => log.end(damage, &mut self.report),
            State::Blf(log) => log.end(damage, &mut self.report),
            State::Unread(_) | State::Ended => {}
        }
        if self.has_frames {
            return Ok(());
        }
        let remarks: Vec<_> = self.report.remarks.drain(..).map(|remark| remark.without_file()).collect();
        let why = if remarks.is_empty() { "it is empty".into() } else { remarks.join("; ") };
        Err(LogError::NoFrames { file: self.name.clone(), why })
    }

    /// What [`Self::next_entry`] gave last, for callers that need the reader beside it.
    #[inline]
    pub fn entry(&self) -> &Entry {
        &self.entry
    }

    /// The log's name in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A channel's name or number, as the log has it.
    pub fn channel_name(&self, channel: Channel) -> &str {
        self.channels.name(channel)
    }

    /// How many lines or objects so far were neither frames nor headers.
    pub fn skipped_lines(&self) -> u64 {
        self.report.unread()
    }

    /// The warnings since the last call: the first few bad lines, and at the end the totals.
    #[inline]
    pub fn take_warnings(&mut self) -> Vec<String> {
        if self.report.remarks.is_empty() {
            return Vec::new();
        }
        self.report.remarks.drain(..).map(|remark| remark.in_file(&self.name)).collect()
    }
}
