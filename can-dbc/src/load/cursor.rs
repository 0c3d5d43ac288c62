//! Words, numbers and punctuation of a DBC. Spacing is free, but no reader here takes the keyword of the
//! next statement, so a broken statement costs only itself.

use std::borrow::Cow;

use super::limits::MAX_NAME_BYTES;
use super::quoted::{self, Context};

/// What a statement lacked at the place where it could not be read further.
pub(super) struct Expected(pub(super) &'static str);

/// How much of the file a warning quotes.
const EXCERPT_CHARS: usize = 40;

fn is_space(c: char) -> bool {
    // Pasting from a web page brings no-break spaces; joining files brings byte-order marks and DOS's ^Z.
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\x1A' | '\0')
}

/// `text` without its leading blanks, which stop at a line's end.
pub(super) fn trim_blanks(text: &str) -> &str {
    text.trim_start_matches(|c| c != '\n' && is_space(c))
}

/// The word that `text` starts with, cut off just past the longest name.
fn leading_word(text: &str) -> &str {
    let ends_word = |&(at, c): &(usize, char)| {
        at > MAX_NAME_BYTES
            || matches!(c, ':' | ';' | ',' | '"' | '|' | '@' | '(' | ')' | '[' | ']' | '\\')
            || is_space(c)
    };
    &text[..text.char_indices().find(ends_word).map_or(text.len(), |(at, _)| at)]
}

/// Whether a word starts a statement. `VERSION` and `FILTER` do too, but signals have those names as well.
fn is_keyword(word: &str) -> bool {
    const KEYWORDS: &str = "SG_ BO_ BA_ CM_ VAL_ BA_DEF_ BA_DEF_DEF_ BA_DEF_DEF_REL_ BA_DEF_REL_ BA_DEF_SGTYPE_ \
        BA_REL_ BA_SGTYPE_ BO_TX_BU_ BS_ BU_ CAT_ CAT_DEF_ ENVVAR_DATA_ EV_ EV_DATA_ NS_ NS_DESC_ SGTYPE_ \
        SGTYPE_VAL_ SG_MUL_VAL_ SIGTYPE_VALTYPE_ SIG_GROUP_ SIG_TYPE_REF_ SIG_VALTYPE_ VAL_TABLE_";
    word.ends_with('_') && KEYWORDS.split(' ').any(|keyword| keyword == word)
}

pub(super) fn starts_with_keyword(text: &str) -> bool {
    is_keyword(leading_word(trim_blanks(text)))
}

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    /// Never starts with a space or a `//` comment.
    rest: &'a str,
    line: usize,
    starts_line: bool,
    /// The line and the fault of a text whose end had to be guessed, until the scanner has warned of it.
    pub(super) odd_text: Option<(usize, &'static str)>,
    /// The last line on which a `//` disables a `BO_` statement.
    pub(super) disabled_message: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut cursor = Self { rest: text, line: 1, starts_line: true, odd_text: None, disabled_message: 0 };
        cursor.advance(0);
        cursor
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
        self.starts_line &= bytes == 0;
        loop {
            self.rest = trim_blanks(self.rest);
            if let Some(next_line) = self.rest.strip_prefix('\n') {
                (self.rest, self.starts_line) = (next_line, true);
                self.line += 1;
            } else if let Some(remark) = self.rest.strip_prefix("//") {
                if self.starts_line && leading_word(trim_blanks(remark)) == "BO_" {
                    self.disabled_message = self.line;
                }
                self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
            } else {
                return;
            }
        }
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    pub(super) fn at_end(&self) -> bool {
        self.rest.is_empty()
    }

    /// Whether the last thing read was the last on its line.
    pub(super) fn line_ended(&self) -> bool {
        self.starts_line || self.at_end()
    }

    pub(super) fn at_keyword(&self) -> bool {
        is_keyword(self.peek_word())
    }

    pub(super) fn at(&self, mark: char) -> bool {
        self.rest.starts_with(mark)
    }

    pub(super) fn peek_word(&self) -> &'a str {
        leading_word(self.rest)
    }

    /// The start of what is left of the line, for a warning.
    pub(super) fn excerpt(&self) -> &'a str {
        let mut chars = self.rest.char_indices().enumerate();
        let end = chars.find(|&(count, (_, c))| count == EXCERPT_CHARS || c == '\n');
        self.rest[..end.map_or(self.rest.len(), |(_, (at, _))| at)].trim_end()
    }

    /// Takes `mark` if it comes next.
    pub(super) fn eat(&mut self, mark: char) -> bool {
        let found = self.at(mark);
        if found {
            self.advance(mark.len_utf8());
        }
        found
    }

    pub(super) fn expect(&mut self, mark: char, what: &'static str) -> Result<(), Expected> {
        if self.eat(mark) { Ok(()) } else { Err(Expected(what)) }
    }

    /// Takes the next word, keyword or not. It is empty at punctuation.
    pub(super) fn word(&mut self) -> &'a str {
        let word = self.peek_word();
        self.advance(word.len());
        word
    }

    /// Takes the next word if `read` makes something of it.
    fn read<T>(&mut self, what: &'static str, read: impl Fn(&'a str) -> Option<T>) -> Result<T, Expected> {
        let word = self.peek_word();
        let value =
            Some(word).filter(|word| word.len() <= MAX_NAME_BYTES).and_then(read).ok_or(Expected(what))?;
        self.advance(word.len());
        Ok(value)
    }

    pub(super) fn name(&mut self, what: &'static str) -> Result<&'a str, Expected> {
        self.read(what, |word| (!word.is_empty() && !is_keyword(word)).then_some(word))
    }

    pub(super) fn number(&mut self, what: &'static str) -> Result<f64, Expected> {
        self.read(what, |word| word.parse().ok().or_else(|| Some(parse_integer(word)? as f64)))
    }

    pub(super) fn integer<T: TryFrom<i128>>(&mut self, what: &'static str) -> Result<T, Expected> {
        self.read(what, |word| parse_integer(word)?.try_into().ok())
    }

    /// Takes an integer that a sign may follow directly, as in `1-4`.
    pub(super) fn digits(&mut self, what: &'static str) -> Result<u64, Expected> {
        let count = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let value = self.rest[..count].parse().map_err(|_| Expected(what))?;
        self.advance(count);
        Ok(value)
    }

    /// Takes a definition's name and its colon. People put spaces and brackets in names.
    pub(super) fn until_colon(&mut self) -> Option<&'a str> {
        let mut bytes = self.rest.bytes().take(2 * MAX_NAME_BYTES);
        let end = bytes.position(|byte| matches!(byte, b':' | b'\n' | b'"' | b'|'))?;
        let name = self.rest[..end].trim_end_matches(is_space);
        if name.is_empty() || name.len() > MAX_NAME_BYTES || self.starts_line && self.at_keyword() {
            return None;
        }
        let mut after = self.clone();
        after.advance(end);
        after.eat(':').then(|| {
            *self = after;
            name
        })
    }

    pub(super) fn text(&mut self, context: Context, what: &'static str) -> Result<Cow<'a, str>, Expected> {
        let inside = self.rest.strip_prefix('"').ok_or(Expected(what))?;
        let (text, is_closed) = quoted::split(inside, context);
        if !is_closed {
            self.odd_text = Some((self.line, "a text has no closing quote; it ends at the next statement"));
        } else if context == Context::Label && text.matches('"').count() > text.matches("\\\"").count() {
            self.odd_text = Some((self.line, "a label has a bare quote, which is read as a part of it"));
        }
        self.line += text.bytes().filter(|&byte| byte == b'\n').count();
        self.advance(1 + text.len() + usize::from(is_closed));
        Ok(if text.contains('\\') { text.replace("\\\"", "\"").into() } else { text.into() })
    }

    pub(super) fn skip_line(&mut self) {
        self.advance(self.rest.find('\n').unwrap_or(self.rest.len()));
    }

    /// Skips past the next semicolon, or to the next line that starts a statement.
    pub(super) fn skip_statement(&mut self) {
        while !(self.at_end() || self.starts_line && self.at_keyword() || self.eat(';')) {
            if self.text(Context::Plain, "").is_err() && self.word().is_empty() {
                self.advance(self.rest.chars().next().map_or(0, char::len_utf8));
            }
        }
    }
}

/// Decimal or `0x` hexadecimal. Some tools write integers as `1.0` or `1e3`.
fn parse_integer(word: &str) -> Option<i128> {
    match word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")) {
        Some(hex) => i128::from_str_radix(hex, 16).ok(),
        None => word.parse().ok().or_else(|| crate::value::whole(word.parse().ok()?).map(i128::from)),
    }
}
