//! Guesses as the text of a profile.

use std::fmt::Write;

use super::{Guess, Line};

const MOST_RUNNERS_UP: usize = 3;

pub(super) fn header(dbc_paths: &[String]) -> String {
    let paths: Vec<String> = dbc_paths.iter().map(|path| quoted(path)).collect();
    format!(
        "# A draft by `carhost init`. Every line is a guess from the DBC's names, units, labels and comments.\n\
         # Doubtful ones are commented out. Check each against the car, or against a log:\n\
         #   carhost decode --profile THIS_FILE LOG\n\
         \n\
         [vehicle]\n\
         brand = \"unknown\"\n\
         \n\
         [bus.can0]\n\
         dbc = [{}]  # relative to this file\n\
         \n\
         [signals]\n",
        paths.join(", ")
    )
}

/// The line for one catalog name. `guesses` are ranked, the best first.
pub(super) fn entry(name: &str, guesses: &[Guess]) -> String {
    let Some((best, others)) = guesses.split_first() else { return String::new() };
    let value = value(&best.line);
    let advice = best.line.advice.map(|advice| format!(": {advice}")).unwrap_or_default();
    let mut text = match &best.line.doubt {
        None => format!("{name} = {value}  # guess{advice}"),
        Some(doubt) => format!("# {name} = {value}  # doubtful guess: {doubt}"),
    };
    if !others.is_empty() {
        let paths: Vec<&str> = others.iter().take(MOST_RUNNERS_UP).map(|guess| guess.path.as_str()).collect();
        text = format!("{text}; runners-up: {}", paths.join(", "));
    }
    // A line break in a DBC's unit must not end the comment.
    text.replace(char::is_control, " ") + "\n"
}

fn value(line: &Line) -> String {
    let mut keys = Vec::new();
    if !line.map.is_empty() {
        let pairs: Vec<String> =
            line.map.iter().map(|(label, value)| format!("{} = {value}", key(label))).collect();
        keys.push(format!("map = {{ {} }}", pairs.join(", ")));
    }
    if let Some(valid) = &line.valid {
        keys.push(format!("valid = {}", quoted(valid)));
    }
    // TOML's integers have 64 bits and a sign.
    let invalid_raw: Vec<i64> = line.invalid_raw.iter().filter_map(|raw| (*raw).try_into().ok()).collect();
    if !invalid_raw.is_empty() {
        keys.push(format!("invalid_raw = {invalid_raw:?}"));
    }
    let from = quoted(&line.from);
    if keys.is_empty() { from } else { format!("{{ from = {from}, {} }}", keys.join(", ")) }
}

fn key(text: &str) -> String {
    let is_bare = text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
    if is_bare { text.to_owned() } else { quoted(text) }
}

fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if c.is_control() => drop(write!(quoted, "\\u{:04X}", u32::from(c))),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}
