//! Pause, step, seek and speed. They change what every app sees, so they need a trusted user.

use std::path::Path;
use std::sync::{Arc, Once, OnceLock};
use std::time::Duration;

use carhost_log::{LogReader, Timeline};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::bridge::{Call, CallError, Handler, Outcome, Reply, Rule};
use crate::pump::{Playback, PlaybackState};

#[derive(Clone, Copy, Serialize)]
pub(super) struct ReplayStatus {
    position: f64,
    /// Null until the file has been measured.
    length: Option<f64>,
    /// Null is `max`.
    speed: Option<f64>,
    paused: bool,
    busy: bool,
    ended: bool,
}

impl From<&PlaybackState<'_>> for ReplayStatus {
    fn from(&PlaybackState { position, speed, paused, busy, ended, .. }: &PlaybackState<'_>) -> Self {
        let speed = speed.is_finite().then_some(speed);
        Self { position: position.as_micros() as f64 / 1e6, length: None, speed, paused, busy, ended }
    }
}

impl ReplayStatus {
    pub(super) fn with_length(self, length: Option<Duration>) -> Self {
        Self { length: length.map(|length| length.as_secs_f64()), ..self }
    }
}

/// How long the replayed log lasts. Only reading all of it tells, so that waits for the first viewer.
pub(super) struct LogLength {
    started: Once,
    length: Arc<OnceLock<Duration>>,
}

impl Default for LogLength {
    fn default() -> Self {
        Self { started: Once::new(), length: Arc::default() }
    }
}

impl LogLength {
    pub(super) fn measure(&self, log: &Path) {
        let (log, length) = (log.to_owned(), self.length.clone());
        // A thread of its own: the runtime would wait for a blocking task before it let the daemon stop.
        let thread = std::thread::Builder::new().name("log-length".into());
        self.started.call_once(|| drop(thread.spawn(move || length_of(&log).map(|found| length.set(found)))));
    }

    pub(super) fn get(&self) -> Option<Duration> {
        self.length.get().copied()
    }
}

/// The replay itself reports whatever is wrong with the file.
fn length_of(log: &Path) -> Option<Duration> {
    let (mut reader, mut timeline, mut length) = (LogReader::open(log).ok()?, Timeline::default(), None);
    while let Ok(Some(entry)) = reader.next_entry() {
        length = Some(timeline.advance(entry.time));
    }
    length
}

type Order = Box<dyn FnOnce(&mut dyn Playback) + Send>;

#[derive(Deserialize)]
struct Pause {
    paused: bool,
}

#[derive(Deserialize)]
struct Step {
    frames: Option<std::num::NonZeroU32>,
}

#[derive(Deserialize)]
struct Seek {
    position: f64,
}

#[derive(Deserialize)]
struct Speed {
    speed: serde_json::Value,
}

pub(super) fn controls() -> [(&'static str, Handler); 4] {
    [("pause", control(pause)), ("step", control(step)), ("seek", control(seek)), ("speed", control(speed))]
}

fn control<Args: DeserializeOwned + 'static>(order: fn(Args) -> Result<Order, CallError>) -> Handler {
    Handler::new(Rule::TrustedHostPage, move |call| give(call.parse().and_then(order), call))
}

async fn give(order: Result<Order, CallError>, call: Call) -> Outcome {
    let order = order?;
    let given = call.bridge.pump.ask(|_, source| source.playback().map(order)).await?;
    given
        .map(|()| Reply::done())
        .ok_or_else(|| CallError::new("inspector/not-a-replay", "the source is no log file"))
}

fn pause(Pause { paused }: Pause) -> Result<Order, CallError> {
    Ok(Box::new(move |replay| replay.set_paused(paused)))
}

fn step(Step { frames }: Step) -> Result<Order, CallError> {
    Ok(Box::new(move |replay| replay.step(frames.map_or(1, u32::from))))
}

fn seek(Seek { position }: Seek) -> Result<Order, CallError> {
    if position < 0.0 {
        return Err(CallError::invalid_args("position", "must be seconds from the log's first frame"));
    }
    // Rounded, so that seeking to a frame's time as shown includes that frame. Far past any log's end, it stops there.
    let position = Duration::from_micros((position.min(u32::MAX.into()) * 1e6).round() as u64);
    Ok(Box::new(move |replay| replay.seek(position)))
}

fn speed(Speed { speed }: Speed) -> Result<Order, CallError> {
    let factor =
        if speed == "max" { Some(f64::INFINITY) } else { speed.as_f64().filter(|factor| *factor > 0.0) };
    let factor =
        factor.ok_or_else(|| CallError::invalid_args("speed", "must be a number above 0, or \"max\""))?;
    Ok(Box::new(move |replay| replay.set_speed(factor)))
}
