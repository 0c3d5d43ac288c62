//! python-can's CSV. It has no channel, and only a length above 8 shows an FD frame.
//!
//! ```text
//! timestamp,arbitration_id,extended,remote,error,dlc,data
//! 1700000000.1,0x123,0,0,0,2,Cgs=
//! ```

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use carhost_dbc::Payload;

use super::fields::{count, id_by_value};
use super::table::{Table, boolean, scaled_float, take_non_row};
use super::{Format, Line, ONLY_CHANNEL};
use crate::entry::{CLASSIC_LENGTH, FD_LENGTHS};
use crate::{Entry, LogTime};

const COLUMNS: [&[&str]; 7] =
    [&["timestamp"], &["arbitration_id"], &["extended"], &["remote"], &["error"], &["dlc"], &["data"]];

#[derive(Default)]
pub(super) struct PythonCan {
    table: Option<Table<7>>,
}

impl Format for PythonCan {
    fn name(&self) -> &'static str {
        "python-can CSV"
    }

    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        if take_non_row(&mut self.table, line, COLUMNS, COLUMNS.len()) {
            return Some(Line::Header);
        }
        let ([time, id, extended, remote, error, length, data], _) = self.table.as_ref()?.row(line);
        entry.time = Some(LogTime::from_micros(scaled_float(time, 6)?));
        let length = count(length)?;
        if boolean(error)? {
            entry.set_bus_error();
            return Some(Line::Frame { channel: ONLY_CHANNEL });
        }
        entry.frame.id = id_by_value(id, boolean(extended)?)?;
        if boolean(remote)? {
            entry.set_remote(length);
        } else {
            // The decoder wants room for whole groups of three.
            let mut bytes = [0; 66];
            let size = STANDARD.decode_slice(data, &mut bytes).ok()?;
            // Some interfaces give the length code in place of the length.
            let is_code =
                FD_LENGTHS.get(length).is_some_and(|full| [*full, CLASSIC_LENGTH.min(*full)].contains(&size));
            entry.frame.data =
                Payload::from_slice(&bytes[..size]).ok().filter(|_| size == length || is_code)?;
            entry.set_kind_by_length();
        }
        Some(Line::Frame { channel: ONLY_CHANNEL })
    }
}
