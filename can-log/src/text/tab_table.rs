//! A bus viewer's table, with tabs between its columns and times in milliseconds.
//!
//! ```text
//! ParserFlags  Ch  Counter  T/R  Time    Flags  CAN ID      Len  Data
//! 1            0   1        RX   700000         0x00000321  2    0x0a 0b
//! ```

use super::fields::{Words, count, hex_byte, id_by_value, is_any, milliseconds, read_bytes, without_0x};
use super::table::{Table, take_non_row};
use super::{Format, Line, ONLY_CHANNEL};
use crate::Entry;

const COLUMNS: [&[&str]; 6] = [&["Time"], &["CAN ID"], &["Len"], &["Data"], &["Ch"], &["Flags"]];
const REQUIRED_COLUMNS: usize = 4;

#[derive(Default)]
pub(super) struct TabTable {
    table: Option<Table<6>>,
}

impl Format for TabTable {
    fn name(&self) -> &'static str {
        "tab table"
    }

    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        if take_non_row(&mut self.table, line, COLUMNS, REQUIRED_COLUMNS) {
            return Some(Line::Header);
        }
        let ([time, id, length, data, channel, flags], _) = self.table.as_ref()?.row(line);
        let has_flag =
            |names| flags.split(|byte| !byte.is_ascii_alphabetic()).any(|flag| is_any(flag, names));
        entry.time = Some(milliseconds(time)?);
        if has_flag(&["Err", "Error", "ErrorFrame"]) {
            entry.set_bus_error();
        } else {
            // Every identifier is written with eight digits, so the width says nothing.
            entry.frame.id = id_by_value(id, has_flag(&["X", "Ext", "Extended"]))?;
            if has_flag(&["R", "RTR", "Remote"]) {
                entry.set_remote(count(length)?);
            } else {
                read_bytes(
                    &mut Words(data),
                    count(length)?,
                    |word| hex_byte(without_0x(word)),
                    &mut entry.frame.data,
                )?;
                entry.set_kind_by_length();
            }
        }
        Some(Line::Frame { channel: if channel.is_empty() { ONLY_CHANNEL } else { channel } })
    }
}
