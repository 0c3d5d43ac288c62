//! The line for a signal that has states: a switch, the indicators or the gear selector.

use super::measure::is_no_value;
use super::rules::{LIT, Switch};
use super::words::{Words, pieces};
use super::{Line, Subject};

/// Wider signals are numbers.
const MOST_BITS: u32 = 8;

pub(super) fn switch(subject: &Subject<'_>, switch: &Switch) -> Option<Line> {
    let signal = subject.signal;
    // What the signal says when it is "on" or 1.
    let when_set = state(&subject.name, switch).or(switch.is_obvious.then_some(true));
    let read = |label: &str| {
        let words = Words::of(label);
        let is_set = || stated(&words, "on", "off").or((words.beyond(&[]) == ["not"]).then_some(false));
        state(&words, switch).or_else(|| Some(is_set()? == when_set?)).map(u8::from)
    };
    let mut line = labelled(subject, read)?;
    if line.has_both_states() {
        return Some(line);
    }
    if signal.bits > 2 || !subject.is_unscaled() {
        return None;
    }
    let contradicts =
        |(raw, label): &(i128, String)| read(label) != when_set.map(|set| u8::from(set == (*raw == 1)));
    let doubt = match when_set {
        _ if signal.bits > 1 => Some("the DBC does not say what its values mean"),
        None => Some("the DBC does not say which value means what"),
        Some(_) if signal.labels.iter().any(contradicts) => Some("its labels are unclear"),
        Some(_) if subject.comment.has_any("invert inverted inverse") => {
            Some("its comment says it is inverted")
        }
        Some(_) => None,
    };
    line = Line::from(match (when_set, signal.bits) {
        (Some(false), _) => format!("{} == 0", subject.path()),
        (_, 1) if signal.integer_range() == Some(0..=1) => subject.path(),
        _ => format!("{} != 0", subject.path()),
    });
    line.doubt = doubt.map(str::to_owned);
    Some(line)
}

pub(super) fn indicator(subject: &Subject<'_>, side: &str) -> Option<Line> {
    if subject.name.has_any("left right") {
        return switch(subject, &LIT).filter(|_| subject.name.has(side));
    }
    let read = |label: &str| match Words::of(label) {
        words if words.has(side) || words.has_any("both hazard") => Some(u8::from(!words.has_any("off not"))),
        words => words.has_any("left right off none idle not").then_some(0),
    };
    let names_side = subject.signal.labels.iter().any(|(_, label)| Words::of(label).has(side));
    labelled(subject, read).filter(|line| names_side && line.has_both_states())
}

pub(super) fn gear(subject: &Subject<'_>) -> Option<Line> {
    const POSITIONS: [&[&str]; 6] = [
        &["p", "park", "parking"],
        &["r", "reverse"],
        &["n", "neutral"],
        &["d", "drive"],
        &["m", "manual"],
        &["s", "sport"],
    ];
    // Labels such as `DI_GEAR_P` end in the position.
    let read = |label: &str| {
        let last = pieces(label).last()?.to_lowercase();
        (1..).zip(POSITIONS).find(|(_, spellings)| spellings.contains(&&*last)).map(|(value, _)| value)
    };
    let mut line = labelled(subject, read)?;
    let main_positions = (1..=4).filter(|position| line.gives(*position)).count();
    // Positions that the catalog lacks, such as B, are rightly null.
    line.doubt = (main_positions < 4).then(|| "its labels lack one of P, R, N and D".to_owned());
    (main_positions >= 2).then_some(line)
}

/// A line that maps each label that `read` understands.
fn labelled(subject: &Subject<'_>, read: impl Fn(&str) -> Option<u8>) -> Option<Line> {
    let labels = &subject.signal.labels;
    if subject.signal.bits > MOST_BITS || !subject.is_unscaled() || labels.len() > 1 << MOST_BITS {
        return None;
    }
    let mut line = Line::from(subject.path());
    for (_, label) in labels.iter().filter(|(_, label)| !is_no_value(label)) {
        let Some(value) = read(label) else { continue };
        // Several values may share a label, which is one key.
        if line.map.iter().all(|(key, _)| key != label.trim()) {
            line.map.push((label.trim().to_owned(), value));
        }
    }
    Some(line)
}

fn state(words: &Words, switch: &Switch) -> Option<bool> {
    stated(words, switch.one, switch.zero)
}

/// Which of two states the words name, if just one. "Not" turns it round.
fn stated(words: &Words, one: &str, zero: &str) -> Option<bool> {
    let is_one = words.has_any(one);
    (is_one != words.has_any(zero)).then_some(is_one != words.has("not"))
}
