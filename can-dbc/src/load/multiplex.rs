//! Ties each multiplexed signal to its multiplexer.

use super::definitions::Definition;
use super::limits::MAX_MULTIPLEX_DEPTH;
use super::warnings::Warnings;
use crate::Signal;
use crate::signal::Page;

pub(super) fn resolve(definition: &mut Definition<'_>, warnings: &mut Warnings) {
    let Definition { message, sources, .. } = definition;
    let signals = &mut message.signals;
    let multiplexers = signals.iter().filter(|signal| signal.is_multiplexer).count();
    let top_level: Vec<usize> = (0..signals.len())
        .filter(|&index| signals[index].is_multiplexer)
        .filter(|&index| sources[index].page_number.is_none() && sources[index].page.is_none())
        .collect();

    for (index, source) in sources.iter_mut().enumerate() {
        let Signal { name, line, .. } = &signals[index];
        let page = match (source.page.take(), source.page_number) {
            (Some(page), _) => page,
            (None, None) => continue,
            (None, Some(number)) => {
                // The nearest one above it in the file, else the first.
                let nearest = top_level.partition_point(|&other| other < index).saturating_sub(1);
                let Some(&multiplexer) = top_level.get(nearest) else {
                    let owner = &message.name;
                    warnings.add(
                        *line,
                        format_args!("{name} is marked m{number}, but {owner} has no multiplexer; read from every frame"),
                    );
                    continue;
                };
                if multiplexers > 1 {
                    let chosen = &signals[multiplexer].name;
                    warnings.add(
                        *line,
                        format_args!("no SG_MUL_VAL_ names the multiplexer of {name}; taken as {chosen}"),
                    );
                }
                Page { multiplexer, values: vec![number..=number] }
            }
        };
        signals[page.multiplexer].is_multiplexer = true;
        signals[index].page = Some(page);
    }
    drop_unreachable(signals, warnings);
}

/// Drops signals whose multiplexers form a circle or too long a chain. Those below them are then such too.
fn drop_unreachable(signals: &mut Vec<Signal>, warnings: &mut Warnings) {
    let above = |index: &usize| signals[*index].page.as_ref().map(|page| page.multiplexer);
    let is_reachable = |index| std::iter::successors(above(&index), above).nth(MAX_MULTIPLEX_DEPTH).is_none();
    if (0..signals.len()).all(is_reachable) {
        return;
    }
    let keep: Vec<bool> = (0..signals.len()).map(is_reachable).collect();
    let mut new_index = Vec::with_capacity(keep.len());
    for (signal, keep) in std::mem::take(signals).into_iter().zip(keep) {
        new_index.push(signals.len());
        if keep {
            signals.push(signal);
        } else {
            let name = signal.name;
            warnings.add(
                signal.line,
                format_args!(
                    "the multiplexers of {name} form a circle or are over {MAX_MULTIPLEX_DEPTH} deep; skipped"
                ),
            );
        }
    }
    for page in signals.iter_mut().filter_map(|signal| signal.page.as_mut()) {
        page.multiplexer = new_index[page.multiplexer];
    }
}
