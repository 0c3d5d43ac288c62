//! Reads the configuration file, and finds the line of any key in it for an error.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use carhost_catalog::{Diagnostic, TomlFile};
use toml::de::{DeTable, DeValue};

use super::config::{Config, Display};

pub(super) const MAX_CONFIG_BYTES: usize = 1 << 20;
const MAX_DISPLAY_PIXELS: u32 = 16_384;

/// The text behind a [`Config`]. Empty when the daemon was started without one.
#[derive(Default)]
pub(crate) struct ConfigFile {
    path: PathBuf,
    text: String,
}

impl ConfigFile {
    /// The configuration, with its paths resolved against the file's folder.
    pub(crate) fn parse(path: &Path, bytes: &[u8]) -> Result<(Config, Self), Diagnostic> {
        let mut config: Config = TomlFile::new(path, bytes).parse()?;
        let file = Self { path: path.into(), text: carhost_dbc::text::decode(bytes).into_owned() };
        file.check_displays(&mut config.displays)?;
        if config.auth.timeout_ms == 0 {
            return Err(file.problem(&["auth", "timeout_ms"], "timeout_ms must be above 0".into()));
        }
        resolve_paths(&mut config, path.parent().unwrap_or(Path::new("")));
        Ok((config, file))
    }

    /// A problem with the value at `keys`. A key that is a number picks an element of an array.
    pub(super) fn problem(&self, keys: &[&str], message: String) -> Diagnostic {
        Diagnostic { file: self.path.clone(), line: self.line_of(keys), message }
    }

    fn line_of(&self, keys: &[&str]) -> Option<usize> {
        let root = DeValue::Table(DeTable::parse(&self.text).ok()?.into_inner());
        let (mut value, mut offset) = (&root, None);
        for key in keys {
            let element = || value.get(key.parse::<usize>().ok()?);
            let Some(found) = value.get(*key).or_else(element) else { break };
            (value, offset) = (found.get_ref(), Some(found.span().start));
        }
        Some(1 + self.text.get(..offset?)?.matches('\n').count())
    }

    fn check_displays(&self, displays: &mut [Display]) -> Result<(), Diagnostic> {
        let mut ids = HashSet::new();
        for (index, display) in displays.iter_mut().enumerate() {
            let problem = |key, message| Err(self.problem(&["display", &index.to_string(), key], message));
            if !ids.insert(display.id) {
                return problem("id", format!("two displays have the id {}", display.id));
            }
            let sizes =
                [("width", display.width), ("height", display.height), ("density_dpi", display.density_dpi)];
            if let Some((key, _)) = sizes.iter().find(|size| !(1..=MAX_DISPLAY_PIXELS).contains(&size.1)) {
                return problem(key, format!("{key} must be from 1 to {MAX_DISPLAY_PIXELS}"));
            }
            if display.name.is_empty() {
                display.name = format!("Display {}", display.id);
            }
        }
        Ok(())
    }
}

fn resolve_paths(config: &mut Config, folder: &Path) {
    let Config { profile, bridge, apps, track, auth, .. } = config;
    for path in [profile, &mut bridge.socket, &mut bridge.token_file, &mut apps.dir, &mut track.file] {
        *path = path.take().map(|path| folder.join(path));
    }
    // A bare program name is looked up in PATH, as a shell would.
    if let Some(program) = auth.command.first_mut().filter(|program| program.contains('/')) {
        *program = folder.join(&program).to_string_lossy().into_owned();
    }
}
