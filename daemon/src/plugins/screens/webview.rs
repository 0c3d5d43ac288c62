//! The handlers of the page `/display/<id>`.
//!
//! The page asks for the next scene once it has drawn the last. So the one call acknowledges, and a
//! page that is slow skips to the newest scene rather than having them pile up.

use serde::Deserialize;
use serde_json::json;

use super::pkg;
use super::screen::{Refusal, Screen, WebView};
use super::shared::Screens;
use super::stage::Stage;
use crate::bridge::{Call, CallError, Handler, Outcome, Repeats, Reply, Rule};

pub(super) fn handlers(screens: &Screens) -> [(&'static str, Handler); 4] {
    [
        ("attach", screens.handler(Rule::TrustedHostPage, attach).repeats(Repeats::Rerun)),
        ("route", screens.handler(Rule::TrustedHostPage, route).repeats(Repeats::Rerun)),
        ("report", screens.handler(Rule::TrustedHostPage, report)),
        ("home", screens.handler(Rule::TrustedHostPage, home)),
    ]
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Attach {
    display_id: u32,
    #[serde(default)]
    drawn: u64,
}

/// Makes the caller the display's WebView, and answers once there is a scene newer than `drawn`.
/// The scene is null while a newer WebView has the display.
async fn attach(screens: Screens, call: Call) -> Outcome {
    let Attach { display_id, drawn } = call.parse()?;
    let session = &call.session;
    let join = |screen: &mut Screen| match screen.webviews.iter_mut().find(|it| it.session.id == session.id) {
        Some(known) => {
            known.drawn = drawn.min(screen.revision);
            known.drawn
        }
        // Its revision may be one of an earlier daemon's.
        None => {
            tracing::info!(display = display_id, "a WebView attached to display {display_id}");
            screen.webviews.push(WebView { session: session.clone(), drawn: 0 });
            0
        }
    };
    let drawn = screens.change(|stage| stage.screen_mut(display_id).map(join)).map_err(refused)?;
    screens.watch_session(session);

    let next_scene = screens.until(|stage| match stage.screen(display_id) {
        Ok(screen) => (screen.revision != drawn).then(|| {
            let scene = (screen.shown_by() == Some(session.id)).then_some(&screen.scene);
            Ok(Reply::new(&json!({ "revision": screen.revision, "scene": scene })))
        }),
        Err(why) => Some(Err(refused(why))),
    });
    tokio::select! {
        outcome = next_scene => outcome,
        () = session.closed() => Err(refused(Refusal::NoWebView)),
    }
}

#[derive(Deserialize)]
struct Frame {
    frame: String,
}

/// What to load in a frame. Scenes leave it out, as it may be megabytes long.
async fn route(screens: Screens, call: Call) -> Outcome {
    let Frame { frame } = call.parse()?;
    screens.read(|stage| {
        let found = stage.layers().find(|(_, layer)| layer.frame == frame);
        let (_, layer) = found.ok_or_else(|| refused(Refusal::Replaced))?;
        Ok(Reply::new(&layer.route.for_display(&call.bridge.app_origin(layer.app_id()))))
    })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Report {
    display_id: u32,
    /// A frame whose page is running.
    loaded: Option<String>,
    /// A gesture that has ended, and why it failed if it did.
    played: Option<String>,
    failure: Option<String>,
}

async fn report(screens: Screens, call: Call) -> Outcome {
    let Report { display_id, loaded, played, failure } = call.parse()?;
    let note = |stage: &mut Stage| {
        let screen = stage.screen_mut(display_id)?;
        if screen.shown_by() != Some(call.session.id) {
            return Err(Refusal::Replaced);
        }
        if let Some(layer) = screen.layers.iter_mut().find(|layer| Some(&layer.frame) == loaded.as_ref()) {
            (layer.is_loaded, layer.has_appeared) = (true, true);
        }
        if let Some(playing) = screen.playing.as_mut().filter(|playing| Some(&playing.id) == played.as_ref())
        {
            playing.outcome = Some(failure.map_or(Ok(()), Err));
        }
        Ok(Reply::done())
    };
    screens.change(note).map_err(refused)
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Home {
    display_id: u32,
    package_name: String,
}

/// Brings up the app that the integrator named in the page's address.
async fn home(screens: Screens, call: Call) -> Outcome {
    let Home { display_id, package_name } = call.parse()?;
    Ok(pkg::launch_reply(pkg::bring_up(&screens, &call.setup, &package_name, display_id).await))
}

fn refused(why: Refusal) -> CallError {
    CallError::new(format!("display/{}", why.code().replace('_', "-")), why).retryable()
}
