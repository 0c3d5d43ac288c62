//! Everything that the daemon reads from files. `run`, a reload and `check` all load it here.

mod address;
mod apps;
mod config;
pub(crate) mod config_file;
mod grant;
pub(crate) mod manifest;
mod review;
mod users;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use address::{DEFAULT_PORT, ListenAddress, split_authority};
use anyhow::{Context, bail};
use apps::Folder;
pub(crate) use apps::{App, AppFile, Apps};
use carhost_catalog::{Diagnostic, Vehicle};
pub(crate) use config::{AuthConfig, BridgeConfig, Config, Display, Role};
use config_file::{ConfigFile, MAX_CONFIG_BYTES};
pub(crate) use grant::{BUILT_IN_GRANTS, Grant};
pub(crate) use manifest::HOST_APP;
pub(crate) use review::suggestion;
use users::Users;

use crate::files::read_limited;

const MAX_TOKEN_BYTES: usize = 4096;
const DEMO_CONFIG: &str = include_str!("../../../examples/demo-car/carhost.toml");

/// What the command line says. It overrides the configuration file.
#[derive(Clone, Default)]
pub(crate) struct Flags {
    pub(crate) config: Option<PathBuf>,
    pub(crate) profile: Option<PathBuf>,
    pub(crate) dbcs: Vec<PathBuf>,
    pub(crate) listen: Option<ListenAddress>,
    pub(crate) socket: Option<PathBuf>,
    pub(crate) apps: Option<PathBuf>,
}

/// One consistent load of all files. A reload replaces it whole.
pub(crate) struct Setup {
    pub(crate) config: Config,
    pub(crate) vehicle: Arc<Vehicle>,
    pub(crate) apps: Apps,
    pub(crate) users: Users,
    /// What a client on another machine must show.
    pub(crate) token: Option<String>,
    warnings: Vec<Diagnostic>,
}

impl Setup {
    pub(crate) fn load(flags: &Flags) -> anyhow::Result<Self> {
        let (config, file) = read_config(flags)?;
        let vehicle = read_vehicle(flags, &config, &file)?;
        let folders = list_apps(flags, &config, &file)?;
        Self::assemble(config, &file, vehicle, folders)
    }

    /// The demo's configuration and apps, all from inside the binary.
    pub(crate) fn demo(flags: &Flags, vehicle: Vehicle) -> anyhow::Result<Self> {
        let (mut config, file) = ConfigFile::parse(Path::new("carhost.toml"), DEMO_CONFIG.as_bytes())?;
        flags.override_config(&mut config);
        if flags.apps.is_none() {
            return Self::assemble(config, &file, vehicle, Folder::examples());
        }
        config.apps.grants.clear();
        let folders = list_apps(flags, &config, &file)?;
        Self::assemble(config, &file, vehicle, folders)
    }

    fn assemble(
        mut config: Config,
        file: &ConfigFile,
        vehicle: Vehicle,
        apps: Vec<Folder>,
    ) -> anyhow::Result<Self> {
        if config.displays.is_empty() {
            config.displays.push(Display::default());
        }
        let mut warnings = Vec::new();
        let apps = apps::load(apps, &config.apps.overrides, &mut warnings);
        let users = Users::resolve(&config.bridge, file, &mut warnings);
        let token = read_token(&config, file)?;
        let mut setup = Self { config, vehicle: Arc::new(vehicle), apps, users, token, warnings };
        review::check_interfaces(&setup, file)?;
        setup.warnings.extend(review::doubts(&setup, file));
        Ok(setup)
    }

    pub(crate) fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.vehicle.warnings.iter().chain(&self.warnings)
    }

    /// What the integrator granted to an app.
    pub(crate) fn grants(&self, app: &str) -> &[Grant] {
        self.config.apps.grants.get(app).map_or(&[], Vec::as_slice)
    }
}

impl Flags {
    /// The vehicle alone, for the commands that serve nothing.
    pub(crate) fn load_vehicle(&self) -> anyhow::Result<Vehicle> {
        let (config, file) = read_config(self)?;
        read_vehicle(self, &config, &file)
    }

    fn override_config(&self, config: &mut Config) {
        config.profile = self.profile.clone().or(config.profile.take());
        config.bridge.listen = self.listen.unwrap_or(config.bridge.listen);
        config.bridge.socket = self.socket.clone().or(config.bridge.socket.take());
        config.apps.dir = self.apps.clone().or(config.apps.dir.take());
    }
}

fn read_config(flags: &Flags) -> anyhow::Result<(Config, ConfigFile)> {
    let (mut config, file) = match &flags.config {
        Some(path) => {
            let bytes = read_limited(path, MAX_CONFIG_BYTES).with_context(|| path.display().to_string())?;
            ConfigFile::parse(path, &bytes)?
        }
        None => Default::default(),
    };
    flags.override_config(&mut config);
    Ok((config, file))
}

fn read_vehicle(flags: &Flags, config: &Config, file: &ConfigFile) -> anyhow::Result<Vehicle> {
    // The loaders have lower limits of their own for what is not a DBC.
    let mut read = |path: &Path| read_limited(path, carhost_dbc::MAX_DBC_BYTES);
    if !flags.dbcs.is_empty() {
        return Ok(Vehicle::from_dbcs(&flags.dbcs, &mut read)?);
    }
    let Some(profile) = &config.profile else {
        bail!(file.problem(
            &[],
            r#"no vehicle: add profile = "FILE" above the first table, or pass --profile"#.into()
        ));
    };
    if let Err(error) = profile.metadata() {
        let message = format!("cannot read the profile {}: {error}", profile.display());
        return Err(blame(file, flags.profile.is_some(), &["profile"], message));
    }
    Ok(Vehicle::from_profile(profile, &mut read)?)
}

fn list_apps(flags: &Flags, config: &Config, file: &ConfigFile) -> anyhow::Result<Vec<Folder>> {
    let Some(dir) = &config.apps.dir else { return Ok(Vec::new()) };
    Folder::list(dir).map_err(|error| {
        let message = format!("cannot read the apps folder {}: {error}", dir.display());
        blame(file, flags.apps.is_some(), &["apps", "dir"], message)
    })
}

fn read_token(config: &Config, file: &ConfigFile) -> anyhow::Result<Option<String>> {
    let Some(path) = &config.bridge.token_file else {
        let address = config.bridge.listen.0;
        if address.ip().to_canonical().is_loopback() {
            return Ok(None);
        }
        bail!(
            "listening on {address} reaches beyond this machine: set token_file under [bridge] in a --config file"
        );
    };
    let problem =
        |cause: &str| file.problem(&["bridge", "token_file"], format!("{}: {cause}", path.display()));
    let bytes = read_limited(path, MAX_TOKEN_BYTES).map_err(|error| problem(&error.to_string()))?;
    let token = carhost_dbc::text::decode(&bytes).trim().to_owned();
    if token.is_empty() || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
        bail!(problem("the token must be one word of printable ASCII"));
    }
    Ok(Some(token))
}

/// An error about a setting, with the file's line unless a flag gave it.
fn blame(file: &ConfigFile, from_flag: bool, keys: &[&str], message: String) -> anyhow::Error {
    if from_flag { anyhow::Error::msg(message) } else { file.problem(keys, message).into() }
}
