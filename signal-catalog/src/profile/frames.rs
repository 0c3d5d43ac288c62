//! `[frames.MESSAGE]`: checksums, counters and J1939 source addresses.

use std::collections::HashSet;

use carhost_dbc::Message;
use carhost_dbc::checksum::{Checksum, Kind};

use super::Compiler;
use super::directory::signal_in;
use super::schema::{ChecksumTable, FrameTable, Table, Text};
use crate::Diagnostic;
use crate::plan::FrameRules;
use crate::spelling::hint;

impl Compiler<'_> {
    pub(super) fn frames(&mut self, tables: Table<FrameTable>) -> Result<(), Diagnostic> {
        let mut ruled = HashSet::new();
        for (name, table) in tables.0 {
            let named = self.directory.message(name.as_ref()).map_err(|cause| self.problem(&name, cause))?;
            if !ruled.insert(named) {
                return Err(self.problem(&name, format!("`{name}` has a [frames] table already")));
            }
            for message in self.directory.twins(named) {
                *self.plan.rules(message) = self.frame_rules(message.get(self.buses), &table)?;
            }
        }
        Ok(())
    }

    pub(super) fn signal_named(&self, message: &Message, name: &Text) -> Result<usize, Diagnostic> {
        signal_in(message, name.as_ref()).map_err(|cause| self.problem(name, cause))
    }

    fn frame_rules(&self, message: &Message, table: &FrameTable) -> Result<FrameRules, Diagnostic> {
        if let Some(address) = table.source_address.as_ref().filter(|_| !message.is_j1939) {
            let cause = format!(
                "source_address needs a J1939 message, and the DBC does not mark {} as one",
                message.name
            );
            return Err(self.problem(address, cause));
        }
        let counter = table.counter.as_ref().map(|name| self.signal_named(message, name)).transpose()?;
        let checksum =
            table.checksum.as_ref().map(|table| self.checksum(message, table, counter)).transpose()?;
        Ok(FrameRules {
            checksum,
            counter,
            source_address: table.source_address.as_ref().map(|address| *address.as_ref()),
        })
    }

    fn checksum(
        &self,
        message: &Message,
        table: &ChecksumTable,
        counter: Option<usize>,
    ) -> Result<(usize, Checksum), Diagnostic> {
        let ChecksumTable { signal: name, kind, data_id } = table;
        let signal = self.signal_named(message, name)?;
        if counter == Some(signal) {
            return Err(self.problem(name, format!("`{name}` cannot be both the counter and the checksum")));
        }
        let known = Kind::from_name(kind.as_ref()).ok_or_else(|| {
            let advice = hint(kind.as_ref(), Kind::NAMES.iter().copied());
            self.problem(kind, format!("unknown checksum kind `{kind}`{advice}"))
        })?;
        let checksum = Checksum::new(known, message, signal, counter, &data_id.0);
        Ok((signal, checksum.map_err(|cause| self.problem(kind, cause))?))
    }
}
