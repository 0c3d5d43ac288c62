//! The words and numbers that text logs are made of.

use carhost_dbc::{CanId, Payload};

use crate::LogTime;
use crate::entry::id_of_width;

/// The words of a line, between spaces and tabs.
#[derive(Clone)]
pub(super) struct Words<'a>(pub(super) &'a [u8]);

impl<'a> Words<'a> {
    pub(super) fn peek(&self) -> Option<&'a [u8]> {
        self.clone().next()
    }

    /// `None` if more bytes follow than the line's length said: then the line is garbled.
    pub(super) fn end_of_data(&self) -> Option<()> {
        self.peek().and_then(hex_byte).is_none().then_some(())
    }

    /// Takes the next word if it is one of `words`, in any case.
    pub(super) fn skip_any(&mut self, words: &[&str]) -> bool {
        self.peek().is_some_and(|word| is_any(word, words)) && self.next().is_some()
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let text = self.0.trim_ascii_start();
        let word;
        (word, self.0) =
            text.split_at(text.iter().position(|byte| matches!(byte, b' ' | b'\t')).unwrap_or(text.len()));
        (!word.is_empty()).then_some(word)
    }
}

pub(super) fn is_any(word: &[u8], words: &[&str]) -> bool {
    words.iter().any(|other| word.eq_ignore_ascii_case(other.as_bytes()))
}

pub(super) fn split_once(text: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    text.iter().position(|byte| *byte == separator).map(|at| (&text[..at], &text[at + 1..]))
}

/// Each byte's value as a digit up to base 16, or 0xFF.
const DIGITS: [u8; 256] = {
    let mut table = [0xFF; 256];
    let mut byte = 0;
    while byte < 256 {
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            table[byte] = value as u8;
        }
        byte += 1;
    }
    table
};

#[inline]
pub(super) fn number(word: &[u8], base: u32) -> Option<u32> {
    let push = |value: u32, byte: &u8| {
        let digit = u32::from(DIGITS[usize::from(*byte)]);
        value.checked_mul(base)?.checked_add(digit).filter(|_| digit < base)
    };
    word.iter().try_fold(0, push).filter(|_| !word.is_empty())
}

/// Reads eight decimal digits at once, by joining neighbours within one word: 8 digits, 4 pairs, 2 fours.
#[inline]
pub(super) fn eight_digits(text: [u8; 8]) -> Option<i64> {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let digits = u64::from_be_bytes(text) ^ (EACH_BYTE * u64::from(b'0'));
    // Adding 6 carries out of the low half of any byte above 9.
    if (digits | digits.wrapping_add(EACH_BYTE * 6)) & (EACH_BYTE * 0xF0) != 0 {
        return None;
    }
    let pairs = (digits + (digits >> 8) * 10) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs + (pairs >> 16) * 100) & 0x0000_FFFF_0000_FFFF;
    Some(((fours & 0xFFFF_FFFF) + (fours >> 32) * 10_000) as i64)
}

pub(super) fn count(word: &[u8]) -> Option<usize> {
    number(word, 10).map(|value| value as usize)
}

#[inline]
pub(super) fn hex_pair(high: u8, low: u8) -> Option<u8> {
    let (high, low) = (DIGITS[usize::from(high)], DIGITS[usize::from(low)]);
    (high | low < 16).then_some(high << 4 | low)
}

/// Exactly two hex digits, so that a byte cut in half is not taken for a small one.
pub(super) fn hex_byte(word: &[u8]) -> Option<u8> {
    let [high, low] = *word else { return None };
    hex_pair(high, low)
}

/// One or two hex digits, for formats that some writers do not pad.
pub(super) fn short_byte(word: &[u8]) -> Option<u8> {
    if let [low] = *word { hex_pair(b'0', low) } else { hex_byte(word) }
}

/// For formats that mark an extended identifier by writing it with more than `standard_digits`.
#[inline]
pub(super) fn id_by_width(word: &[u8], standard_digits: usize) -> Option<CanId> {
    id_of_width(number(word, 16)?, word.len() > standard_digits)
}

/// For formats that mark it elsewhere, or not at all.
pub(super) fn id_by_value(word: &[u8], extended: bool) -> Option<CanId> {
    id_of_width(number(without_0x(word), 16)?, extended)
}

pub(super) fn without_0x(word: &[u8]) -> &[u8] {
    if let [b'0', b'x' | b'X', digits @ ..] = word { digits } else { word }
}

/// Fills `data` with exactly `length` of the words.
pub(super) fn read_bytes<'a>(
    words: &mut impl Iterator<Item = &'a [u8]>,
    length: usize,
    byte: impl Fn(&[u8]) -> Option<u8>,
    data: &mut Payload,
) -> Option<()> {
    data.clear();
    (0..length).try_for_each(|_| data.push(byte(words.next()?)?).ok())
}

/// A decimal number with a point or a comma, times ten to the power of `places`, rounded. A float would
/// lose the microseconds of a date.
#[inline]
pub(super) fn scaled(word: &[u8], places: u32) -> Option<i64> {
    let (sign, mut rest) = word.strip_prefix(b"-").map_or((1, word), |rest| (-1, rest));
    let mut value: i64 = 0;
    let mut push =
        |digit: u8| value.checked_mul(10)?.checked_add((digit - b'0').into()).map(|next| value = next);
    rest.first().filter(|first| first.is_ascii_digit())?;
    while let [digit @ b'0'..=b'9', tail @ ..] = rest {
        push(*digit)?;
        rest = tail;
    }
    let fraction = match rest {
        [] => rest,
        [b'.' | b',', fraction @ ..] if fraction.iter().all(u8::is_ascii_digit) => fraction,
        _ => return None,
    };
    (0..places as usize).try_for_each(|place| push(fraction.get(place).copied().unwrap_or(b'0')))?;
    let rounds_up = fraction.get(places as usize).is_some_and(|digit| *digit >= b'5');
    Some(value.checked_add(rounds_up.into())? * sign)
}

#[inline]
pub(super) fn seconds(word: &[u8]) -> Option<LogTime> {
    scaled(word, 6).map(LogTime::from_micros)
}

pub(super) fn milliseconds(word: &[u8]) -> Option<LogTime> {
    scaled(word, 3).map(LogTime::from_micros)
}
