//! Reads TOML as people save it, and words its errors for them.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use crate::Diagnostic;
use crate::spelling::hint;

/// The text of a TOML file, in whatever encoding it came.
pub struct TomlFile {
    path: PathBuf,
    text: String,
    line_starts: Vec<usize>,
}

impl TomlFile {
    /// `path` only names the file in errors.
    pub fn new(path: &Path, bytes: &[u8]) -> Self {
        let text = carhost_dbc::text::decode(bytes).into_owned();
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { path: path.into(), text, line_starts }
    }

    /// The content. An error has its line and, for an unknown key or choice, the nearest spelling.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, Diagnostic> {
        let document = toml::Deserializer::parse(&self.text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            self.problem(offset, format!("{}{}", error.message(), syntax_advice(self.line_around(offset))))
        })?;
        T::deserialize(document).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let advice = quoting_advice(self.line_around(offset)).unwrap_or_default();
            self.problem(offset, reword(error.message()) + &advice)
        })
    }

    /// A problem with what stands at this byte of the text.
    pub(crate) fn problem(&self, offset: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic { file: self.path.clone(), line: Some(self.line_at(offset)), message: message.into() }
    }

    /// Where a path that is written in the file leads.
    pub(crate) fn resolve(&self, path: &str) -> PathBuf {
        self.path.parent().unwrap_or(Path::new("")).join(path)
    }

    fn line_around(&self, offset: usize) -> &str {
        self.text.lines().nth(self.line_at(offset) - 1).unwrap_or_default()
    }

    fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }
}

/// Names the likely cause of a syntax error, which the parser sees only as an unexpected character.
fn syntax_advice(line: &str) -> &'static str {
    if line.contains(['“', '”', '‘', '’', '„']) {
        "; this line has typographic quotes, and TOML needs straight ones (\")"
    } else if line.contains('\u{a0}') {
        "; this line has a no-break space, and TOML needs a plain one"
    } else if line.contains('\\') {
        "; a backslash starts an escape, so write paths with /"
    } else if !line.contains(['=', '[', ']', '{', '}', '"']) && !line.trim().is_empty() {
        "; a title or comment must start with #"
    } else {
        ""
    }
}

/// Action ids have dots, and without quotes `[actions.door.lock.all]` is three tables.
fn quoting_advice(line: &str) -> Option<String> {
    let (id, _) = line.trim().strip_prefix("[actions.")?.split_once(']')?;
    (id.contains('.') && !id.contains(['"', '\'']))
        .then(|| format!("; an id with dots needs quotes: [actions.\"{id}\"]"))
}

/// Serde says "unknown field `x`, expected one of `a`, `b`". This puts it in a TOML user's words.
fn reword(message: &str) -> String {
    for (prefix, noun) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        if let Some((word, choices)) =
            message.strip_prefix(prefix).and_then(|rest| rest.rsplit_once("`, expected"))
        {
            return format!("unknown {noun} `{word}`{}", hint(word, choices.split('`').skip(1).step_by(2)));
        }
    }
    const WORDS: [(&str, &str); 9] = [
        ("missing field", "missing key"),
        ("expected a sequence", "expected a list in [ ]"),
        ("expected a map", "expected a table"),
        ("expected f64", "expected a number"),
        ("expected i64", "expected a whole number"),
        ("expected u64", "expected a whole number, 0 or more"),
        ("expected u32", "expected a whole number from 0 to 4294967295"),
        ("expected u16", "expected a whole number from 0 to 65535"),
        ("expected u8", "expected a whole number from 0 to 255"),
    ];
    WORDS.iter().fold(message.into(), |message, (theirs, ours)| message.replace(theirs, ours))
}
