//! Turns recorded frames into a message's readings and a plot's samples.

use carhost_catalog::Moment;
use carhost_dbc::{Message, Physical, Raw};
use serde::Serialize;
use serde_json::Value;

use super::wire::seconds;
use crate::json;

/// How far back a multiplexed signal's page is looked for, in frames of its message.
const MAX_FRAMES_SEARCHED: usize = 1024;
/// Past this, JavaScript would round an integer.
const MAX_EXACT_INTEGER: u128 = 1 << 53;

#[derive(Serialize)]
pub(super) struct Reading<'a> {
    signal: usize,
    time: f64,
    raw: Value,
    value: Value,
    label: Option<&'a str>,
}

#[derive(Serialize)]
pub(super) struct Readings<'a> {
    signals: Vec<Reading<'a>>,
    /// False if frames were passed over, so that a signal missing here may have changed all the same.
    complete: bool,
}

/// The newest reading of each signal that `frames` hold. They come newest first.
pub(super) fn readings<'a, 'f>(
    message: &'a Message,
    mut frames: impl Iterator<Item = (Moment, &'f [u8])>,
    origin: Moment,
) -> Readings<'a> {
    let mut missing: Vec<usize> = (0..message.signals.len()).collect();
    let mut signals = Vec::new();
    for (time, data) in frames.by_ref().take(MAX_FRAMES_SEARCHED) {
        missing.retain(|index| {
            let Some(raw) = message.raw(*index, data) else { return true };
            let signal = &message.signals[*index];
            let (value, label) = (physical_json(signal.physical(raw)), signal.label(raw));
            signals.push(Reading {
                signal: *index,
                time: seconds(time, origin),
                raw: raw_json(raw),
                value,
                label,
            });
            false
        });
    }
    Readings { signals, complete: missing.is_empty() || frames.next().is_none() }
}

pub(super) fn value(message: &Message, signal: usize, data: &[u8]) -> Option<f64> {
    message.raw(signal, data).map(|raw| message.signals[signal].physical(raw).as_f64())
}

fn raw_json(raw: Raw) -> Value {
    physical_json(match raw {
        Raw::Unsigned(whole) => Physical::Unsigned(whole),
        Raw::Signed(whole) => Physical::Signed(whole),
        Raw::Float(number) => Physical::Float(number),
    })
}

fn physical_json(value: Physical) -> Value {
    let whole = match value {
        Physical::Unsigned(whole) => i128::from(whole),
        Physical::Signed(whole) => i128::from(whole),
        Physical::Float(number) => return json::number(Some(number)),
    };
    if whole.unsigned_abs() > MAX_EXACT_INTEGER { whole.to_string().into() } else { (whole as i64).into() }
}
