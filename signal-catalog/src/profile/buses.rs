//! `[bus.NAME]`: reads each bus's DBCs.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use carhost_dbc::{Dbc, Message, Problem, Router};
use toml::Spanned;

use super::ReadFile;
use super::schema::{BusTable, Table, Text};
use crate::plan::MessageRef;
use crate::{Bus, Diagnostic, TomlFile};

const DEGRADED_AFTER: Duration = Duration::from_secs(2);
const DISCONNECTED_AFTER: Duration = Duration::from_secs(5);
/// Over all buses. Each is parsed and kept, so a profile could otherwise fill the memory by naming one often.
const MAX_DBC_FILES: usize = 256;

/// A doubt about a DBC.
pub(super) struct DbcWarning {
    pub(super) diagnostic: Diagnostic,
    /// Set if it is about a signal that was loaded all the same, and so concerns only those who use
    /// its message.
    pub(super) message: Option<MessageRef>,
}

pub(super) fn load(
    file: &TomlFile,
    tables: Table<BusTable>,
    read: ReadFile<'_>,
    warnings: &mut Vec<DbcWarning>,
) -> Result<Vec<Bus>, Diagnostic> {
    if tables.0.is_empty() {
        return Err(file.problem(0, "the profile has no bus; add [bus.can0] with dbc = [\"FILE.dbc\"]"));
    }
    if let Some(extra) = tables.0.iter().flat_map(|(_, table)| &table.dbc).nth(MAX_DBC_FILES) {
        return Err(
            file.problem(extra.span().start, format!("a profile may name {MAX_DBC_FILES} DBC files at most"))
        );
    }
    tables
        .0
        .into_iter()
        .enumerate()
        .map(|(index, entry)| load_bus(file, index, entry, read, warnings))
        .collect()
}

fn load_bus(
    file: &TomlFile,
    index: usize,
    (name, table): (Text, BusTable),
    read: ReadFile<'_>,
    warnings: &mut Vec<DbcWarning>,
) -> Result<Bus, Diagnostic> {
    if name.as_ref().is_empty()
        || name.as_ref().contains(|c: char| c == '=' || c.is_whitespace() || c.is_control())
    {
        return Err(
            file.problem(name.span().start, "a bus's name must be one word without `=`, such as can0")
        );
    }
    if table.dbc.is_empty() {
        return Err(
            file.problem(name.span().start, format!("the bus `{name}` needs at least one file in `dbc`"))
        );
    }
    let mut messages = Messages::new(index);
    for written in &table.dbc {
        let path = file.resolve(written.as_ref());
        let bytes = read(&path).map_err(|error| {
            file.problem(written.span().start, format!("cannot read the DBC {}: {error}", path.display()))
        })?;
        messages.add(&path, &bytes, warnings)?;
    }
    let mut bus = messages.into_bus(name.into_inner());
    bus.optional = table.optional;
    (bus.degraded_after, bus.disconnected_after) = silences(file, &table)?;
    Ok(bus)
}

/// The silences after which a bus is degraded and disconnected.
fn silences(file: &TomlFile, table: &BusTable) -> Result<(Duration, Duration), Diagnostic> {
    let read = |key, value: &Option<Spanned<u32>>, default| match value {
        Some(ms) if *ms.as_ref() == 0 => Err(file.problem(ms.span().start, format!("{key} must be above 0"))),
        Some(ms) => Ok(Duration::from_millis((*ms.as_ref()).into())),
        None => Ok(default),
    };
    let disconnected = read("disconnected_after_ms", &table.disconnected_after_ms, DISCONNECTED_AFTER)?;
    let degraded = read("degraded_after_ms", &table.degraded_after_ms, DEGRADED_AFTER.min(disconnected))?;
    match &table.degraded_after_ms {
        Some(ms) if degraded > disconnected => {
            let limit = disconnected.as_millis();
            Err(file.problem(
                ms.span().start,
                format!("degraded_after_ms is above disconnected_after_ms ({limit})"),
            ))
        }
        _ => Ok((degraded, disconnected)),
    }
}

/// The messages of one bus, gathered from its DBCs.
pub(super) struct Messages {
    bus: usize,
    messages: Vec<Message>,
    /// Each file, with the index of its first message.
    files: Vec<(usize, PathBuf)>,
}

impl Messages {
    pub(super) fn new(bus: usize) -> Self {
        Self { bus, messages: Vec::new(), files: Vec::new() }
    }

    pub(super) fn add(
        &mut self,
        path: &Path,
        bytes: &[u8],
        warnings: &mut Vec<DbcWarning>,
    ) -> Result<(), Diagnostic> {
        let locate = |Problem { line, message }| Diagnostic { file: path.into(), line, message };
        let dbc = Dbc::parse(bytes).map_err(locate)?;
        let clashes = self.clashes(&dbc.messages);
        let by_signal_line: HashMap<usize, MessageRef> = (dbc.messages.iter().zip(self.messages.len()..))
            .flat_map(|(message, index)| message.signals.iter().map(move |signal| (signal.line, index)))
            .map(|(line, index)| (line, MessageRef { bus: self.bus, index }))
            .collect();
        for problem in dbc.warnings.into_iter().chain(clashes) {
            let message = problem.line.and_then(|line| by_signal_line.get(&line)).copied();
            warnings.push(DbcWarning { diagnostic: locate(problem), message });
        }
        self.files.push((self.messages.len(), path.into()));
        self.messages.extend(dbc.messages);
        Ok(())
    }

    /// New messages that share only an id, or only a name, with one of an earlier file.
    fn clashes(&self, new: &[Message]) -> Vec<Problem> {
        let known = || self.messages.iter().enumerate();
        let by_id: HashMap<_, _> = known().map(|(index, message)| (message.id, index)).collect();
        let by_name: HashMap<_, _> = known().map(|(index, message)| (&message.name, index)).collect();
        let clash = |message: &Message| {
            let Message { name, id, line, .. } = message;
            let index = *by_id.get(id).or(by_name.get(name))?;
            let other = Some(&self.messages[index]).filter(|other| (&other.name, other.id) != (name, *id))?;
            let file = self.files[self.files.partition_point(|(first, _)| *first <= index) - 1].1.display();
            let message = format!("{name} ({id}) clashes with {} ({}) in {file}", other.name, other.id);
            Some(Problem { line: Some(*line), message })
        };
        new.iter().filter_map(clash).collect()
    }

    pub(super) fn into_bus(self, name: String) -> Bus {
        let (router, messages) = (Router::new(&self.messages), self.messages);
        let (degraded_after, disconnected_after) = (DEGRADED_AFTER, DISCONNECTED_AFTER);
        Bus { name, optional: false, messages, router, degraded_after, disconnected_after }
    }
}
