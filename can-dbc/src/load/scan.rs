//! Reads a DBC statement by statement, and finds its feet again after a broken one.

use super::cursor::{Cursor, Expected};
use super::definitions::{self, Definition, MessageLine};
use super::notes::{self, Note};
use super::quoted::Context;
use super::warnings::Warnings;

#[derive(Default)]
pub(super) struct File<'a> {
    pub(super) messages: Vec<Definition<'a>>,
    pub(super) notes: Vec<Note<'a>>,
    /// The ids of messages that were skipped with a warning. Notes on them need no warning of their own.
    pub(super) skipped_messages: Vec<u32>,
    /// The same for signals.
    pub(super) skipped_signals: Vec<(u32, &'a str)>,
    pub(super) statements_read: usize,
}

/// Whose signals the next `SG_` lines are.
enum Owner {
    LastMessage,
    Holder,
    Nobody,
}

struct Scanner<'a, 'w> {
    cursor: Cursor<'a>,
    file: File<'a>,
    owner: Owner,
    warnings: &'w mut Warnings,
}

pub(super) fn scan<'a>(text: &'a str, warnings: &mut Warnings) -> File<'a> {
    let mut scanner =
        Scanner { cursor: Cursor::new(text), file: File::default(), owner: Owner::Nobody, warnings };
    while !scanner.cursor.at_end() {
        if scanner.cursor.at_keyword() || matches!(scanner.cursor.peek_word(), "VERSION" | "FILTER") {
            scanner.statement();
        } else if !scanner.cursor.eat(';') {
            scanner.stray_line();
        }
    }
    scanner.file
}

impl Scanner<'_, '_> {
    fn stray_line(&mut self) {
        let excerpt = self.cursor.excerpt();
        self.warnings.add(self.cursor.line(), format_args!("`{excerpt}` is no DBC statement; skipped"));
        // The signals of a mistyped or disabled message must not go to the one before it.
        if definitions::resembles_message(excerpt) {
            self.owner = Owner::Nobody;
        }
        self.cursor.skip_line();
    }

    fn statement(&mut self) {
        let (line, excerpt) = (self.cursor.line(), self.cursor.excerpt());
        let keyword = self.cursor.word();
        match self.read(keyword, line) {
            Ok(()) => self.file.statements_read += 1,
            Err(Expected(what)) => {
                let found = if self.cursor.line_ended() { "" } else { self.cursor.excerpt() };
                let place = if found.is_empty() { "its end".to_owned() } else { format!("`{found}`") };
                self.warnings.add(line, format_args!("skipped `{excerpt}`: expected {what} at {place}"));
                if !matches!(keyword, "BO_" | "SG_") {
                    self.cursor.skip_statement();
                } else if !self.cursor.line_ended() {
                    self.cursor.skip_line();
                }
            }
        }
        if let Some((line, fault)) = self.cursor.odd_text.take() {
            self.warnings.add(line, format_args!("{fault}"));
        }
    }

    fn read(&mut self, keyword: &str, line: usize) -> Result<(), Expected> {
        match keyword {
            "BO_" => self.message(line)?,
            "SG_" => self.signal(line)?,
            "VERSION" => drop(self.cursor.text(Context::Plain, "a version in quotes")?),
            "NS_" => self.skip_symbol_list(),
            "BS_" | "BU_" => self.skip_names(),
            _ => match notes::read(keyword, line, &mut self.cursor)? {
                Some(note) => {
                    self.file.notes.push(note);
                    self.end_note(keyword, line);
                }
                None => self.cursor.skip_statement(),
            },
        }
        Ok(())
    }

    fn end_note(&mut self, keyword: &str, line: usize) {
        if self.cursor.eat(';') {
            return;
        }
        if self.cursor.line_ended() || self.cursor.at_keyword() {
            self.warnings.add(line, format_args!("{keyword} lacks its closing semicolon"));
        } else {
            let rest = self.cursor.excerpt();
            self.warnings.add(
                self.cursor.line(),
                format_args!("{keyword} is unreadable from `{rest}`; skipped from there"),
            );
            self.cursor.skip_statement();
        }
    }

    fn message(&mut self, line: usize) -> Result<(), Expected> {
        self.owner = Owner::Nobody;
        match definitions::message(&mut self.cursor, line, self.warnings)? {
            MessageLine::Real(definition) => {
                self.file.messages.push(*definition);
                self.owner = Owner::LastMessage;
            }
            MessageLine::Holder { key } => {
                self.file.skipped_messages.push(key);
                self.owner = Owner::Holder;
            }
        }
        Ok(())
    }

    fn signal(&mut self, line: usize) -> Result<(), Expected> {
        let is_disabled =
            |definition: &Definition<'_>| self.cursor.disabled_message > definition.message.line;
        if matches!(self.owner, Owner::LastMessage) && self.file.messages.last().is_some_and(is_disabled) {
            self.owner = Owner::Nobody;
        }
        let marks_multiplexer = definitions::marks_multiplexer(self.cursor.clone());
        let read = definitions::signal(&mut self.cursor, line, self.warnings);
        if let (Owner::LastMessage, Some(definition)) = (&self.owner, self.file.messages.last_mut()) {
            definition.lost_multiplexer |=
                marks_multiplexer && !read.as_ref().is_ok_and(|read| read.signal.is_some());
        }
        let read = read?;
        let name = read.source.name;
        match (&self.owner, self.file.messages.last_mut()) {
            (Owner::LastMessage, Some(definition)) => match read.signal {
                Some(signal) => {
                    definition.message.signals.push(signal);
                    definition.sources.push(read.source);
                }
                None => self.file.skipped_signals.push((definition.key, name)),
            },
            (Owner::Holder, _) => {
                self.warnings.add(line, format_args!("signal {name} is assigned to no message; skipped"));
            }
            _ => self.warnings.add(line, format_args!("signal {name} follows no readable BO_ line; skipped")),
        }
        Ok(())
    }

    /// `NS_` lists the keywords that the file may use, so it ends where one is really used.
    fn skip_symbol_list(&mut self) {
        self.cursor.eat(':');
        loop {
            let mut after = self.cursor.clone();
            let word = after.word();
            let is_symbol = |word: &str| {
                !matches!(word, "" | "BS_" | "BU_" | "BO_" | "SG_" | "EV_")
                    && word.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_')
            };
            let stands_alone =
                after.line_ended() || after.peek_word() == "BS_" || is_symbol(after.peek_word());
            if !is_symbol(word) || !stands_alone {
                return;
            }
            self.cursor = after;
        }
    }

    /// Bit timing and node names, which may go on over lines of one name each.
    fn skip_names(&mut self) {
        self.cursor.eat(':');
        definitions::skip_node_names(&mut self.cursor);
        loop {
            let mut after = self.cursor.clone();
            if after.name("").is_err() || !after.line_ended() {
                return;
            }
            self.cursor = after;
        }
    }
}
