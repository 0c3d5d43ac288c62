//! A mini-app's `manifest.json`. Keys that the host has no use for are ignored.

use std::collections::BTreeMap;
use std::path::Path;

use carhost_catalog::Diagnostic;
use serde::Deserialize;

use super::address::WebOrigin;

pub(super) const MAX_MANIFEST_BYTES: usize = 1 << 20;
/// Each origin goes into a header of every response.
const MAX_NETWORK_ORIGINS: usize = 64;
/// The id of the host's own pages.
pub(crate) const HOST_APP: &str = "host";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an object")]
struct Written {
    id: AppId,
    name: Names,
    version: String,
    icon: Option<String>,
    network: Option<Network>,
    safe_while_driving: Option<bool>,
    requires: Option<Requires>,
}

pub(crate) struct Manifest {
    pub(crate) id: String,
    names: BTreeMap<String, String>,
    pub(crate) version: String,
    pub(crate) icon: Option<String>,
    pub(crate) network: Vec<WebOrigin>,
    pub(crate) safe_while_driving: bool,
    pub(crate) requires: Requires,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", expecting = "an object")]
pub(crate) struct Requires {
    pub(crate) min_bridge: Option<String>,
    pub(crate) vehicle_capabilities: Vec<String>,
}

impl Manifest {
    pub(crate) fn parse(path: &Path, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let text = carhost_dbc::text::decode(bytes);
        let problem = |field: String, error: serde_json::Error| {
            let cause = error.to_string();
            let cause = cause.rsplit_once(" at line ").map_or(cause.as_str(), |(cause, _)| cause);
            let message = match (error.is_data(), field.as_str()) {
                (false, _) => format!("not JSON: {cause}"),
                (true, ".") => cause.into(),
                (true, _) => format!("{field}: {cause}"),
            };
            Diagnostic { file: path.into(), line: Some(error.line().max(1)), message }
        };
        let mut json = serde_json::Deserializer::from_str(&text);
        let written: Written = serde_path_to_error::deserialize(&mut json)
            .map_err(|error| problem(error.path().to_string(), error.into_inner()))?;
        json.end().map_err(|error| problem(String::new(), error))?;
        Ok(Self {
            id: written.id.0,
            names: written.name.0,
            version: written.version,
            icon: written.icon,
            network: written.network.map_or_else(Vec::new, |network| network.0),
            safe_while_driving: written.safe_while_driving.unwrap_or(false),
            requires: written.requires.unwrap_or_default(),
        })
    }

    /// The app's name in `locale`, else in English, else in any language that it has.
    pub(crate) fn name(&self, locale: &str) -> &str {
        let name = self.names.get(locale).or_else(|| self.names.get("en"));
        name.or_else(|| self.names.values().next()).unwrap_or(&self.id)
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct AppId(String);

impl TryFrom<String> for AppId {
    type Error = String;

    fn try_from(id: String) -> Result<Self, String> {
        let is_plain = id.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-'));
        if !is_plain || !(2..=64).contains(&id.len()) || id.starts_with(['_', '-']) {
            return Err(format!("{id:?} does not match [a-z0-9][a-z0-9_-]{{1,63}}"));
        }
        if id == HOST_APP { Err(format!("{id:?} is the id of the host's own pages")) } else { Ok(Self(id)) }
    }
}

#[derive(Deserialize)]
#[serde(try_from = "BTreeMap<String, String>")]
struct Names(BTreeMap<String, String>);

impl TryFrom<BTreeMap<String, String>> for Names {
    type Error = &'static str;

    fn try_from(names: BTreeMap<String, String>) -> Result<Self, Self::Error> {
        if names.is_empty() { Err(r#"needs a text, such as {"en": "Weather"}"#) } else { Ok(Self(names)) }
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<WebOrigin>")]
struct Network(Vec<WebOrigin>);

impl TryFrom<Vec<WebOrigin>> for Network {
    type Error = String;

    fn try_from(origins: Vec<WebOrigin>) -> Result<Self, String> {
        match origins.iter().find(|origin| !origin.is_https()) {
            Some(origin) => Err(format!("{:?} is not https", origin.as_str())),
            None if origins.len() > MAX_NETWORK_ORIGINS => {
                Err(format!("more than {MAX_NETWORK_ORIGINS} origins"))
            }
            None => Ok(Self(origins)),
        }
    }
}
