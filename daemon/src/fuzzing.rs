//! The daemon's parsers and what must hold of their results, for the targets in `fuzz/`.

use std::path::{Component, Path};

use serde_json::Value;

use crate::bridge::envelope::{self, Incoming};
use crate::setup::config_file::ConfigFile;
use crate::setup::manifest::Manifest;
use crate::setup::split_authority;
use crate::{files, http};

/// Whatever is sent back for an envelope is one line of JSON under the same id.
pub fn envelope(message: &[u8]) {
    let (id, reply) = match envelope::parse(message) {
        Err(_) => return,
        Ok(Incoming::Request(request)) => {
            (request.id.clone(), envelope::ok(&request.id, &envelope::to_json(&request.args)))
        }
        Ok(Incoming::Refused { id, error }) => (id.clone(), envelope::err(&id, &error)),
        Ok(Incoming::Answer(answer)) => {
            let _ = envelope::parse_bounded(answer.body);
            (answer.id.clone(), envelope::progress(&answer.id, answer.body))
        }
    };
    #[derive(serde::Deserialize)]
    struct Sent {
        id: Value,
    }
    assert!(!reply.contains(['\n', '\r']));
    assert!(serde_json::from_str::<Sent>(&reply).is_ok_and(|sent| sent.id == id), "{reply}");
}

/// Nothing of a manifest that goes into a header can break out of it.
pub fn manifest(bytes: &[u8]) {
    if let Ok(manifest) = Manifest::parse(Path::new("manifest.json"), bytes) {
        assert_is_one_word(&manifest.id);
        manifest.network.iter().for_each(|origin| assert_is_one_word(origin.as_str()));
    }
}

/// A configuration loads or is refused, and each of its grants covers itself.
pub fn configuration(bytes: &[u8]) {
    if let Ok((config, _)) = ConfigFile::parse(Path::new("carhost.toml"), bytes) {
        assert!(config.apps.grants.values().flatten().all(|grant| grant.covers(grant)));
    }
}

/// What comes in a request: a path stays below its folder, a host is one word, and a range lies in its file.
pub fn request(text: &str) {
    if files::stays_inside(text) {
        let joined = Path::new("/app").join(text);
        assert!(joined.starts_with("/app") && !joined.components().any(|part| part == Component::ParentDir));
    }
    split_authority(text).inspect(|(host, _)| assert_is_one_word(host));
    assert!(http::app_files::parse_range(text, 1000).is_none_or(|range| range.end <= 1000));
}

/// The script goes in once, and ahead of the page's own.
pub fn page(html: &[u8]) {
    let with_script = http::inject::with_script(html);
    assert_eq!(with_script.len() - html.len(), http::inject::with_script(b"").len());
    assert!(!html.starts_with(b"<script") || with_script.ends_with(html));
}

fn assert_is_one_word(text: &str) {
    assert!(text.bytes().all(|byte| byte.is_ascii_graphic() && !b";,'\"*".contains(&byte)), "{text:?}");
}
