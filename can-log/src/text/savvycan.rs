//! SavvyCAN's CSV, which GVRET loggers write too. Times are in microseconds and may be negative.
//!
//! ```text
//! Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8
//! 5000000,00000123,false,Rx,0,2,0A,0B,
//! ```

use carhost_dbc::{CanId, Frame, FrameKind};

use super::cut_off::{UsualLengths, ends_in_half_a_byte};
use super::fields::{count, number, read_bytes, short_byte, without_0x};
use super::table::{Table, boolean, grouped, scaled_float, take_non_row};
use super::{Format, Line};
use crate::entry::id_of_width;
use crate::write::ERROR_FLAG;
use crate::{Entry, LogTime};

const COLUMNS: [&[&str]; 6] = [&["Time Stamp"], &["ID"], &["Extended"], &["LEN", "DLC"], &["D1"], &["Bus"]];
const REQUIRED_COLUMNS: usize = 5;
/// Some loggers leave the flag of an extended identifier in the number.
const EXTENDED_FLAG: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct SavvyCan {
    table: Option<Table<6>>,
    pads_bytes: bool,
    has_rounded_times: bool,
}

impl Format for SavvyCan {
    fn name(&self) -> &'static str {
        "SavvyCAN CSV"
    }

    fn parse<'a>(&mut self, line: &'a [u8], entry: &mut Entry) -> Option<Line<'a>> {
        if take_non_row(&mut self.table, line, COLUMNS, REQUIRED_COLUMNS) {
            return Some(Line::Header);
        }
        if self.table.is_none() {
            self.table = table_without_header(line);
        }
        let ([time, id, extended, length, _, bus], mut data) = self.table.as_ref()?.row(line);
        let extended = boolean(extended)?;
        let value = number(without_0x(id), 16).or_else(|| id_taken_for_a_number(id).filter(|_| !extended))?;
        entry.time = Some(LogTime::from_micros(grouped(time).or_else(|| scaled_float(time, 0))?));
        read_bytes(&mut data, count(length)?, |cell| short_byte(without_0x(cell)), &mut entry.frame.data)?;
        entry.set_kind_by_length();
        if value & ERROR_FLAG != 0 && entry.frame.kind == FrameKind::Classic {
            (entry.frame.id, entry.frame.kind) = (CanId::new(value ^ ERROR_FLAG, true)?, FrameKind::Error);
        } else {
            entry.frame.id = id_of_width(value & !EXTENDED_FLAG, extended || value & EXTENDED_FLAG != 0)?;
        }
        self.pads_bytes = id.len() == 8;
        self.has_rounded_times |= time.contains(&b'E');
        let channel = if bus.is_empty() { b"0" } else { bus };
        Some(Line::Frame { channel })
    }

    fn is_cut_off(&self, line: &[u8], frame: &Frame, _: &UsualLengths) -> bool {
        // A spreadsheet drops the padding, but fills every row.
        let lacks_cells = self.table.as_ref().is_some_and(|table| table.lacks_cells(line));
        (self.pads_bytes || lacks_cells) && ends_in_half_a_byte(line, frame)
    }

    fn remark(&self) -> Option<&'static str> {
        self.has_rounded_times
            .then_some("a spreadsheet has rounded its times to the form 1.7E+15; use the original file for the true pace")
    }
}

/// A capture from a serial port may start after the header went by.
fn table_without_header(line: &[u8]) -> Option<Table<6>> {
    let mut cells = line.split(|byte| *byte == b',').skip(2);
    let header: &[u8] = match (cells.next()?, cells.next()?) {
        (b"true" | b"false", b"Rx" | b"Tx") => b"Time Stamp,ID,Extended,Dir,Bus,LEN,D1",
        (b"true" | b"false", [b'0'..=b'9']) => b"Time Stamp,ID,Extended,Bus,LEN,D1",
        _ => return None,
    };
    Table::from_header(header, COLUMNS, REQUIRED_COLUMNS)
}

/// A spreadsheet turns 3E8 into 3.00E+08. Among standard identifiers, only that one gives this.
fn id_taken_for_a_number(cell: &[u8]) -> Option<u32> {
    match *cell {
        [first @ b'1'..=b'7', b'.' | b',', b'0', b'0', b'E', b'+', b'0', last] => {
            number(&[first, b'E', last], 16)
        }
        _ => None,
    }
}
