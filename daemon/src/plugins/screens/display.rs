//! `display.*`: the configured displays, and what they let this host do.

use serde::Deserialize;
use serde_json::{Value, json};

use super::shared::Screens;
use crate::bridge::{Bridge, Call, Handler, Outcome, Repeats, Reply, Rule, envelope};
use crate::setup::{Display, Role, Setup};

/// The event's name, and the kind of its subscriptions.
const CHANNEL: &str = "display";

/// Each capability, and the role of the display that it takes.
const CAPABILITIES: [(&str, Option<Role>); 10] = [
    ("display.read", None),
    ("pkg.read", None),
    ("pkg.launch.ivi", Some(Role::Ivi)),
    ("pkg.launch.passenger", Some(Role::Passenger)),
    ("pkg.launch.cluster.pixel", Some(Role::Cluster)),
    ("surface.write.ivi", Some(Role::Ivi)),
    ("surface.write.passenger", Some(Role::Passenger)),
    ("surface.write.cluster", Some(Role::Cluster)),
    ("cursor.write", Some(Role::Ivi)),
    ("gesture.dispatch", None),
];

pub(super) fn handlers(screens: &Screens) -> [(&'static str, Handler); 3] {
    [
        ("list", Handler::immediate(Rule::Anyone, list)),
        ("subscribe", screens.handler(Rule::Anyone, subscribe).repeats(Repeats::Subscription)),
        ("unsubscribe", Handler::immediate(Rule::Anyone, unsubscribe)),
    ]
}

/// The display of that role with the lowest id.
pub(super) fn with_role(setup: &Setup, role: Role) -> Option<&Display> {
    setup.config.displays.iter().filter(|display| display.role == role).min_by_key(|display| display.id)
}

pub(super) fn cursor_display(setup: &Setup) -> Option<&Display> {
    with_role(setup, Role::Ivi)
}

/// Display 0, or in a car that has none, the centre screen.
pub(super) fn default_id(setup: &Setup) -> u32 {
    find(setup, 0).or_else(|| with_role(setup, Role::Ivi)).map_or(0, |display| display.id)
}

pub(super) fn find(setup: &Setup, id: u32) -> Option<&Display> {
    setup.config.displays.iter().find(|display| display.id == id)
}

pub(super) fn capabilities(setup: &Setup) -> Vec<&'static str> {
    let is_true = |role: Option<Role>| role.is_none_or(|role| with_role(setup, role).is_some());
    CAPABILITIES.into_iter().filter(|(_, role)| is_true(*role)).map(|(name, _)| name).collect()
}

fn describe(setup: &Setup, display: &Display) -> Value {
    let is_default = display.id == default_id(setup);
    json!({
        "id": display.id,
        "name": display.name,
        "width": display.width,
        "height": display.height,
        "densityDpi": display.density_dpi,
        "isDefault": is_default,
        "isPresentation": !is_default,
        "isCluster": display.role == Role::Cluster,
        "role": display.role,
    })
}

fn describe_all(setup: &Setup) -> Value {
    setup.config.displays.iter().map(|display| describe(setup, display)).collect()
}

fn list(call: &Call) -> Outcome {
    let vehicle = json!({ "dilinkFamily": "unknown", "capabilities": capabilities(&call.setup) });
    Ok(Reply::new(&json!({ "displays": describe_all(&call.setup), "vehicle": vehicle })))
}

async fn subscribe(screens: Screens, call: Call) -> Outcome {
    let (id, is_new) = call.subscribe(CHANNEL)?;
    let reply = Reply::new(&json!({ "id": id }));
    if !is_new {
        return Ok(reply);
    }
    // The stage's setup is the one that the next changes will be told against.
    let displays = screens.read(|stage| describe_all(&stage.setup));
    let snapshot = json!({ "id": id, "type": "snapshot", "displays": displays });
    Ok(reply.followed_by(envelope::event(CHANNEL, &snapshot)))
}

fn unsubscribe(call: &Call) -> Outcome {
    #[derive(Deserialize)]
    struct Args {
        id: String,
    }
    let Args { id } = call.parse()?;
    call.session.subscriptions().close(CHANNEL, &id);
    Ok(Reply::done())
}

/// Tells subscribers what a reload did to the displays.
pub(super) fn announce_changes(bridge: &Bridge, old: &Setup, new: &Setup) {
    let removed = old.config.displays.iter().filter(|display| find(new, display.id).is_none());
    let removed = removed.map(|display| json!({ "type": "removed", "displayId": display.id }));
    let others = new.config.displays.iter().filter_map(|display| {
        let (was, is) = (find(old, display.id).map(|was| describe(old, was)), describe(new, display));
        let kind = if was.is_some() { "changed" } else { "added" };
        (was.as_ref() != Some(&is)).then(|| json!({ "type": kind, "displayId": display.id, "display": is }))
    });
    for mut change in removed.chain(others) {
        for session in bridge.sessions() {
            for id in session.subscriptions().ids(CHANNEL) {
                change["id"] = id.into();
                session.outbox.send(envelope::event(CHANNEL, &change));
            }
        }
    }
}
