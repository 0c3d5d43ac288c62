//! Holds the configuration against the vehicle and the apps that it speaks of.

use std::path::Path;

use carhost_catalog::{Diagnostic, nearest};

use super::Setup;
use super::config_file::ConfigFile;
use super::grant::{BUILT_IN_GRANTS, Grant};
use super::manifest::HOST_APP;

/// `; did you mean "x"?`, or nothing if no spelling comes close.
pub(crate) fn suggestion<'a>(word: &str, among: impl IntoIterator<Item = &'a str>) -> String {
    nearest(word, among).map_or_else(String::new, |near| format!("; did you mean {near:?}?"))
}

pub(super) fn check_interfaces(setup: &Setup, file: &ConfigFile) -> Result<(), Diagnostic> {
    let buses = || setup.vehicle.buses.iter().map(|bus| bus.name.as_str());
    match setup.config.interfaces.keys().find(|name| !buses().any(|bus| bus == *name)) {
        Some(name) => {
            let message = format!("the profile has no bus {name:?}{}", suggestion(name, buses()));
            Err(file.problem(&["interfaces", name], message))
        }
        None => Ok(()),
    }
}

/// What is most likely a slip, but may be meant: an app or a plugin can be installed later.
pub(super) fn doubts(setup: &Setup, file: &ConfigFile) -> Vec<Diagnostic> {
    let config = &setup.config.apps;
    let mut doubts = Vec::new();
    let installed = || setup.apps.keys().map(String::as_str).chain([HOST_APP]);
    let mentioned = config.grants.keys().map(|id| ("grants", id));
    for (table, id) in mentioned.chain(config.overrides.keys().map(|id| ("overrides", id))) {
        if !installed().any(|known| known == id) {
            let message = format!("no app {id:?} is installed{}", suggestion(id, installed()));
            doubts.push(file.problem(&["apps", table, id], message));
        }
    }
    for (id, grants) in &config.grants {
        let messages = grants.iter().filter_map(|grant| doubt_grant(grant, setup));
        doubts.extend(messages.map(|message| file.problem(&["apps", "grants", id], message)));
    }
    doubts.extend(doubt_paths(setup, file));
    doubts
}

fn doubt_paths(setup: &Setup, file: &ConfigFile) -> impl Iterator<Item = Diagnostic> {
    let config = &setup.config;
    let about =
        |path: &Path, message: &str| Diagnostic { file: path.into(), line: None, message: message.into() };
    let assets = setup.vehicle.identity.assets.as_ref().filter(|folder| !folder.is_dir());
    let one_app =
        config.apps.dir.as_ref().filter(|dir| setup.apps.is_empty() && dir.join("manifest.json").exists());
    let helper =
        config.auth.command.first().filter(|program| program.contains('/') && !Path::new(program).exists());
    let track_folder = config.track.file.as_deref().and_then(Path::parent);
    let track_folder = track_folder.filter(|folder| *folder != Path::new("") && !folder.is_dir());
    let doubts = [
        assets.map(|folder| about(folder, "the profile's assets folder does not exist")),
        one_app.map(|dir| about(dir, "this is one app's own folder; name the folder that holds it")),
        helper.map(|program| file.problem(&["auth", "command"], format!("{program} does not exist"))),
        track_folder
            .map(|folder| file.problem(&["track", "file"], format!("{} is no folder", folder.display()))),
    ];
    doubts.into_iter().flatten()
}

fn doubt_grant(grant: &Grant, setup: &Setup) -> Option<String> {
    match grant {
        Grant::Named(name) => nearest(name, BUILT_IN_GRANTS)
            .filter(|near| near != name && !BUILT_IN_GRANTS.contains(&name.as_str()))
            .map(|near| format!("{name:?} is taken for a plugin's name; did you mean {near:?}?")),
        Grant::Command(pattern) => {
            let actions = || setup.vehicle.actions.iter().map(|action| action.id.as_str());
            let is_idle = pattern != "*" && !actions().any(|id| grant.covers(&Grant::Command(id.into())));
            is_idle.then(|| {
                format!("no action of the profile matches {pattern:?}{}", suggestion(pattern, actions()))
            })
        }
    }
}
