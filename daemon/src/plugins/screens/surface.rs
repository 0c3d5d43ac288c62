//! `surface.*`: pages of an app on a display. They last until destroyed, not only while their maker is open.

use std::fmt::Display;

use serde::Deserialize;
use serde_json::{Value, json};

use super::display::default_id;
use super::layer::{Kind, Layer};
use super::route::{MAX_ROUTE_BYTES, Route, RouteError};
use super::screen::Refusal;
use super::shared::Screens;
use super::stage::Stage;
use crate::bridge::{Call, CallError, Handler, Outcome, Repeats, Reply, Rule};
use crate::setup::App;

const MAX_SURFACES_PER_APP: usize = 16;

pub(super) fn handlers(screens: &Screens) -> [(&'static str, Handler); 4] {
    let rule = || Rule::Grant("surface".into());
    [
        ("create", screens.handler(rule(), create)),
        ("navigate", screens.handler(rule(), navigate)),
        ("destroy", screens.handler(rule(), destroy)),
        ("list", screens.handler(rule(), list).repeats(Repeats::Rerun)),
    ]
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Create {
    display_id: u32,
    route: Option<String>,
    /// For an admin on the Unix socket, who is no app.
    package_name: Option<String>,
}

async fn create(screens: Screens, call: Call) -> Outcome {
    let Create { display_id, route, package_name } = call.parse()?;
    let app = call.caller().app().or(package_name.as_deref()).and_then(|app| call.setup.apps.get(app));
    let app =
        app.ok_or_else(|| denied("only an installed app has pages; an admin names one in packageName"))?;
    let layer = Layer::new(Kind::Surface, app.clone(), parse_route(app, route.as_deref().unwrap_or("/"))?);
    let (frame, surface) = (layer.frame.clone(), describe(&call, display_id, &layer));

    screens.await_webview(display_id).await.map_err(|why| unavailable(&call, display_id, why))?;
    screens.change(|stage| add(stage, display_id, layer))?;
    if let Err(why) = screens.await_shown(display_id, &frame).await {
        screens.change(|stage| stage.remove_layers(|layer| layer.frame == frame));
        return Err(refused(why));
    }
    Ok(Reply::new(&surface))
}

fn add(stage: &mut Stage, display: u32, new: Layer) -> Result<(), CallError> {
    if stage.layers().filter(|(_, layer)| layer.is(Kind::Surface, new.app_id())).count()
        >= MAX_SURFACES_PER_APP
    {
        return Err(CallError::too_many(
            "surface/surface-denied",
            "surfaces for one app",
            MAX_SURFACES_PER_APP,
        ));
    }
    stage.screen_mut(display).map_err(refused)?.layers.push(new);
    Ok(())
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Navigate {
    surface_id: String,
    route: String,
}

async fn navigate(screens: Screens, call: Call) -> Outcome {
    let Navigate { surface_id, route: text } = call.parse()?;
    let is_it = |layer: &Layer| layer.id == surface_id && is_callers(&call, layer);
    let found = screens.read(|stage| {
        stage.layers().find(|(_, layer)| is_it(layer)).map(|(display, layer)| (display, layer.app.clone()))
    });
    let (display, app) = found.ok_or_else(|| denied("the app has no surface with that surfaceId"))?;
    let route = parse_route(&app, &text)?;

    screens.await_webview(display).await.map_err(|why| unavailable(&call, display, why))?;
    let loading =
        screens.change(|stage| stage.layer_mut(is_it).map(|layer| (layer.load(route), layer.frame.clone())));
    let (previous, frame) = loading.ok_or_else(|| refused(Refusal::Replaced))?;
    if let Err(why) = screens.await_shown(display, &frame).await {
        screens
            .change(|stage| stage.layer_mut(|layer| layer.frame == frame).map(|layer| layer.load(previous)));
        return Err(refused(why));
    }
    Ok(Reply::new(&json!({ "ok": true, "route": text })))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Destroy {
    surface_id: String,
}

async fn destroy(screens: Screens, call: Call) -> Outcome {
    let Destroy { surface_id } = call.parse()?;
    let is_it = |layer: &Layer| layer.id == surface_id && is_callers(&call, layer);
    let displays = screens.change(|stage| stage.remove_layers(is_it));
    Ok(Reply::new(&json!({ "ok": !displays.is_empty() && screens.await_cleared(&displays).await })))
}

async fn list(screens: Screens, call: Call) -> Outcome {
    let surfaces: Value = screens.read(|stage| {
        let own = stage.layers().filter(|(_, layer)| is_callers(&call, layer));
        own.map(|(display, layer)| describe(&call, display, layer)).collect()
    });
    Ok(Reply::new(&json!({ "surfaces": surfaces })))
}

/// An app knows only its own surfaces, and an admin all.
fn is_callers(call: &Call, layer: &Layer) -> bool {
    let caller = call.caller();
    let owns = caller.app() == Some(layer.app_id()) || caller.is_admin(&call.setup);
    owns && layer.kind == Kind::Surface && layer.has_appeared
}

fn describe(call: &Call, display: u32, layer: &Layer) -> Value {
    let path = if display == default_id(&call.setup) { "overlay" } else { "presentation" };
    json!({ "surfaceId": layer.id, "path": path, "displayId": display, "route": &*layer.route.text })
}

fn parse_route(app: &App, text: &str) -> Result<Route, CallError> {
    Route::new(app, text).map_err(|error| match error {
        RouteError::NotAPath => CallError::invalid_args("route", "must be a path inside the app"),
        RouteError::NoSuchFile => denied(format_args!("route: the app has no file at {text}")),
        RouteError::TooLong => {
            denied(format_args!("route: too long; with its query it may have {MAX_ROUTE_BYTES} bytes"))
        }
    })
}

fn denied(why: impl Display) -> CallError {
    CallError::new("surface/surface-denied", why)
}

/// The first thing that a newcomer meets, so it says what to do.
fn unavailable(call: &Call, display: u32, why: Refusal) -> CallError {
    let mut error = refused(why);
    if why == Refusal::NoWebView {
        error.message += &format!(": open http://127.0.0.1:{}/display/{display}", call.bridge.port);
    }
    error
}

/// The display may be there the next time.
fn refused(why: Refusal) -> CallError {
    denied(why).with_details(json!({ "reason": why.code() })).retryable()
}
