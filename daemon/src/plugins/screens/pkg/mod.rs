//! `pkg.*`: the installed mini-apps as packages.

mod launch;

use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use launch::Operation;
pub(super) use launch::{bring_up, launch_reply};
use serde::Deserialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::display::default_id;
use super::shared::Screens;
use crate::bridge::{Call, CallError, Handler, Outcome, Repeats, Reply, Rule};
use crate::clock;
use crate::setup::App;

const MAX_ICON_BYTES: usize = 4 << 20;
const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const DEFAULT_WINDOW_MS: u64 = 24 * 60 * 60 * 1000;

pub(super) fn handlers(screens: &Screens) -> [(&'static str, Handler); 9] {
    let rule = || Rule::Grant("pkg".into());
    let placing = |moves, on_cluster| {
        screens.handler(rule(), move |screens, call| {
            launch::place(screens, call, Operation { moves, on_cluster })
        })
    };
    [
        ("list", Handler::new(rule(), |call| off_thread(call, list))),
        ("icon", Handler::new(rule(), |call| off_thread(call, icon)).repeats(Repeats::Rerun)),
        ("foreground", screens.handler(rule(), foreground)),
        ("usage", screens.handler(rule(), usage)),
        ("launch", placing(false, false)),
        ("move", placing(true, false)),
        ("launch_cluster", placing(false, true)),
        ("move_cluster", placing(true, true)),
        ("stop", screens.handler(rule(), launch::stop)),
    ]
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Package {
    package_name: String,
}

/// Runs a handler that reads files, one at a time for a connection.
async fn off_thread(call: Call, run: fn(&Call) -> Outcome) -> Outcome {
    let session = call.session.clone();
    let _turn = session.large_reply.lock().await;
    tokio::select! {
        () = session.outbox.room() => {}
        () = session.closed() => {}
    }
    let ended = tokio::task::spawn_blocking(move || run(&call)).await;
    ended.unwrap_or_else(|error| Err(CallError::new("eximia/disconnected", error).retryable()))
}

fn list(call: &Call) -> Outcome {
    // No mini-app is a system app, so a valid answer changes nothing.
    if call.args.get("includeSystem").is_some_and(|include| !include.is_boolean() && !include.is_null()) {
        return Err(CallError::invalid_args("includeSystem", "must be true or false"));
    }
    let describe = |app: &App| {
        let mut package = json!({
            "packageName": app.manifest.id,
            "label": app.manifest.name(call.setup.config.context.locale.as_str()),
            "versionName": app.manifest.version,
            "versionCode": version_code(&app.manifest.version),
            "isSystem": false,
        });
        if let Some(png) = png_icon(app) {
            package["iconHash"] =
                Sha256::digest(png).iter().map(|byte| format!("{byte:02x}")).collect::<String>().into();
        }
        package
    };
    let packages: Value = call.setup.apps.values().map(|app| describe(app)).collect();
    Ok(Reply::new(&json!({ "packages": packages })))
}

fn icon(call: &Call) -> Outcome {
    let Package { package_name } = call.parse()?;
    Ok(Reply::new(&match call.setup.apps.get(&package_name).and_then(|app| png_icon(app)) {
        Some(png) => json!({ "ok": true, "pngBase64": BASE64_STANDARD.encode(png), "pngEncoding": "base64" }),
        None => json!({ "ok": false }),
    }))
}

fn png_icon(app: &App) -> Option<Vec<u8>> {
    let (file, _) = app.icon()?;
    file.read(MAX_ICON_BYTES).ok().filter(|bytes| bytes.starts_with(PNG_SIGNATURE))
}

async fn foreground(screens: Screens, call: Call) -> Outcome {
    Ok(screens.read(|stage| {
        let app = stage.screen(default_id(&call.setup)).ok().and_then(|screen| screen.foreground());
        let app = app.map(|layer| layer.app_id());
        Reply::new(&json!({ "packageName": app, "activityClass": "", "atMillis": clock::wall_millis() }))
    }))
}

async fn usage(screens: Screens, call: Call) -> Outcome {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Args {
        window_ms: Option<u64>,
    }
    let window_ms = call.parse::<Args>()?.window_ms.unwrap_or(DEFAULT_WINDOW_MS);
    let rows: Value = screens.read(|stage| {
        let rows = stage.usage.rows(Duration::from_millis(window_ms), clock::now());
        rows.into_iter()
            .map(|row| {
                json!({
                    "packageName": row.app,
                    "totalTimeInForegroundMs": row.total.as_millis() as u64,
                    "lastTimeUsedMs": clock::since_1970().saturating_sub(row.since_last_use).as_millis() as u64,
                })
            })
            .collect()
    });
    Ok(Reply::new(&json!({ "rows": rows, "windowMs": window_ms })))
}

/// Major, minor and patch of a version such as `2`, `v2.1` or `2.1.0-beta`.
fn version_parts(version: &str) -> Option<[u32; 3]> {
    let numbers = version.trim().trim_start_matches('v').split(['-', '+']).next()?;
    let mut parts = [0; 3];
    for (part, number) in parts.iter_mut().zip(numbers.split('.')) {
        *part = number.parse().ok()?;
    }
    Some(parts)
}

/// A number that grows with the version, as Android's does.
fn version_code(version: &str) -> u64 {
    let [major, minor, patch] = version_parts(version).unwrap_or_default().map(u64::from);
    major * 1_000_000 + minor.min(999) * 1000 + patch.min(999)
}

#[cfg(test)]
mod tests {
    #[test]
    fn version_codes_follow_versions() {
        let cases = [
            ("0.10.2", 10_002),
            ("2", 2_000_000),
            ("v1.2", 1_002_000),
            ("1.0.3-rc.1", 1_000_003),
            ("new", 0),
        ];
        for (version, code) in cases {
            assert_eq!(super::version_code(version), code, "{version}");
        }
    }
}
