//! Launching, moving and stopping an app. It runs on one display at a time.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;

use super::super::display::{self, capabilities};
use super::super::layer::{Kind, Layer};
use super::super::route::Route;
use super::super::screen::{Refusal, Screen};
use super::super::shared::Screens;
use super::{Package, version_parts};
use crate::bridge::{BRIDGE_VERSION, Call, Outcome, Reply};
use crate::setup::{App, Role, Setup};

/// Launchers know these words from i99dash.
const NOT_RUNNING: &str = "package not running";
const NOT_INSTALLED: &str = "package not installed";

/// The display that it happened on, or the `error` of a denial.
type Launched = Result<u32, String>;

/// Which of `launch`, `move`, `launch_cluster` and `move_cluster` was called.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub(super) moves: bool,
    pub(super) on_cluster: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Place {
    package_name: String,
    display_id: Option<u32>,
    target_role: Option<Role>,
}

pub(super) async fn place(screens: Screens, call: Call, operation: Operation) -> Outcome {
    let place: Place = call.parse()?;
    let app = &place.package_name;
    let is_running = screens.read(|stage| stage.layers().any(|(_, layer)| layer.is(Kind::Launched, app)));
    Ok(launch_reply(match choose_display(&call.setup, &place, operation) {
        Ok(_) if operation.moves && !is_running => Err(NOT_RUNNING.into()),
        Ok(display) => bring_up(&screens, &call.setup, app, display).await,
        denied => denied,
    }))
}

fn choose_display(setup: &Setup, place: &Place, operation: Operation) -> Launched {
    let display =
        match (place.display_id, place.target_role.or(operation.on_cluster.then_some(Role::Cluster))) {
            (None, Some(role)) => display::with_role(setup, role),
            (id, _) => display::find(setup, id.unwrap_or_else(|| display::default_id(setup))),
        };
    let display = display.ok_or_else(|| denial(Refusal::UnknownDisplay))?;
    match (display.role, operation.on_cluster) {
        (Role::Cluster, false) => Err("role:requires_cluster_op".into()),
        (Role::Ivi, true) => Err("role:expected_cluster_got_ivi".into()),
        (Role::Passenger, true) => Err("role:expected_cluster_got_passenger".into()),
        _ => Ok(display.id),
    }
}

/// Puts an app on top of a display. It leaves the one it was on only when it runs on the new one.
pub(in super::super) async fn bring_up(screens: &Screens, setup: &Setup, id: &str, display: u32) -> Launched {
    let app = setup.apps.get(id).ok_or(NOT_INSTALLED)?;
    check_requirements(app, setup)?;
    screens.await_webview(display).await.map_err(denial)?;
    let frame =
        screens.change(|stage| stage.screen_mut(display).map(|screen| raise(screen, app))).map_err(denial)?;
    if let Err(why) = screens.await_shown(display, &frame).await {
        screens.change(|stage| stage.remove_layers(|layer| layer.frame == frame && !layer.has_appeared));
        return Err(denial(why));
    }
    let left = screens
        .change(|stage| stage.remove_layers(|layer| layer.is(Kind::Launched, id) && layer.frame != frame));
    screens.await_cleared(&left).await;
    Ok(display)
}

/// Gives the app's frame. An app that already runs on this display keeps its page.
fn raise(screen: &mut Screen, app: &Arc<App>) -> String {
    let layer = match screen.layers.iter().position(|layer| layer.is(Kind::Launched, &app.manifest.id)) {
        Some(at) => screen.layers.remove(at),
        None => Layer::new(Kind::Launched, app.clone(), Route::root()),
    };
    let frame = layer.frame.clone();
    screen.layers.push(layer);
    frame
}

fn check_requirements(app: &App, setup: &Setup) -> Result<(), String> {
    let (requires, present) = (&app.manifest.requires, capabilities(setup));
    // A version that cannot be read is not known to be met.
    let is_met = |needed: &str| {
        version_parts(needed).is_some_and(|needed| Some(needed) <= version_parts(BRIDGE_VERSION))
    };
    if let Some(needed) = requires.min_bridge.as_ref().filter(|needed| !is_met(needed)) {
        return Err(format!("requires:minBridge {needed}"));
    }
    let missing = requires.vehicle_capabilities.iter().find(|needed| !present.contains(&needed.as_str()));
    missing.map_or(Ok(()), |missing| Err(format!("requires:{missing}")))
}

/// Takes everything of an app off the displays, its surfaces too.
pub(super) async fn stop(screens: Screens, call: Call) -> Outcome {
    let Package { package_name } = call.parse()?;
    let left = screens.change(|stage| stage.remove_layers(|layer| layer.app_id() == package_name));
    Ok(launch_reply(match left.first() {
        Some(display) if screens.await_cleared(&left).await => Ok(*display),
        Some(_) => Err(denial(Refusal::NoAnswer)),
        None if call.setup.apps.contains_key(&package_name) => Err(NOT_RUNNING.into()),
        None => Err(NOT_INSTALLED.into()),
    }))
}

pub(in super::super) fn launch_reply(launched: Launched) -> Reply {
    Reply::new(&match launched {
        Ok(0) => json!({ "ok": true, "path": "intent-launch" }),
        Ok(_) => json!({ "ok": true, "path": "am-start" }),
        Err(error) => json!({ "ok": false, "path": "denied", "error": error }),
    })
}

fn denial(why: Refusal) -> String {
    format!("display:{}", why.code())
}
