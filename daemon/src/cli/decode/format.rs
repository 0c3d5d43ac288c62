//! How names, numbers and times are written in JSON and in CSV.

use carhost_dbc::Physical;
use carhost_log::LogTime;

use crate::json;

/// Past this, JavaScript would round an integer.
const LARGEST_JSON_INTEGER: u64 = 1 << 53;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Format {
    /// One JSON object a line
    #[value(alias = "jsonl")]
    Json,
    /// A header, then one value a row
    Csv,
}

impl Format {
    pub(super) fn frame_header(self) -> &'static str {
        self.pick("", "time,bus,id,extended,message,signal,value\n")
    }

    pub(super) fn change_header(self) -> &'static str {
        self.pick("", "time,name,value\n")
    }

    #[inline]
    pub(super) fn pick<T>(self, json: T, csv: T) -> T {
        if self == Self::Json { json } else { csv }
    }

    /// `text` as a string or a cell, between two pieces of punctuation.
    pub(super) fn text(self, before: &str, text: &str, after: &str) -> Vec<u8> {
        let mut out = Vec::from(before);
        match self {
            Self::Json => json::push_string(&mut out, text),
            Self::Csv => out.extend(csv_cell(text).bytes()),
        }
        out.extend(after.bytes());
        out
    }

    /// Starts a line, whose first field is the time.
    #[inline]
    pub(super) fn start_line(self, out: &mut Vec<u8>, time: Option<LogTime>) {
        if self == Self::Json {
            out.extend_from_slice(b"{\"time\":");
        }
        match time {
            Some(time) => time.write(out),
            None => self.push_null(out),
        }
    }

    #[inline]
    pub(super) fn push_value(self, out: &mut Vec<u8>, value: Physical) {
        match value {
            // Most signals are switches and counters.
            Physical::Unsigned(digit @ 0..=9) => out.push(b'0' + digit as u8),
            Physical::Unsigned(value) => self.push_integer(out, itoa::Buffer::new().format(value), value),
            Physical::Signed(value) => {
                self.push_integer(out, itoa::Buffer::new().format(value), value.unsigned_abs())
            }
            Physical::Float(value) if value.is_finite() => json::push_number(out, value),
            Physical::Float(_) => self.push_null(out),
        }
    }

    #[inline]
    fn push_integer(self, out: &mut Vec<u8>, digits: &str, magnitude: u64) {
        if magnitude > LARGEST_JSON_INTEGER && self == Self::Json {
            json::push_string(out, digits);
        } else {
            out.extend_from_slice(digits.as_bytes());
        }
    }

    fn push_null(self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.pick(b"null", b""));
    }
}

/// A spreadsheet would run `=…` as a formula and turn `1E5` into a number. An apostrophe keeps them text.
/// A channel's plain number stays as it is.
fn csv_cell(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let is_changed_number = text.starts_with(|c: char| c.is_ascii_digit())
        && text.parse::<f64>().is_ok_and(|number| number.to_string() != text);
    let mark = if is_formula || is_changed_number { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{mark}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{mark}{text}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_in_a_spreadsheet() {
        let cases = [
            ("Speed", "Speed"),
            ("2", "2"),
            ("=1+1", "'=1+1"),
            (" @SUM(A1)", "' @SUM(A1)"),
            ("1E5", "'1E5"),
            ("007", "'007"),
            ("a;=b", "\"a;=b\""),
            ("-a,\"b\"", "\"'-a,\"\"b\"\"\""),
        ];
        for (name, cell) in cases {
            assert_eq!(csv_cell(name), cell);
        }
    }

    #[test]
    fn integers_become_strings_only_past_two_to_the_53() {
        let json = |value| {
            let mut out = Vec::new();
            Format::Json.push_value(&mut out, value);
            String::from_utf8(out).unwrap()
        };
        assert_eq!(json(Physical::Unsigned(1 << 53)), "9007199254740992");
        assert_eq!(json(Physical::Unsigned((1 << 53) + 1)), "\"9007199254740993\"");
        assert_eq!(json(Physical::Signed(i64::MIN)), "\"-9223372036854775808\"");
    }
}
