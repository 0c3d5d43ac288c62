//! Cuts an expression into words, numbers and symbols.

/// Longer symbols come before their beginnings.
const SYMBOLS: [&str; 17] =
    ["||", "&&", "==", "!=", "<=", ">=", "<", ">", "+", "-", "*", "/", "%", "!", "(", ")", ","];

pub(super) fn split(text: &str) -> Result<Vec<&str>, String> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = match SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
            Some(symbol) => symbol.len(),
            None if is_word(rest) => word_length(rest),
            None => return Err(unexpected(first)),
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// Whether a token is a name or a number. Some DBC names start with a digit, so one rule cuts both.
pub(super) fn is_word(token: &str) -> bool {
    token.starts_with(is_word_character)
}

/// Decimal, with an optional exponent, or hexadecimal after `0x`.
pub(crate) fn number(token: &str) -> Option<f64> {
    match token.strip_prefix("0x").or(token.strip_prefix("0X")) {
        Some(digits) => u64::from_str_radix(digits, 16).ok().map(|number| number as f64),
        None => token.parse().ok().filter(|number: &f64| number.is_finite()),
    }
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.')
}

fn word_length(text: &str) -> usize {
    let end_from =
        |start| text[start..].find(|c| !is_word_character(c)).map_or(text.len(), |length| start + length);
    let end = end_from(0);
    // The sign in `1e-3` is part of the number.
    let has_open_exponent =
        text[..end].strip_suffix(['e', 'E']).is_some_and(|digits| digits.parse::<f64>().is_ok());
    if has_open_exponent && text[end..].starts_with(['+', '-']) { end_from(end + 1) } else { end }
}

fn unexpected(character: char) -> String {
    let advice = match character {
        '=' => "; write `==` to compare",
        '&' => "; write `&&` for \"and\", or use `%` and `/` to take bits apart",
        '|' => "; write `||` for \"or\"",
        '–' | '—' | '−' | '×' | '÷' => "; write plain `-`, `*` and `/`",
        '?' | ':' => "; write `if(condition, a, b)`",
        '"' | '\'' => "; compare with the label's number, or use `map`",
        _ => "",
    };
    format!("unexpected `{}`{advice}", character.escape_debug())
}
