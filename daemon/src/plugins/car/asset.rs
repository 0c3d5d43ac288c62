//! `car.asset`: a file from the profile's `assets` folder, and from nowhere else.

use std::io;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Deserialize;
use serde_json::json;

use crate::bridge::envelope::to_json;
use crate::bridge::{Call, CallError, Outcome, Reply};
use crate::files::{self, PathError};

const MAX_ASSET_BYTES: usize = 30 << 20;

#[derive(Deserialize)]
struct Args {
    path: String,
}

pub(super) async fn asset(call: Call) -> Outcome {
    let Args { path } = call.parse()?;
    let _one_at_a_time = call.session.large_reply.lock().await;
    tokio::select! {
        biased;
        () = call.session.closed() => return Err(CallError::new("eximia/disconnected", "the caller has left").retryable()),
        () = call.session.outbox.room() => {}
    }
    let folder = call.setup.vehicle.identity.assets.clone();
    let reading = tokio::task::spawn_blocking(move || read(folder.as_deref(), &path));
    reading.await.map_err(|error| CallError::new("eximia/disconnected", error).retryable())?
}

fn read(folder: Option<&Path>, path: &str) -> Outcome {
    let refusal = |code: &'static str, why: &str| CallError::new(code, format_args!("{why}: {path:?}"));
    let found = match folder {
        Some(folder) => files::find_within(folder, path),
        None if files::stays_inside(path) => Err(PathError::NotFound),
        None => Err(PathError::Disallowed),
    };
    let file = found.map_err(|error| match error {
        PathError::Disallowed => refusal("car/disallowed-path", "not a path inside the assets folder"),
        PathError::NotFound => refusal("car/asset-not-found", "no such asset"),
    })?;
    let bytes = files::read_limited(&file, MAX_ASSET_BYTES).map_err(|error| match error.kind() {
        io::ErrorKind::FileTooLarge => refusal("car/asset-too-large", "larger than 30 MiB")
            .with_details(json!({ "max": MAX_ASSET_BYTES })),
        _ => refusal("car/asset-not-found", &error.to_string()),
    })?;
    let (path, kind, size) = (to_json(path), files::content_type(path), bytes.len());
    let mut json = format!(
        r#"{{"path":{path},"contentType":"{kind}","size":{size},"bytesEncoding":"base64","bytesBase64":""#
    );
    json.reserve_exact(size.div_ceil(3) * 4 + 2);
    STANDARD.encode_string(bytes, &mut json);
    Ok(Reply::from_json(json + r#""}"#))
}
