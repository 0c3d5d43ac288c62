//! `today.track`: makes an app's analytics event into one line, within the app's allowance.

use std::collections::HashMap;
use std::sync::Mutex;

use serde::Serialize;
use serde_json::{Value, json};

use super::track_writer::TrackWriter;
use crate::bridge::{Call, CallError, envelope};
use crate::plugins::allowance::{Allowance, Rate};
use crate::{clock, lock};

const MAX_LINE_BYTES: usize = 64 << 10;
/// For each app: 500 events at once, and 20 a second.
const RATE: Rate = Rate { burst_bytes: 500 << 10, bytes_per_second: 20 << 10, min_bytes: 1 << 10 };

/// The page's own fields stay inside `parameters`, so it cannot pass for another app or car.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Event<'a> {
    ename: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    parameters: Option<&'a Value>,
    app_id: &'a str,
    app_version: &'a str,
    at: String,
    brand: &'a str,
    model: Option<&'a str>,
}

#[derive(Default)]
pub(super) struct Tracker {
    allowances: Mutex<HashMap<String, Allowance>>,
    writer: TrackWriter,
}

impl Tracker {
    pub(super) async fn track(&self, call: Call) -> Result<(), CallError> {
        let line = line(&call)?;
        if line.len() > MAX_LINE_BYTES {
            let error = CallError::new("today/event-too-large", format!("at most {MAX_LINE_BYTES} bytes"));
            return Err(error.with_details(json!({ "max": MAX_LINE_BYTES, "requested": line.len() })));
        }
        let app = call.caller().app_id().to_owned();
        if !lock(&self.allowances).entry(app).or_insert_with(|| Allowance::new(&RATE)).take(line.len()) {
            return Err(CallError::new("today/rate-limited", "this app tracks too much").retryable());
        }
        let file = call.setup.config.track.file.clone();
        // Its arguments may be far larger than the line.
        drop(call);
        self.writer.write(file, line).await;
        Ok(())
    }
}

fn line(call: &Call) -> Result<String, CallError> {
    let ename = call.args.get("ename").and_then(Value::as_str).filter(|ename| !ename.is_empty());
    let (app_id, car) = (call.caller().app_id(), &call.setup.vehicle.identity);
    Ok(envelope::to_json(&Event {
        ename: ename.ok_or_else(|| CallError::invalid_args("ename", "must be a string that is not empty"))?,
        parameters: call.args.get("parameters").filter(|parameters| !parameters.is_null()),
        app_id,
        app_version: call.setup.apps.get(app_id).map_or("", |app| &app.manifest.version),
        at: clock::iso_8601(clock::wall_millis()),
        brand: &car.brand,
        model: car.model_code.as_deref().or(car.model_display.as_deref()),
    }))
}
