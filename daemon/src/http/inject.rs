//! Puts `bridge.js` ahead of every script of a page.

use super::response::{self, Response};

/// Not `/bridge.js`, which an app may have for itself.
pub(super) const SCRIPT_PATH: &str = "/__carhost/bridge.js";
const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";
const UTF_16_MARKS: [&[u8]; 2] = [b"\xFF\xFE", b"\xFE\xFF"];

pub(super) fn page(html: &[u8]) -> Response {
    if UTF_16_MARKS.iter().any(|mark| html.starts_with(mark)) {
        return page(carhost_dbc::text::decode(html).as_bytes());
    }
    // In any other encoding, the page's own <meta> has the word.
    let kind = if str::from_utf8(html).is_ok() { "text/html; charset=utf-8" } else { "text/html" };
    response::content(kind, with_script(html))
}

pub(crate) fn with_script(html: &[u8]) -> Vec<u8> {
    let (opening, rest) = html.split_at(html.len() - after_opening(html).len());
    [opening, br#"<script src=""#, SCRIPT_PATH.as_bytes(), br#""></script>"#, rest].concat()
}

/// What follows the doctype, `<html>` and `<head>`, as far as the page begins with them.
/// Anything ahead of the doctype would switch the page to quirks mode.
fn after_opening(html: &[u8]) -> &[u8] {
    let mut rest = html.strip_prefix(UTF_8_MARK).unwrap_or(html);
    loop {
        let next = rest.trim_ascii_start();
        let after = if next.starts_with(b"<!--") {
            after_comment(next)
        } else if next.starts_with(b"<!") || next.starts_with(b"<?") {
            next.iter().position(|byte| *byte == b'>').map(|end| &next[end + 1..])
        } else {
            after_tag(next, b"<html")
        };
        match after {
            Some(after) => rest = after,
            None => return after_tag(next, b"<head").unwrap_or(rest),
        }
    }
}

fn after_comment(text: &[u8]) -> Option<&[u8]> {
    // From 2, since `<!-->` is a whole comment.
    (2..text.len())
        .find_map(|at| text[at..].strip_prefix(b"-->").or_else(|| text[at..].strip_prefix(b"--!>")))
}

fn after_tag<'a>(text: &'a [u8], start: &[u8]) -> Option<&'a [u8]> {
    let (name, mut rest) = text.split_at_checked(start.len())?;
    if !name.eq_ignore_ascii_case(start) || !rest.first().is_some_and(|byte| b"> \t\r\n/".contains(byte)) {
        return None;
    }
    loop {
        rest = match rest.split_first()? {
            (b'>', after) => return Some(after),
            (b'=', after) => match after.trim_ascii_start().split_first()? {
                (quote @ (b'"' | b'\''), value) => &value[value.iter().position(|byte| byte == quote)? + 1..],
                _ => after,
            },
            (_, after) => after,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_script_follows_the_opening_and_precedes_all_else() {
        // The bar marks the place.
        for page in [
            "<!doctype html>\n<html lang=en>\n<HEAD>|<script>x</script>",
            "\u{feff}<!DOCTYPE html>|<script>x</script><head>",
            "\u{feff}|<p>",
            "<!-- <head> --><!doctype html><!--><html data-x='a>b' y=it's><head profile=\">\">|<title>",
            "<?xml version='1.0'?><!doctype html><html>|<header><head>",
            "|<script>'<head>'</script>",
            "<html>|<!-- never closed <head>",
            "|<html lang='never closed>",
            "|",
        ] {
            let expected = page.replace('|', r#"<script src="/__carhost/bridge.js"></script>"#);
            assert_eq!(String::from_utf8(with_script(page.replace('|', "").as_bytes())).unwrap(), expected);
        }
    }
}
