//! Raw values that stand for "no value".

use carhost_dbc::{Raw, Signal};

/// Lower case, without spaces or punctuation.
const NO_VALUE_LABELS: [&str; 6] =
    ["notavailable", "signalnotavailable", "unavailable", "sna", "invalid", "notvalid"];

/// Whether a whole label is "not available", "SNA" or "invalid", however it is spelled. It does not allocate.
pub(crate) fn means_no_value(label: &str) -> bool {
    let letters = || label.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase());
    NO_VALUE_LABELS.iter().any(|spelling| letters().eq(spelling.chars()))
}

/// Whether a label such as `GEAR_SNA` may mean "no value" without saying only that.
pub(crate) fn comes_close(label: &str) -> bool {
    let lower = label.to_ascii_lowercase();
    let letters = lower.replace(|c: char| !c.is_alphanumeric(), "");
    let mut words = lower.split(|c: char| !c.is_alphanumeric());
    !means_no_value(label)
        && (lower.trim() == "n/a"
            || label.ends_with("SNA")
            || words.any(|word| word == "sna")
            || ["invalid", "notvalid", "notavail", "unavail"].iter().any(|part| letters.contains(part)))
}

/// Whether `number` can be written in the signal's bits, with a sign or without.
pub(crate) fn fits(signal: &Signal, number: i128) -> bool {
    let count = 1i128 << signal.bits.min(64);
    (-count / 2..count).contains(&number)
}

/// Whether `raw` is `number`. People write the all-ones value of a signed byte as 255 or as -1.
pub(crate) fn is_raw(signal: &Signal, raw: Raw, number: i128) -> bool {
    match raw {
        Raw::Float(float) => float == number as f64,
        _ => raw.as_integer().is_some_and(|raw| same_bits(signal, raw, number)),
    }
}

pub(crate) fn same_bits(signal: &Signal, a: i128, b: i128) -> bool {
    fits(signal, a) && fits(signal, b) && (a ^ b).trailing_zeros() >= signal.bits
}
