//! What the pump asks of whatever drives it.

use std::any::Any;
use std::path::Path;
use std::time::Duration;

use carhost_catalog::{Car, Moment};
use carhost_dbc::Frame;

use crate::setup::Setup;

/// A source of frames, as requests on the frame thread see it.
pub(crate) trait Source {
    /// The time that values age by.
    fn now(&self) -> Moment;

    /// Queues a frame on a bus, or says why it can't.
    fn transmit(&mut self, bus: usize, frame: &Frame) -> Result<(), String>;

    /// Follows a reload. On an error nothing has changed.
    fn adopt(&mut self, setup: &Setup) -> anyhow::Result<()>;

    /// Ends the hold of `--wait`.
    fn release(&mut self) {}

    /// The controls, if this is the replay of a file.
    fn playback(&mut self) -> Option<&mut dyn Playback> {
        None
    }

    /// Input that never became a frame on a bus.
    fn losses(&self) -> Losses {
        Losses::default()
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Losses {
    /// Log lines that were no frames.
    pub(crate) skipped_lines: u64,
    /// Frames on a channel that goes to no bus.
    pub(crate) unmatched_frames: u64,
}

/// Controls of a replay. Positions count from the log's first frame.
pub(crate) trait Playback {
    fn state(&self) -> PlaybackState<'_>;
    fn set_paused(&mut self, paused: bool);
    /// Infinity is `max`.
    fn set_speed(&mut self, speed: f64);
    /// Pauses, and plays this many frames.
    fn step(&mut self, frames: u32);
    /// Winds to `position`, where every value is what it was at that moment of the log.
    fn seek(&mut self, position: Duration);
}

pub(crate) struct PlaybackState<'a> {
    pub(crate) file: &'a Path,
    /// When the present pass over the file began, on the source's clock.
    pub(crate) origin: Moment,
    pub(crate) position: Duration,
    pub(crate) speed: f64,
    pub(crate) paused: bool,
    /// Still winding to the position of a seek, or stepping.
    pub(crate) busy: bool,
    pub(crate) ended: bool,
}

/// Sees every frame while it is installed. It runs on the frame path: no lock, no allocation.
pub(crate) trait Tap: Any {
    /// `car` has already taken the frame.
    fn frame(&mut self, bus: usize, frame: &Frame, now: Moment, car: &Car);

    /// What was seen so far no longer holds: the replay starts over.
    fn reset(&mut self);
}
