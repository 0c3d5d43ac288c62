//! The plugin `host`: what a page may ask about its surroundings, and what an admin may tell it.

mod status;

use std::sync::Arc;

use carhost_catalog::EVENT_NAMES;
use serde::Deserialize;
use serde_json::json;
pub(crate) use status::{BusCounts, Status};

use super::external;
use crate::VERSION;
use crate::bridge::{BRIDGE_VERSION, Bridge, Call, CallError, Handler, Outcome, Plugin, Reply, Rule};
use crate::setup::{App, HOST_APP};

/// The handlers that pages call without the plugin's name.
const BARE_HANDLERS: [&str; 3] = ["getContext", "capabilities", "ping"];

pub(super) fn install(bridge: &Bridge) {
    let status = async |call: Call| Ok(Reply::new(&Status::gather(&call.bridge).await?));
    let handlers = [
        ("getContext", Handler::immediate(Rule::Anyone, context)),
        ("capabilities", Handler::immediate(Rule::Anyone, capabilities)),
        ("ping", Handler::immediate(Rule::Anyone, |_| Ok(Reply::new(&json!({}))))),
        ("handlers", Handler::immediate(Rule::Anyone, handlers)),
        ("apps", Handler::immediate(Rule::Tools, apps)),
        ("status", Handler::new(Rule::Tools, status)),
        ("emit", Handler::immediate(Rule::Admin, emit)),
        ("register", external::register_handler()),
    ];
    bridge.registry.insert("host", Arc::new(Plugin::built_in("host", handlers)));
}

fn context(call: &Call) -> Outcome {
    let (context, app) = (&call.setup.config.context, call.caller().app_id());
    let installed_version = call.setup.apps.get(app).map_or("", |app| &app.manifest.version);
    Ok(Reply::new(&json!({
        "userId": context.user_id,
        "activeCarId": context.car_id,
        "locale": context.locale.as_str(),
        "isDark": context.dark,
        "appVersion": if app == HOST_APP { VERSION } else { installed_version },
        "appId": app,
    })))
}

fn capabilities(call: &Call) -> Outcome {
    let mut plugins = call.bridge.registry.plugins();
    plugins.retain(|plugin| plugin.name != "host" && plugin.actions_for_apps().next().is_some());
    plugins.sort_by_key(|plugin| !plugin.built_in);
    let families: Vec<_> = plugins.iter().map(|plugin| &plugin.name).collect();
    Ok(Reply::new(&json!({ "bridgeVersion": BRIDGE_VERSION, "families": families })))
}

fn handlers(call: &Call) -> Outcome {
    let mut names = Vec::from(BARE_HANDLERS.map(String::from));
    for plugin in call.bridge.registry.plugins().iter().filter(|plugin| plugin.name != "host") {
        names.extend(plugin.actions_for_apps().map(|action| format!("{}.{action}", plugin.name)));
    }
    Ok(Reply::new(&json!({ "handlers": names })))
}

fn apps(call: &Call) -> Outcome {
    let describe = |app: &Arc<App>| {
        let manifest = &app.manifest;
        json!({
            "id": manifest.id,
            "name": manifest.name(call.setup.config.context.locale.as_str()),
            "version": manifest.version,
            "url": format!("{}/", call.bridge.app_origin(&manifest.id)),
            "icon": app.icon().map(|_| format!("/__carhost/icon/{}", manifest.id)),
            "safeWhileDriving": manifest.safe_while_driving,
        })
    };
    Ok(Reply::new(&json!({ "apps": call.setup.apps.values().map(describe).collect::<Vec<_>>() })))
}

fn emit(call: &Call) -> Outcome {
    #[derive(Deserialize)]
    struct Args {
        event: String,
    }
    let Args { event } = call.parse()?;
    if !EVENT_NAMES.contains(&event.as_str()) {
        return Err(CallError::invalid_args(
            "event",
            format_args!("must be one of {}", EVENT_NAMES.join(", ")),
        ));
    }
    call.bridge.broadcast(&event, &call.args.get("data"));
    Ok(Reply::done())
}
