//! `gesture.*`: a finger on the uppermost page of a display. `web/bridge/framed-touch.js` plays it there.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;
use tokio::sync::{Mutex, Semaphore};

use super::screen::{Refusal, Screen};
use super::shared::{ANSWER_TIME, Screens};
use super::stage::Stage;
use crate::bridge::{Call, CallError, Caller, Handler, Outcome, Reply, Rule, new_id};
use crate::clock;

const MAX_DURATION_MS: f64 = 60_000.0;
/// For one display, the one that is playing included.
const MAX_QUEUED: usize = 64;
const LONG_PRESS_MS: f64 = 800.0;
const SWIPE_MS: f64 = 300.0;

/// A display has one finger, so its gestures take turns.
pub(super) struct Queue {
    places: Semaphore,
    turn: Mutex<()>,
}

impl Default for Queue {
    fn default() -> Self {
        Self { places: Semaphore::new(MAX_QUEUED), turn: Mutex::default() }
    }
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
struct Stroke {
    from: [f64; 2],
    to: [f64; 2],
    duration_ms: f64,
}

/// The gesture that a display is asked to play.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Playing {
    pub(super) id: String,
    /// The page that the caller may touch. If another is on top by then, nothing is played.
    frame: String,
    #[serde(flatten)]
    stroke: Stroke,
    /// When the caller is told that it failed. A page that was stuck must not press the button after that.
    expires_at: u64,
    #[serde(skip)]
    pub(super) outcome: Option<Result<(), String>>,
}

/// The `reason` beside `dispatched: false`.
struct Reason(String);

impl From<Refusal> for Reason {
    fn from(why: Refusal) -> Self {
        why.code().into()
    }
}

impl From<&str> for Reason {
    fn from(code: &str) -> Self {
        Self(code.into())
    }
}

pub(super) fn handlers(screens: &Screens) -> [(&'static str, Handler); 3] {
    let rule = || Rule::Grant("gesture".into());
    [
        ("tap", screens.handler(rule(), tap)),
        ("longPress", screens.handler(rule(), long_press)),
        ("swipe", screens.handler(rule(), swipe)),
    ]
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Press {
    display_id: u32,
    x: f64,
    y: f64,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Swipe {
    display_id: u32,
    from_x: f64,
    from_y: f64,
    to_x: f64,
    to_y: f64,
}

async fn tap(screens: Screens, call: Call) -> Outcome {
    press(&screens, &call, 0.0).await
}

async fn long_press(screens: Screens, call: Call) -> Outcome {
    press(&screens, &call, duration_ms(&call, LONG_PRESS_MS)?).await
}

async fn press(screens: &Screens, call: &Call, duration_ms: f64) -> Outcome {
    let Press { display_id, x, y } = call.parse()?;
    reply(play(screens, call.caller(), display_id, Stroke { from: [x, y], to: [x, y], duration_ms }).await)
}

async fn swipe(screens: Screens, call: Call) -> Outcome {
    let Swipe { display_id, from_x, from_y, to_x, to_y } = call.parse()?;
    let stroke =
        Stroke { from: [from_x, from_y], to: [to_x, to_y], duration_ms: duration_ms(&call, SWIPE_MS)? };
    reply(play(&screens, call.caller(), display_id, stroke).await)
}

fn duration_ms(call: &Call, default: f64) -> Result<f64, CallError> {
    let Some(given) = call.args.get("durationMs").filter(|given| !given.is_null()) else {
        return Ok(default);
    };
    let wrong = || {
        CallError::invalid_args("durationMs", format_args!("must be a number from 0 to {MAX_DURATION_MS}"))
    };
    given.as_f64().filter(|ms| (0.0..=MAX_DURATION_MS).contains(ms)).ok_or_else(wrong)
}

fn reply(played: Result<(), Reason>) -> Outcome {
    Ok(Reply::new(&match played {
        Ok(()) => json!({ "dispatched": true }),
        Err(Reason(reason)) => json!({ "dispatched": false, "reason": reason }),
    }))
}

async fn play(screens: &Screens, caller: &Caller, display: u32, stroke: Stroke) -> Result<(), Reason> {
    let queue = screens.read(|stage| stage.screen(display).map(|screen| screen.gestures.clone()))?;
    let _place = queue.places.try_acquire().map_err(|_| "busy")?;
    screens.await_webview(display).await?;
    let _turn = queue.turn.lock().await;
    let top_has_loaded =
        |screen: &Screen| screen.layers.last().is_none_or(|top| top.is_loaded).then_some(Ok(()));
    screens.wait(display, ANSWER_TIME, top_has_loaded).await?;

    let limit = Duration::from_millis(stroke.duration_ms as u64) + ANSWER_TIME;
    screens.change(|stage| {
        let frame = target(stage, caller, display, stroke)?;
        let expires_at = clock::wall_millis() + limit.as_millis() as u64;
        stage.screen_mut(display)?.playing =
            Some(Playing { id: new_id(), frame, stroke, expires_at, outcome: None });
        Ok::<_, Reason>(())
    })?;
    let ended = |screen: &Screen| match &screen.playing {
        Some(playing) => playing.outcome.clone().map(Ok),
        None => Some(Err(Refusal::Replaced)),
    };
    let outcome = screens.wait(display, limit, ended).await;
    screens.change(|stage| stage.screen_mut(display).map(|screen| screen.playing = None))?;
    outcome?.map_err(Reason)
}

/// The frame that the stroke would touch, if the caller may touch it.
fn target(stage: &Stage, caller: &Caller, display: u32, stroke: Stroke) -> Result<String, Reason> {
    let Screen { display, layers, .. } = stage.screen(display)?;
    // Touchpads scale a fraction from 0 to 1, so the far edges count as inside.
    let is_inside = |[x, y]: [f64; 2]| {
        (0.0..=display.width.into()).contains(&x) && (0.0..=display.height.into()).contains(&y)
    };
    if !is_inside(stroke.from) || !is_inside(stroke.to) {
        return Err("out_of_bounds".into());
    }
    let top = layers.last().ok_or("nothing_shown")?;
    if !stage.setup.grants(top.app_id()).iter().all(|grant| caller.holds(grant, &stage.setup)) {
        return Err("target_has_other_grants".into());
    }
    if stage.driving && stage.is_lockable(display, top) {
        return Err("driving_lock".into());
    }
    Ok(top.frame.clone())
}
