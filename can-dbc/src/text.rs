//! Text files as people save them: any common encoding, any line ending.

use std::borrow::Cow;
use std::char::REPLACEMENT_CHARACTER;

/// How much of a file with no byte-order mark is looked at to tell UTF-16.
const SNIFF_BYTES: usize = 1024;

/// What Windows-1252 puts at 0x80 to 0x9F; the rest of it equals Unicode's first 256 code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

/// The text of a file, with every line ending as `\n` and no byte-order mark.
///
/// UTF-16 is told with or without its mark. Anything else is read line by line as UTF-8, or else as
/// Windows-1252, because a file that several editors have touched holds both.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => eight_bit(rest),
        _ if is_mostly_ascii_utf16(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if is_mostly_ascii_utf16(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        _ => eight_bit(bytes),
    };
    // A file converted twice ends its lines in CR CR LF.
    if text.contains('\r') {
        Cow::Owned(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        text
    }
}

fn is_mostly_ascii_utf16(bytes: &[u8], high_byte: usize) -> bool {
    let (units, _) = bytes[..bytes.len().min(SNIFF_BYTES)].as_chunks::<2>();
    let ascii = units.iter().filter(|unit| unit[high_byte] == 0 && unit[1 - high_byte] != 0).count();
    ascii * 2 > units.len()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let units = bytes.as_chunks::<2>().0.iter().map(|pair| unit(*pair));
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or(REPLACEMENT_CHARACTER)).collect()
}

fn eight_bit(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.extend(line.iter().map(|&byte| match byte {
                0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
                _ => char::from(byte),
            })),
        }
    }
    Cow::Owned(text)
}

#[cfg(test)]
mod tests {
    use super::decode;

    const TEXT: &str = "unit = \"°C – €\"\nnext\n";

    #[test]
    fn utf16_reads_in_both_orders_with_or_without_a_mark() {
        for mark in ["", "\u{FEFF}"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = format!("{mark}{TEXT}").encode_utf16().flat_map(order).collect();
                assert_eq!(decode(&bytes), TEXT);
            }
        }
    }

    #[test]
    fn utf8_loses_its_mark() {
        assert_eq!(decode(format!("\u{FEFF}{TEXT}").as_bytes()), TEXT);
    }

    #[test]
    fn windows_1252_reads_also_beside_utf8_lines() {
        assert_eq!(decode(b"unit = \"\xB0C \x96 \x80\"\nnext\n"), TEXT);
        assert_eq!(decode(b"\xB0C\n\xC2\xB0F\n"), "°C\n°F\n");
    }

    #[test]
    fn every_line_ending_becomes_one_newline() {
        assert_eq!(decode(b"a\r\nb\rc\nd\r\r\ne\r\rf"), "a\nb\nc\nd\ne\n\nf");
    }
}
