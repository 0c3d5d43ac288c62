//! Logs with a header row, also after a spreadsheet gave them another separator, quotes or column order.

use super::fields::{count, is_any, scaled};

/// A row of 64 data bytes has fewer.
const MAX_CELLS: usize = 96;

type Cells<'a> = heapless::Vec<&'a [u8], MAX_CELLS>;

/// Where the `N` columns that a format asks for are.
pub(super) struct Table<const N: usize> {
    separator: u8,
    width: usize,
    columns: [Option<usize>; N],
    /// The columns D1, D2 and so on.
    byte_columns: Vec<usize>,
}

impl<const N: usize> Table<N> {
    /// Each column goes by any of its `names`, in any case and spacing. The first `required` must be there.
    pub(super) fn from_header(line: &[u8], names: [&[&str]; N], required: usize) -> Option<Self> {
        // Rows start with a number, and are spared the search.
        line.iter().find(|byte| byte.is_ascii_alphanumeric()).filter(|byte| byte.is_ascii_alphabetic())?;
        b",;\t".iter().filter(|separator| line.contains(separator)).find_map(|&separator| {
            let cells = split(line, separator);
            let find = |name: &str| cells.iter().position(|cell| letters(cell).eq(letters(name.as_bytes())));
            let columns = names.map(|names| names.iter().find_map(|name| find(name)));
            columns[..required].iter().all(Option::is_some).then(|| Self {
                separator,
                width: cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1),
                columns,
                byte_columns: (1..).map_while(|number| find(&format!("D{number}"))).collect(),
            })
        })
    }

    pub(super) fn lacks_cells(&self, line: &[u8]) -> bool {
        split(line, self.separator).len() < self.width
    }

    /// The asked-for cells, empty where the row has none, and the data bytes' cells.
    /// Those of an FD frame go on past the header's end.
    pub(super) fn row<'a>(&self, line: &'a [u8]) -> ([&'a [u8]; N], impl Iterator<Item = &'a [u8]>) {
        let cells = split(line, self.separator);
        let named = self.columns.map(|column| cells.get(column?).copied()).map(Option::unwrap_or_default);
        let byte_columns = self.byte_columns.iter().copied().chain(self.width..);
        (named, byte_columns.map_while(move |column| cells.get(column).copied()))
    }
}

fn letters(name: &[u8]) -> impl Iterator<Item = u8> {
    name.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase)
}

fn split(line: &[u8], separator: u8) -> Cells<'_> {
    let mut quoted = false;
    let cells = line.split(|byte| {
        quoted ^= *byte == b'"';
        *byte == separator && !quoted
    });
    cells.map(plain).take(MAX_CELLS).collect()
}

/// Without quotes, and without the `.0` that pandas gives whole numbers.
fn plain(cell: &[u8]) -> &[u8] {
    let text = match cell.trim_ascii() {
        [b'"', text @ .., b'"'] | [b'=', b'"', text @ .., b'"'] => text.trim_ascii(),
        text => text,
    };
    text.strip_suffix(b".0").unwrap_or(text)
}

/// True for a line that is no row: a filler, or a header, which then becomes the `table`.
pub(super) fn take_non_row<const N: usize>(
    table: &mut Option<Table<N>>,
    line: &[u8],
    names: [&[&str]; N],
    required: usize,
) -> bool {
    let Some(header) = Table::from_header(line, names, required) else { return is_filler(line) };
    *table = Some(header);
    true
}

/// An empty row, or Excel's line that names the separator.
fn is_filler(line: &[u8]) -> bool {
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

/// A whole number in groups of three digits, such as 5,000,000 or 5.000.
pub(super) fn grouped(cell: &[u8]) -> Option<i64> {
    let mut groups = cell.split(|byte| b",. '".contains(byte));
    let (first, sign) = (scaled(groups.next()?, 0)?, if cell.starts_with(b"-") { -1 } else { 1 });
    groups.try_fold(first, |value, group| {
        value.checked_mul(1000)?.checked_add(count(group).filter(|_| group.len() == 3)? as i64 * sign)
    })
}
