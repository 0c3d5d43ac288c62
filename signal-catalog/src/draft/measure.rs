//! The line for a signal that is a number: its unit, its reach and its values that are no values.

use carhost_dbc::{Raw, Signal};

use super::units::{self, Conversion, Quantity};
use super::words::Words;
use super::{Line, Subject};

/// Narrower signals are flags and modes.
const FEWEST_BITS: u32 = 6;

pub(super) fn line(subject: &Subject<'_>, quantity: Quantity, reach: (f64, f64)) -> Option<Line> {
    let signal = subject.signal;
    let unit = units::look_up(&signal.unit);
    if signal.bits < FEWEST_BITS || unit.is_some_and(|(measured, _)| measured != quantity) {
        return None;
    }
    let conversion = unit.map_or(Conversion::NONE, |(_, conversion)| conversion);
    let (lowest, highest) = span(signal);
    // Such as a radar's range of 255 m, which is no driving range.
    if unit.is_some() && conversion.apply(highest) < reach.0 {
        return None;
    }
    let mut line = Line::from(match fraction(subject) {
        Some(fraction) => {
            conversion.of_sum(&subject.path(), &format!("{}.{}", subject.message.name, fraction.name))
        }
        None => conversion.expression(&subject.path()),
    });
    let holds = |raw: &i128| signal.integer_range().is_some_and(|range| range.contains(raw));
    let no_values = signal.labels.iter().filter(|(raw, label)| holds(raw) && is_no_value(label));
    line.invalid_raw = no_values.map(|(raw, _)| *raw).collect();
    line.valid = fault_flag(subject).map(|flag| format!("{}.{} == 0", subject.message.name, flag.name));

    let is_believable = |top: f64| (reach.0..=reach.1).contains(&conversion.apply(top));
    let has_direction = matches!(quantity, Quantity::Angle | Quantity::AngularSpeed);
    line.advice = has_direction.then_some("check that positive is to the left");
    line.doubt = if signal.unit.trim().is_empty() {
        Some("the DBC gives no unit".to_owned())
    } else if unit.is_none() {
        Some(format!("its unit, \"{}\", is unclear", signal.unit))
    } else if !(is_believable(highest) || signal.max <= highest && is_believable(signal.max)) {
        Some(format!("it reaches {highest:.0} {}, so its factor may be wrong", signal.unit))
    } else if has_direction && lowest >= 0.0 {
        Some("it is never negative, so its sign is in another signal".to_owned())
    } else if has_direction && !is_positive_to_the_left(subject, quantity) {
        Some("the DBC does not show that positive is to the left".to_owned())
    } else {
        None
    };
    Some(line)
}

/// Steering angles in two's complement count to the left in the DBCs that we know, as ISO 8855 has it.
/// Angles with an offset, and rates of turn, go either way.
fn is_positive_to_the_left(subject: &Subject<'_>, quantity: Quantity) -> bool {
    let is_plain_angle = quantity == Quantity::Angle && subject.signal.offset == 0.0;
    let says_left = subject.comment.has("positive") && subject.comment.has_any("left ccw counterclockwise");
    !subject.comment.has_any("right clockwise cw") && (is_plain_angle || says_left)
}

/// The lowest and highest physical value that the bits can hold.
fn span(signal: &Signal) -> (f64, f64) {
    let Some(raws) = signal.integer_range() else { return (signal.min, signal.max) };
    let [a, b] = [raws.start(), raws.end()].map(|raw| signal.physical(Raw::Float(*raw as f64)).as_f64());
    (a.min(b), a.max(b))
}

pub(super) fn is_no_value(label: &str) -> bool {
    let words = Words::of(label);
    words.has_any("fault invalid") || words.has("not") && words.has_any("available valid verfügbar verbaut")
}

/// The signal nearby whose name is `stem` and then `word`.
fn sibling<'a>(subject: &Subject<'a>, stem: &str, word: &str) -> Option<&'a Signal> {
    subject.nearby.iter().find(|other| {
        other
            .name
            .strip_prefix(stem)
            .is_some_and(|rest| rest.trim_start_matches('_').eq_ignore_ascii_case(word))
    })
}

fn fault_flag<'a>(subject: &Subject<'a>) -> Option<&'a Signal> {
    sibling(subject, &subject.signal.name, "fault").filter(|flag| flag.bits == 1 && flag.labels.is_empty())
}

/// A coarse `STEER_ANGLE` may have a `STEER_FRACTION` beside it.
fn fraction<'a>(subject: &Subject<'a>) -> Option<&'a Signal> {
    let signal = subject.signal;
    let (stem, _) = signal.name.rsplit_once('_')?;
    sibling(subject, stem, "fraction").filter(|fine| fine.unit == signal.unit && span(fine).1 < signal.factor)
}
