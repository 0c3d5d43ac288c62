//! A log file as an endless run of frames on one clock that never goes back.

use std::time::Duration;

use carhost_catalog::Moment;
use carhost_log::{Entry, LogError, LogReader, Timeline};

use crate::source::log_port::LogPort;

/// Between the last frame of one pass and the first of the next.
const LOOP_GAP: Duration = Duration::from_millis(10);

pub(super) struct Tape {
    reader: LogReader,
    timeline: Timeline,
    /// When the present pass over the file began.
    pub(super) origin: Moment,
    /// When the pass before it began.
    last_origin: Moment,
    upcoming: Option<(Moment, Entry)>,
    /// The time of the last frame that was read.
    pub(super) end: Moment,
}

impl Tape {
    /// Opens the file with its first frame at `origin`.
    pub(super) fn open(port: &mut LogPort, origin: Moment) -> Result<Self, LogError> {
        let reader = LogReader::open(&port.plan.path)?;
        let mut tape = Self {
            reader,
            timeline: Timeline::default(),
            origin,
            last_origin: origin,
            upcoming: None,
            end: origin,
        };
        tape.read(port)?;
        Ok(tape)
    }

    /// The start of the pass that `now` belongs to. The tape reads ahead, so it may be in the next already.
    pub(super) fn origin_at(&self, now: Moment) -> Moment {
        if now < self.origin { self.last_origin } else { self.origin }
    }

    /// When the next frame is due. `None` at the end.
    pub(super) fn next_time(&self) -> Option<Moment> {
        self.upcoming.as_ref().map(|(time, _)| *time)
    }

    /// The next frame and its bus, unless its channel goes to none.
    pub(super) fn upcoming(&self, port: &mut LogPort) -> Option<(usize, &carhost_dbc::Frame)> {
        let (_, entry) = self.upcoming.as_ref()?;
        Some((port.bus(&self.reader, entry.channel)?, &entry.frame))
    }

    /// Moves on by one frame. A file that breaks off ends there.
    pub(super) fn advance(&mut self, port: &mut LogPort) {
        if let Err(error) = self.read(port).and_then(|()| self.repeat(port)) {
            tracing::warn!("{error}");
        }
    }

    fn read(&mut self, port: &mut LogPort) -> Result<(), LogError> {
        self.upcoming = None;
        if let Some(entry) = self.reader.next_entry()? {
            self.end = self.origin + self.timeline.advance(entry.time);
            self.upcoming = Some((self.end, entry.clone()));
        }
        port.report(&mut self.reader);
        Ok(())
    }

    fn repeat(&mut self, port: &mut LogPort) -> Result<(), LogError> {
        if self.upcoming.is_none() {
            port.warns = false;
            if port.plan.repeat {
                *self = Self { last_origin: self.origin, ..Self::open(port, self.end + LOOP_GAP)? };
            }
        }
        Ok(())
    }
}
