//! Plays a log file at its own pace or another. Values age by the log's clock.

mod log_clock;
mod tape;

use std::time::Duration;

use carhost_catalog::Moment;
use carhost_dbc::Frame;
use log_clock::LogClock;
use tape::Tape;

use super::log_port::LogPort;
use super::{Driver, LogPlan};
use crate::pump::{Losses, Playback, PlaybackState, Pump, Source};
use crate::setup::Setup;

/// Frames between two looks at the requests, when the log is ahead of the clock.
const BATCH: usize = 512;

/// What the controls asked for that is not yet done.
#[derive(Clone, Copy, PartialEq)]
enum Errand {
    None,
    Step(u32),
    Seek(Duration),
    Wind(Duration),
}

pub(super) struct Replay {
    port: LogPort,
    tape: Tape,
    clock: LogClock,
    errand: Errand,
    /// By `--wait`.
    held: bool,
    paused: bool,
}

impl Replay {
    pub(super) fn open(plan: LogPlan, setup: &Setup) -> anyhow::Result<Self> {
        let held = plan.wait;
        let mut port = LogPort::open(plan, setup)?;
        let tape = Tape::open(&mut port, Moment::ZERO)?;
        let clock = LogClock::standing_at(Moment::ZERO);
        Ok(Self { port, tape, clock, errand: Errand::None, held, paused: false })
    }

    /// Plays up to `most` frames that are due by `limit`, and says how many.
    fn play(&mut self, pump: &mut Pump, most: usize, limit: Option<Moment>) -> usize {
        let mut last = None;
        let mut played = 0;
        while let Some(time) =
            self.tape.next_time().filter(|time| played < most && limit.is_none_or(|end| *time <= end))
        {
            if let Some((bus, frame)) = self.tape.upcoming(&mut self.port) {
                pump.receive(bus, frame, time);
            }
            self.tape.advance(&mut self.port);
            (last, played) = (Some(time), played + 1);
        }
        // A running clock is past the last frame by now, and at a high speed by more than any timeout.
        if let Some(last) = last.filter(|_| self.clock.rate() == 0.0 || self.tape.next_time().is_none()) {
            self.clock = LogClock::standing_at(last);
        }
        played
    }

    /// Does the next piece of work. True if more is waiting.
    fn work(&mut self, pump: &mut Pump) -> bool {
        let rate = self.rate();
        if rate != self.clock.rate() {
            self.clock = LogClock::running(self.now(), rate);
        }
        match self.errand {
            Errand::Seek(position) => self.begin_seek(pump, position),
            Errand::Wind(position) => self.wind(pump, position),
            Errand::Step(frames) => {
                let played = self.play(pump, BATCH.min(frames as usize), None) as u32;
                self.errand = if played == 0 || played == frames {
                    Errand::None
                } else {
                    Errand::Step(frames - played)
                };
            }
            Errand::None if self.held || self.paused => return false,
            Errand::None => {
                let limit = (rate > 0.0).then(|| self.clock.now());
                self.play(pump, BATCH, limit);
                return self.clock.rate() == 0.0;
            }
        }
        true
    }

    /// How fast the clock should run. After the log's end the bus falls silent in real time.
    fn rate(&self) -> f64 {
        match self.tape.next_time() {
            _ if self.held || self.paused || self.errand != Errand::None => 0.0,
            None => 1.0,
            Some(_) if self.port.plan.speed.is_finite() => self.port.plan.speed,
            Some(_) => 0.0,
        }
    }

    /// Every value depends on the frames before it, so going back means playing from the start, unheard.
    fn begin_seek(&mut self, pump: &mut Pump, position: Duration) {
        self.errand = Errand::Wind(position);
        pump.set_muted(true);
        if self.tape.origin != Moment::ZERO || Moment::ZERO + position < self.now() {
            self.port.warns = false;
            match Tape::open(&mut self.port, Moment::ZERO) {
                Ok(tape) => {
                    (self.tape, self.clock) = (tape, LogClock::standing_at(Moment::ZERO));
                    pump.forget(Moment::ZERO);
                }
                Err(error) => tracing::warn!("cannot seek: {error}"),
            }
        }
    }

    fn wind(&mut self, pump: &mut Pump, position: Duration) {
        let target = Moment::ZERO + position;
        // Winding stops at the log's end even when it loops.
        let repeat = std::mem::take(&mut self.port.plan.repeat);
        let arrived = self.play(pump, BATCH, Some(target)) < BATCH;
        self.port.plan.repeat = repeat;
        if arrived {
            self.clock = LogClock::standing_at(target.min(self.tape.end).max(self.now()));
            if self.tape.next_time().is_none() {
                self.tape.advance(&mut self.port);
            }
            self.errand = Errand::None;
            pump.expire(self.now());
            pump.set_muted(false);
        }
    }
}

impl Driver for Replay {
    fn start(&self) -> Moment {
        Moment::ZERO
    }

    fn drive(mut self: Box<Self>, mut pump: Pump) -> anyhow::Result<()> {
        loop {
            let had_frames = self.tape.next_time().is_some();
            let has_more = self.work(&mut pump);
            if had_frames && self.tape.next_time().is_none() {
                tracing::info!("{} has ended; the bus is silent", self.port.plan.path.display());
            }
            let due = self.tape.next_time().into_iter().chain(pump.car.next_deadline()).min();
            pump.wait_for(if has_more {
                Some(Duration::ZERO)
            } else {
                due.and_then(|time| self.clock.until(time))
            })?;
            pump.serve(&mut *self);
        }
    }
}

impl Source for Replay {
    /// Never past a frame that is still to come: a slow machine must expire nothing early.
    fn now(&self) -> Moment {
        let now = self.clock.now();
        self.tape.next_time().map_or(now, |next| now.min(next))
    }

    fn transmit(&mut self, bus: usize, frame: &Frame) -> Result<(), String> {
        self.port.transmit(bus, frame)
    }

    fn adopt(&mut self, setup: &Setup) -> anyhow::Result<()> {
        self.port.adopt(setup)
    }

    fn release(&mut self) {
        self.held = false;
    }

    fn playback(&mut self) -> Option<&mut dyn Playback> {
        Some(self)
    }

    fn losses(&self) -> Losses {
        self.port.losses()
    }
}

impl Playback for Replay {
    fn state(&self) -> PlaybackState<'_> {
        let now = self.now();
        let origin = self.tape.origin_at(now);
        PlaybackState {
            file: &self.port.plan.path,
            origin,
            position: now.min(self.tape.end).since(origin),
            speed: self.port.plan.speed,
            paused: self.paused || self.held,
            busy: self.errand != Errand::None,
            ended: self.tape.next_time().is_none(),
        }
    }

    fn set_paused(&mut self, paused: bool) {
        (self.paused, self.held) = (paused, false);
    }

    fn set_speed(&mut self, speed: f64) {
        self.port.plan.speed = speed;
    }

    fn step(&mut self, frames: u32) {
        self.set_paused(true);
        self.errand = match self.errand {
            Errand::None => Errand::Step(frames),
            Errand::Step(waiting) => Errand::Step(waiting.saturating_add(frames)),
            seek => seek,
        };
    }

    fn seek(&mut self, position: Duration) {
        self.errand = Errand::Seek(position);
    }
}
