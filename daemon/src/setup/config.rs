//! The configuration file as it is written. Unknown keys are errors.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::address::{ListenAddress, WebOrigin};
use super::grant::Grant;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Config {
    pub(crate) profile: Option<PathBuf>,
    /// Bus name to CAN interface, where they differ.
    pub(crate) interfaces: BTreeMap<String, String>,
    pub(crate) bridge: BridgeConfig,
    pub(crate) context: ContextConfig,
    pub(crate) apps: AppsConfig,
    pub(crate) commands: CommandsConfig,
    #[serde(rename = "display")]
    pub(crate) displays: Vec<Display>,
    pub(crate) auth: AuthConfig,
    pub(crate) track: TrackConfig,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct BridgeConfig {
    pub(crate) listen: ListenAddress,
    pub(crate) socket: Option<PathBuf>,
    pub(crate) allow_origins: Vec<WebOrigin>,
    pub(crate) webview_users: Vec<User>,
    pub(crate) admin_users: Vec<User>,
    pub(crate) token_file: Option<PathBuf>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a user's name or number")]
pub(crate) enum User {
    Id(u32),
    Name(String),
}

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ContextConfig {
    pub(crate) locale: Locale,
    pub(crate) dark: bool,
    pub(crate) user_id: String,
    pub(crate) car_id: String,
}

impl Default for ContextConfig {
    fn default() -> Self {
        Self { locale: Locale::En, dark: true, user_id: String::new(), car_id: String::new() }
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Locale {
    En,
    Ar,
}

impl Locale {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::En => "en",
            Self::Ar => "ar",
        }
    }
}

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AppsConfig {
    pub(crate) dir: Option<PathBuf>,
    pub(crate) driving_lock: bool,
    pub(crate) grants: BTreeMap<String, Vec<Grant>>,
    pub(crate) overrides: BTreeMap<String, AppOverride>,
}

impl Default for AppsConfig {
    fn default() -> Self {
        Self { dir: None, driving_lock: true, grants: BTreeMap::new(), overrides: BTreeMap::new() }
    }
}

/// The integrator's word over a manifest's.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct AppOverride {
    pub(crate) network: Option<Vec<WebOrigin>>,
    pub(crate) safe_while_driving: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CommandsConfig {
    pub(crate) enabled: bool,
}

/// One screen of the car.
#[derive(Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Display {
    pub(crate) id: u32,
    #[serde(default)]
    pub(crate) name: String,
    #[serde(default)]
    pub(crate) role: Role,
    #[serde(default = "number::<1920>")]
    pub(crate) width: u32,
    #[serde(default = "number::<1080>")]
    pub(crate) height: u32,
    #[serde(default = "number::<160>")]
    pub(crate) density_dpi: u32,
}

impl Default for Display {
    fn default() -> Self {
        Self { id: 0, name: "Centre".into(), role: Role::Ivi, width: 1920, height: 1080, density_dpi: 160 }
    }
}

fn number<const VALUE: u32>() -> u32 {
    VALUE
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    #[default]
    Ivi,
    Passenger,
    Cluster,
}

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AuthConfig {
    /// The token helper and its arguments. Empty when there is none.
    pub(crate) command: Vec<String>,
    pub(crate) timeout_ms: u64,
}

impl Default for AuthConfig {
    fn default() -> Self {
        Self { command: Vec::new(), timeout_ms: 10_000 }
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TrackConfig {
    pub(crate) file: Option<PathBuf>,
}
