//! From a DBC's bytes to messages. `scan` reads the statements; `annotate` applies those that refer to
//! a message or signal, whatever their order; then `multiplex` and `review` look at each whole message.

mod annotate;
mod attributes;
mod cursor;
mod definitions;
pub(crate) mod limits;
mod multiplex;
mod notes;
mod quoted;
mod review;
mod scan;
mod warnings;

use std::fmt;

use self::limits::MAX_DBC_BYTES;
use self::warnings::Warnings;
use crate::word_plan::WordPlan;
use crate::{Message, text};

/// Something wrong or odd in a DBC.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Counted from 1. `None` where it is about the whole file.
    pub line: Option<usize>,
    /// The cause, and what became of the statement.
    pub message: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Problem {}

/// A loaded DBC file.
#[derive(Clone, Debug)]
pub struct Dbc {
    /// In the file's order.
    pub messages: Vec<Message>,
    /// All that was skipped, mended or doubtful, by line.
    pub warnings: Vec<Problem>,
}

impl Dbc {
    /// Keeps all that can be used, and warns about the rest.
    ///
    /// Fails only if the file is no DBC at all, or is larger than [`MAX_DBC_BYTES`].
    pub fn parse(bytes: &[u8]) -> Result<Self, Problem> {
        if bytes.len() > MAX_DBC_BYTES {
            let message = format!("the DBC is larger than the limit of {} MiB", MAX_DBC_BYTES >> 20);
            return Err(Problem { line: None, message });
        }
        if let Some(format) = other_format(bytes) {
            return Err(no_dbc(format));
        }
        let text = text::decode(bytes);
        let mut warnings = Warnings::default();
        let mut file = scan::scan(&text, &mut warnings);
        if file.messages.is_empty() {
            if text.trim().is_empty() {
                return Err(no_dbc("it is empty"));
            }
            if file.statements_read <= warnings.count() {
                let first_fault = warnings.finish().into_iter().next();
                let cause = first_fault.map(|fault| format!(" ({fault})")).unwrap_or_default();
                return Err(no_dbc(&format!("it defines no message with BO_{cause}")));
            }
            warnings.add(1, format_args!("the file defines no message"));
        }

        annotate::apply(&mut file, &mut warnings);
        let mut messages = Vec::with_capacity(file.messages.len());
        for mut definition in file.messages {
            multiplex::resolve(&mut definition, &mut warnings);
            let mut message = definition.message;
            review::signals(&mut message, &mut warnings);
            message.signals.shrink_to_fit();
            message.word_plan = WordPlan::new(&message.signals);
            messages.push(message);
        }
        review::duplicate_messages(&messages, &mut warnings);
        Ok(Self { messages, warnings: warnings.finish() })
    }
}

fn no_dbc(cause: &str) -> Problem {
    Problem { line: None, message: format!("not a DBC file: {cause}") }
}

/// What people get by mistake when they download a DBC. Some of these hold DBC lines, mangled.
fn other_format(bytes: &[u8]) -> Option<&'static str> {
    const WEB_PAGE: &str = "it is a web page; download the raw file";
    const STARTS: [(&[u8], &str); 7] = [
        (b"\x1F\x8B", "it is gzipped; unpack it first"),
        (b"PK\x03\x04", "it is a zip archive; unpack it first"),
        (b"<!doctype html", WEB_PAGE),
        (b"<html", WEB_PAGE),
        (b"<?xml", "it is XML; convert ARXML or KCD to DBC first"),
        (b"{\\rtf", "it is rich text; save it as plain text"),
        (b"version https://git-lfs", "it is a Git LFS pointer; fetch the file with `git lfs pull`"),
    ];
    let bytes = bytes.trim_ascii_start();
    let starts_with =
        |start: &[u8]| bytes.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
    STARTS.iter().find(|(start, _)| starts_with(start)).map(|(_, format)| *format)
}
