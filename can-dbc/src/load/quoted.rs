//! Where a quoted text ends.
//!
//! The format has no rule for a quote inside a text. Some tools write `\"`, some write it bare, and some
//! end a text in a backslash. So a quote closes a text only if what follows it can follow such a text.

use super::cursor::{starts_with_keyword, trim_blanks};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    /// A comment or an attribute's value: the last part of its statement. Its lines may look like statements.
    Last,
    /// A value's label, followed by the next value or the statement's end.
    Label,
    Plain,
}

/// The text that `inside` starts with, and whether a closing quote follows it.
pub(super) fn split(inside: &str, context: Context) -> (&str, bool) {
    // Where it ends if no quote fits: at the last quote before the next statement, else before that statement.
    let mut last_quote = None;
    let mut next_statement = None;
    let mut in_escaped_pair = false;
    let marks = inside.bytes().enumerate().filter(|(_, byte)| matches!(byte, b'"' | b'\n'));
    for (at, mark) in marks {
        let after = &inside[at + 1..];
        if mark == b'\n' {
            if next_statement.is_none() && starts_with_keyword(after) {
                next_statement = Some(at);
                if context != Context::Last {
                    break;
                }
            }
            continue;
        }
        if inside[..at].ends_with('\\') {
            if !in_escaped_pair && ends_statement_for_sure(after) {
                return (&inside[..at], true);
            }
            in_escaped_pair = !in_escaped_pair;
        } else if can_follow(after, context) {
            return (&inside[..at], true);
        } else if next_statement.is_some() {
            // This quote opens a text of a later statement.
            break;
        }
        if next_statement.is_none() {
            last_quote = Some(at);
        }
    }
    match last_quote {
        Some(at) => (&inside[..at], true),
        None => (&inside[..next_statement.unwrap_or(inside.len())], false),
    }
}

fn can_follow(after: &str, context: Context) -> bool {
    let next = trim_blanks(after);
    match context {
        Context::Plain => !after.starts_with('"'),
        Context::Label => {
            let next = trim_blanks(next.strip_prefix(',').unwrap_or(next));
            next.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '-' | ';' | '\n'))
                || at_statement(next)
        }
        Context::Last => match next.trim_start().strip_prefix(';') {
            Some(next) => {
                let next = trim_blanks(next.trim_start_matches(';'));
                next.starts_with('\n') || at_statement(next)
            }
            None => at_statement(next),
        },
    }
}

fn ends_statement_for_sure(after: &str) -> bool {
    trim_blanks(after).strip_prefix(';').is_some_and(at_statement)
}

fn at_statement(text: &str) -> bool {
    let text = trim_blanks(text.trim_start());
    text.is_empty() || text.starts_with("//") || starts_with_keyword(text)
}
