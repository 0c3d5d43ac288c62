//! `[bus.NAME]`: reads each bus's DBCs.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use carhost_dbc::{CanId, Dbc, Message, Problem, Router};
use toml::Spanned;

use super::ReadFile;
use super::schema::{BusTable, Table, Text};
use crate::{Bus, Diagnostic, TomlFile};

const DEGRADED_AFTER: Duration = Duration::from_secs(2);
const DISCONNECTED_AFTER: Duration = Duration::from_secs(5);
/// Over all buses. Each is parsed and kept, so a profile could otherwise fill the memory by naming one often.
const MAX_DBC_FILES: usize = 256;

pub(super) fn load(
    file: &TomlFile,
    tables: Table<BusTable>,
    read: ReadFile<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Bus>, Diagnostic> {
    if tables.0.is_empty() {
        return Err(file.problem(0, "the profile has no bus; add [bus.can0] with dbc = [\"FILE.dbc\"]"));
    }
    if let Some(extra) = tables.0.iter().flat_map(|(_, table)| &table.dbc).nth(MAX_DBC_FILES) {
        return Err(
            file.problem(extra.span().start, format!("a profile may name {MAX_DBC_FILES} DBC files at most"))
        );
    }
    tables.0.into_iter().map(|(name, table)| load_bus(file, name, table, read, warnings)).collect()
}

fn load_bus(
    file: &TomlFile,
    name: Text,
    table: BusTable,
    read: ReadFile<'_>,
    warnings: &mut Vec<Diagnostic>,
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
    let mut messages = Messages::default();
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
#[derive(Default)]
pub(super) struct Messages {
    messages: Vec<Message>,
    /// Each file, with the index of its first message.
    files: Vec<(usize, PathBuf)>,
    by_id: HashMap<CanId, usize>,
}

impl Messages {
    pub(super) fn add(
        &mut self,
        path: &Path,
        bytes: &[u8],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let locate = |Problem { line, message }| Diagnostic { file: path.into(), line, message };
        let dbc = Dbc::parse(bytes).map_err(locate)?;
        warnings.extend(dbc.warnings.into_iter().map(locate));
        let first = self.messages.len();
        self.files.push((first, path.into()));
        for message in dbc.messages {
            let index = *self.by_id.entry(message.id).or_insert(self.messages.len());
            if index < first && self.messages[index].name != message.name {
                let (other, file) = (&self.messages[index].name, self.file_of(index).display());
                let text = format!("{} has the id {}, as has {other} in {file}", message.name, message.id);
                warnings.push(locate(Problem { line: Some(message.line), message: text }));
            }
            self.messages.push(message);
        }
        Ok(())
    }

    pub(super) fn all(&self) -> &[Message] {
        &self.messages
    }

    pub(super) fn file_of(&self, message: usize) -> &Path {
        &self.files[self.files.partition_point(|(first, _)| *first <= message) - 1].1
    }

    pub(super) fn into_bus(self, name: String) -> Bus {
        let (router, messages) = (Router::new(&self.messages), self.messages);
        let (degraded_after, disconnected_after) = (DEGRADED_AFTER, DISCONNECTED_AFTER);
        Bus { name, optional: false, messages, router, degraded_after, disconnected_after }
    }
}
