//! Rounds, medians and the table.

use std::io::{self, Write};

/// What a ratio should be.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    AtMost(f64),
    AtLeast(f64),
    None,
}

/// Measures each contender in turn, round after round, so that a drift of the machine hits all alike.
pub(crate) fn alternate<C, T, const N: usize>(
    rounds: usize,
    contenders: [C; N],
    mut measure: impl FnMut(&C) -> anyhow::Result<T>,
) -> anyhow::Result<[Vec<T>; N]> {
    let mut results = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        for (contender, results) in contenders.iter().zip(&mut results) {
            results.push(measure(contender)?);
        }
    }
    Ok(results)
}

pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get((values.len() as f64 * share) as usize).copied().unwrap_or(f64::NAN)
}

pub(crate) fn median<T>(rounds: &[T], figure: impl Fn(&T) -> f64) -> f64 {
    quantile(rounds.iter().map(figure), 0.5)
}

pub(crate) fn header() -> io::Result<()> {
    writeln!(io::stdout(), "| Work | carhost | Held against | Ratio | Target |\n|---|---|---|---|---|")
}

/// A row for one figure of ours beside the baseline's.
pub(crate) fn compare(
    work: &str,
    unit: &str,
    ours: f64,
    baseline: (&str, f64),
    target: Target,
) -> io::Result<()> {
    let ((name, theirs), ratio) = (baseline, ours / baseline.1);
    let (ours, theirs, verdict) = (short(ours), short(theirs), target.verdict(ratio, "×"));
    writeln!(
        io::stdout(),
        "| {work} | {ours} {unit} | {name}: {theirs} {unit} | {}× | {verdict} |",
        short(ratio)
    )
}

/// A row for a figure that has no baseline.
pub(crate) fn alone(work: &str, unit: &str, ours: f64, target: Target) -> io::Result<()> {
    writeln!(
        io::stdout(),
        "| {work} | {} {unit} | | | {} |",
        short(ours),
        target.verdict(ours, &format!(" {unit}"))
    )
}

impl Target {
    fn verdict(self, value: f64, unit: &str) -> String {
        let word = |holds| if holds { "holds" } else { "MISSED" };
        match self {
            Self::AtMost(most) => format!("at most {most}{unit}: {}", word(value <= most)),
            Self::AtLeast(least) => format!("at least {least}{unit}: {}", word(value >= least)),
            Self::None => String::new(),
        }
    }
}

/// Three significant digits.
fn short(value: f64) -> String {
    let decimals = if value == 0.0 { 0 } else { (2.0 - value.abs().log10().floor()).max(0.0) as usize };
    format!("{value:.decimals$}")
}
