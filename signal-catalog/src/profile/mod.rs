//! Loads a vehicle: from a profile, with a file here for each of its tables, or from DBCs alone.

mod actions;
mod bare_dbcs;
mod buses;
mod directory;
mod frames;
mod map;
mod schema;
mod signals;

use std::io;
use std::path::Path;

use directory::Directory;
use schema::{Profile, Source, Table, Text, VehicleTable};
use toml::Spanned;

use crate::expression::{self, Expression, Operand};
use crate::plan::{Argument, Formula, PlanBuilder, Timeout};
use crate::spelling::{hint, nearest};
use crate::{Bus, Diagnostic, Identity, TomlFile, Vehicle};

/// The largest profile. One that maps the whole catalog has about 30 kB.
pub const MAX_PROFILE_BYTES: usize = 1 << 20;

/// The lifecycle events that pages know.
pub const EVENT_NAMES: [&str; 9] = [
    "resume",
    "pause",
    "online",
    "offline",
    "keyboardShow",
    "keyboardHide",
    "backbutton",
    "deeplink",
    "notification",
];

type ReadFile<'a> = &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>;

impl Vehicle {
    /// Loads a profile and the DBCs that it names. `read` gives a file's bytes.
    pub fn from_profile(path: &Path, read: ReadFile<'_>) -> Result<Self, Diagnostic> {
        let file = read_profile(path, read)?;
        let profile: Profile = file.parse()?;
        let mut dbc_warnings = Vec::new();
        let buses = buses::load(&file, profile.bus, read, &mut dbc_warnings)?;

        let (directory, plan) = (Directory::new(&buses), PlanBuilder::new(&buses));
        let mut compiler = Compiler { file: &file, buses: &buses, directory, plan, warnings: Vec::new() };
        compiler.frames(profile.frames)?;
        let mut names = compiler.signals(profile.signals)?;
        let events = compiler.events(profile.events)?;
        let actions = compiler.actions(profile.actions, &mut names)?;
        // A real DBC has flaws in messages that the profile never touches, and those must not fail
        // `--strict`.
        dbc_warnings
            .retain(|warning| warning.message.is_none_or(|message| compiler.plan.is_watched(message)));
        let warnings =
            dbc_warnings.into_iter().map(|warning| warning.diagnostic).chain(compiler.warnings).collect();
        let plan = compiler.plan.finish();

        let mut vehicle = Self::new(buses, names, plan, warnings);
        vehicle.has_profile = true;
        vehicle.identity = identity(&file, profile.vehicle);
        vehicle.actions = actions;
        vehicle.events = events;
        Ok(vehicle)
    }
}

fn read_profile(path: &Path, read: ReadFile<'_>) -> Result<TomlFile, Diagnostic> {
    let problem = |message| Diagnostic { file: path.into(), line: None, message };
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dbc")) {
        return Err(problem("this is a DBC, not a profile; pass it with --dbc".into()));
    }
    let bytes = read(path).map_err(|error| problem(format!("cannot read the profile: {error}")))?;
    if bytes.len() > MAX_PROFILE_BYTES {
        return Err(problem(format!("the profile is larger than the limit of {MAX_PROFILE_BYTES} bytes")));
    }
    Ok(TomlFile::new(path, &bytes))
}

fn identity(file: &TomlFile, table: VehicleTable) -> Identity {
    let VehicleTable { brand, model_code, model_display, model_asset, assets, clips, variants } = table;
    let assets = assets.map(|folder| file.resolve(&folder));
    Identity { brand, model_code, model_display, model_asset, assets, clips, variants }
}

/// Turns the profile's tables into a plan.
struct Compiler<'a> {
    file: &'a TomlFile,
    buses: &'a [Bus],
    directory: Directory<'a>,
    plan: PlanBuilder<'a>,
    warnings: Vec<Diagnostic>,
}

impl Compiler<'_> {
    fn problem<T>(&self, at: &Spanned<T>, message: impl Into<String>) -> Diagnostic {
        self.file.problem(at.span().start, message)
    }

    fn warn<T>(&mut self, at: &Spanned<T>, message: String) {
        self.warnings.push(self.problem(at, message));
    }

    /// An expression, and the inputs that it reads. An error names `owner`.
    fn expression(
        &mut self,
        owner: &Text,
        text: &Text,
        timeout: Timeout,
        arguments: &[Argument],
    ) -> Result<(Expression, Vec<usize>), Diagnostic> {
        let mut inputs = Vec::new();
        let parsed = expression::parse(text.as_ref(), &mut |word| {
            let names = || arguments.iter().map(|argument| argument.name.as_str());
            if let Some(argument) = names().position(|name| name == word) {
                return Ok(Operand::Argument(argument));
            }
            if !word.contains('.') && nearest(word, names()).is_some() {
                return Err(format!("unknown argument `{word}`{}", hint(word, names())));
            }
            let input = self.plan.shared_input(self.directory.signal(word)?, timeout);
            inputs.push(input);
            Ok(Operand::Input(input))
        });
        let expression = parsed.map_err(|cause| self.problem(text, format!("{owner}: {cause}")))?;
        inputs.sort_unstable();
        inputs.dedup();
        Ok((expression, inputs))
    }

    fn events(&mut self, table: Table<Source>) -> Result<Vec<String>, Diagnostic> {
        let mut events = Vec::new();
        for (name, Source(text)) in table.0 {
            if !EVENT_NAMES.contains(&name.as_ref().as_str()) {
                return Err(self
                    .problem(&name, format!("unknown event `{name}`{}", hint(name.as_ref(), EVENT_NAMES))));
            }
            let (from, inputs) =
                self.expression(&name, &Spanned::new(name.span(), text), Timeout::Derived, &[])?;
            if inputs.is_empty() {
                self.warn(&name, format!("the event `{name}` reads no signal, so it never fires"));
            }
            self.plan.add_formula(Formula::plain(from, inputs));
            events.push(name.into_inner());
        }
        Ok(events)
    }
}
