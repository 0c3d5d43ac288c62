//! The installed mini-apps and their files. A bad app is reported and stops no other.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use carhost_catalog::Diagnostic;

use super::config::AppOverride;
use super::manifest::{MAX_MANIFEST_BYTES, Manifest};
use crate::embedded;
use crate::files::{self, PathError};

const MANIFEST: &str = "manifest.json";
/// Where `index.html` is looked for, in this order.
const WEB_ROOTS: [&str; 3] = ["", "dist/", "src/"];

pub(crate) type Apps = BTreeMap<String, Arc<App>>;

pub(crate) struct App {
    /// With the integrator's overrides applied.
    pub(crate) manifest: Manifest,
    folder: Folder,
    web_root: &'static str,
}

/// An app's folder.
pub(super) enum Folder {
    OnDisk(PathBuf),
    /// A path among the embedded example apps.
    Embedded(&'static str),
}

/// One file of an app.
pub(crate) enum AppFile {
    OnDisk(PathBuf),
    Embedded(&'static [u8]),
}

impl AppFile {
    pub(crate) fn read(&self, limit: usize) -> io::Result<Vec<u8>> {
        match self {
            Self::OnDisk(path) => files::read_limited(path, limit),
            Self::Embedded(bytes) => Ok(bytes.to_vec()),
        }
    }
}

impl Folder {
    /// The folders in `dir`, in the order of their names.
    pub(super) fn list(dir: &Path) -> io::Result<Vec<Self>> {
        let mut paths = dir.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        Ok(paths.into_iter().filter(|path| path.is_dir()).map(Self::OnDisk).collect())
    }

    pub(super) fn examples() -> Vec<Self> {
        let manifests = embedded::EXAMPLE_APPS.iter().filter_map(|(path, _)| path.strip_suffix(MANIFEST));
        manifests.map(Self::Embedded).collect()
    }

    fn path(&self) -> &Path {
        match self {
            Self::OnDisk(path) => path,
            Self::Embedded(path) => Path::new(path),
        }
    }

    fn find(&self, relative: &str) -> Result<AppFile, PathError> {
        match self {
            Self::OnDisk(folder) => files::find_within(folder, relative).map(AppFile::OnDisk),
            Self::Embedded(folder) => embedded::find(embedded::EXAMPLE_APPS, &format!("{folder}{relative}"))
                .map(AppFile::Embedded)
                .ok_or(PathError::NotFound),
        }
    }
}

impl App {
    /// The file that the app's origin serves at `path`, which is decoded and has no leading slash.
    pub(crate) fn file(&self, path: &str) -> Result<AppFile, PathError> {
        if !files::stays_inside(path) {
            return Err(PathError::Disallowed);
        }
        self.folder.find(&format!("{}{path}", self.web_root))
    }

    /// The manifest's icon and its media type. Apps give its path from their pages' folder or from their own.
    pub(crate) fn icon(&self) -> Option<(AppFile, &'static str)> {
        let path = self.manifest.icon.as_deref()?.trim_start_matches("./").trim_start_matches('/');
        let file = self.file(path).or_else(|_| self.folder.find(path)).ok()?;
        Some((file, files::content_type(path))).filter(|(_, kind)| kind.starts_with("image/"))
    }

    fn load(folder: Folder) -> Result<Option<Self>, Diagnostic> {
        let path = folder.path().join(MANIFEST);
        let problem = |message: &str| Diagnostic { file: path.clone(), line: None, message: message.into() };
        let bytes = match folder.find(MANIFEST) {
            Ok(file) => file.read(MAX_MANIFEST_BYTES).map_err(|error| problem(&error.to_string()))?,
            Err(PathError::NotFound) => return Ok(None),
            Err(PathError::Disallowed) => return Err(problem("a link that leads out of the app's folder")),
        };
        let manifest = Manifest::parse(&path, &bytes)?;
        let web_root = WEB_ROOTS.into_iter().find(|root| folder.find(&format!("{root}index.html")).is_ok());
        let web_root =
            web_root.ok_or_else(|| problem("there is no index.html beside it, in dist/ or in src/"))?;
        Ok(Some(Self { manifest, folder, web_root }))
    }
}

pub(super) fn load(
    folders: Vec<Folder>,
    overrides: &BTreeMap<String, AppOverride>,
    warnings: &mut Vec<Diagnostic>,
) -> Apps {
    let mut apps = Apps::new();
    for folder in folders {
        let loaded =
            App::load(folder).and_then(|app| app.map_or(Ok(()), |app| add(&mut apps, app, overrides)));
        if let Err(problem) = loaded {
            warnings.push(Diagnostic {
                message: format!("{}; the app is not served", problem.message),
                ..problem
            });
        }
    }
    apps
}

fn add(apps: &mut Apps, mut app: App, overrides: &BTreeMap<String, AppOverride>) -> Result<(), Diagnostic> {
    if let Some(word) = overrides.get(&app.manifest.id) {
        let manifest = &mut app.manifest;
        manifest.network = word.network.clone().unwrap_or(std::mem::take(&mut manifest.network));
        manifest.safe_while_driving = word.safe_while_driving.unwrap_or(manifest.safe_while_driving);
    }
    match apps.entry(app.manifest.id.clone()) {
        Entry::Vacant(free) => drop(free.insert(Arc::new(app))),
        Entry::Occupied(mut taken) => {
            // Grants go by id, so the folder that is named for the id keeps it against a copy or an impostor.
            let app = Arc::new(app);
            let loser = if app.folder.path().ends_with(taken.key()) { taken.insert(app) } else { app };
            let message =
                format!("the id {:?} belongs to {}", taken.key(), taken.get().folder.path().display());
            return Err(Diagnostic { file: loser.folder.path().join(MANIFEST), line: None, message });
        }
    }
    Ok(())
}
