//! Logs with a header row, also after a spreadsheet gave them another separator, quotes or column order.

use super::fields::{is_any, scaled};

/// A row of 64 data bytes has fewer.
const MAX_CELLS: usize = 96;

type Cells<'a> = heapless::Vec<&'a [u8], MAX_CELLS>;

/// Where the `N` columns that a format asks for are.
pub(super) struct Table<const N: usize> {
    separator: u8,
    width: usize,
    columns: [Option<usize>; N],
}

impl<const N: usize> Table<N> {
    /// Each column goes by any of its `names`. The first `required` of them must be there.
    pub(super) fn from_header(line: &[u8], names: [&[&str]; N], required: usize) -> Option<Self> {
        // Rows start with a number, and are spared the search.
        line.iter().find(|byte| byte.is_ascii_alphanumeric()).filter(|byte| byte.is_ascii_alphabetic())?;
        b",;\t".iter().find_map(|&separator| {
            let cells = split(line, separator);
            let columns = names.map(|names| cells.iter().position(|cell| is_any(cell, names)));
            columns[..required].iter().all(Option::is_some).then_some(Self {
                separator,
                width: cells.len(),
                columns,
            })
        })
    }

    pub(super) fn lacks_cells(&self, line: &[u8]) -> bool {
        split(line, self.separator).len() < self.width
    }

    /// The asked-for cells, empty where the row has none, and all cells from the one at `open_end` on.
    pub(super) fn row<'a>(
        &self,
        line: &'a [u8],
        open_end: usize,
    ) -> ([&'a [u8]; N], impl Iterator<Item = &'a [u8]> + use<'a, N>) {
        let cells = split(line, self.separator);
        let named =
            self.columns.map(|column| column.and_then(|index| cells.get(index).copied()).unwrap_or_default());
        (named, cells.into_iter().skip(self.columns[open_end].unwrap_or(MAX_CELLS)))
    }
}

fn split(line: &[u8], separator: u8) -> Cells<'_> {
    let mut quoted = false;
    let cells = line.split(|byte| {
        quoted ^= *byte == b'"';
        *byte == separator && !quoted
    });
    let unquoted = cells.map(|cell| match cell.trim_ascii() {
        [b'"', text @ .., b'"'] | [b'=', b'"', text @ .., b'"'] => text.trim_ascii(),
        text => text,
    });
    unquoted.take(MAX_CELLS).collect()
}

/// An empty row, or Excel's line that names the separator.
pub(super) fn is_filler(line: &[u8]) -> bool {
    line.starts_with(b"sep=") || line.iter().all(|byte| b",;\t \"".contains(byte))
}

/// Spreadsheets write these in their user's language.
pub(super) fn boolean(cell: &[u8]) -> Option<bool> {
    const TRUE: &[&str] = &[
        "1",
        "true",
        "wahr",
        "vrai",
        "verdadero",
        "verdadeiro",
        "vero",
        "waar",
        "sant",
        "tosi",
        "prawda",
        "ИСТИНА",
    ];
    const FALSE: &[&str] =
        &["0", "false", "falsch", "faux", "falso", "onwaar", "falskt", "usann", "EPÄTOSI", "FAŁSZ", "ЛОЖЬ"];
    if is_any(cell, FALSE) { Some(false) } else { is_any(cell, TRUE).then_some(true) }
}

/// As [`scaled`], but also with an exponent.
pub(super) fn scaled_float(cell: &[u8], places: u32) -> Option<i64> {
    scaled(cell, places).or_else(|| {
        let at = cell.iter().position(|byte| matches!(byte, b'e' | b'E'))?;
        let exponent: i32 =
            str::from_utf8(&cell[at + 1..]).ok()?.parse().ok().filter(|power| (-99..=18).contains(power))?;
        let mantissa = &cell[..at];
        u32::try_from(places as i32 + exponent)
            .map_or_else(|_| scaled(mantissa, 0).and(Some(0)), |places| scaled(mantissa, places))
    })
}
