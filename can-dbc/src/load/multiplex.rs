//! Ties each multiplexed signal to its multiplexer.

use std::{iter, mem};

use super::definitions::Definition;
use super::limits::MAX_MULTIPLEX_DEPTH;
use super::warnings::Warnings;
use crate::Signal;
use crate::signal::Page;

pub(super) fn resolve(definition: &mut Definition<'_>, warnings: &mut Warnings) {
    let Definition { message, sources, lost_multiplexer, .. } = definition;
    let (owner, signals) = (&message.name, &mut message.signals);
    let multiplexers = signals.iter().filter(|signal| signal.is_multiplexer).count();
    let top_level: Vec<usize> = (0..signals.len())
        .filter(|&index| signals[index].is_multiplexer)
        .filter(|&index| sources[index].page_number.is_none() && sources[index].page.is_none())
        .collect();

    for (index, source) in sources.iter_mut().enumerate() {
        let Signal { name, line, .. } = &signals[index];
        // The nearest one above it in the file, else the first.
        let nearest = top_level.get(top_level.partition_point(|&other| other < index).saturating_sub(1));
        let page = match (source.page.take(), source.page_number, nearest) {
            (Some(page), ..) => page,
            (None, None, _) => continue,
            // No frame can show its page. As its own multiplexer it is dropped with the circles below.
            _ if *lost_multiplexer => Page { multiplexer: index, values: Vec::new() },
            (None, Some(_), None) => {
                warnings
                    .add(*line, format_args!("{owner} has no multiplexer; {name} is read from every frame"));
                continue;
            }
            (None, Some(number), Some(&multiplexer)) => {
                if multiplexers > 1 {
                    let chosen = &signals[multiplexer].name;
                    warnings.add(
                        *line,
                        format_args!("no SG_MUL_VAL_ names {name}'s multiplexer; taken as {chosen}"),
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
    let is_reachable = |index| iter::successors(above(&index), above).nth(MAX_MULTIPLEX_DEPTH).is_none();
    if (0..signals.len()).all(is_reachable) {
        return;
    }
    let keep: Vec<bool> = (0..signals.len()).map(is_reachable).collect();
    let mut new_index = Vec::with_capacity(keep.len());
    for (signal, keep) in mem::take(signals).into_iter().zip(keep) {
        new_index.push(signals.len());
        if keep {
            signals.push(signal);
        } else {
            let cause = format!("unreadable, in a circle or over {MAX_MULTIPLEX_DEPTH} deep");
            warnings.add(signal.line, format_args!("the multiplexer of {} is {cause}; skipped", signal.name));
        }
    }
    for page in signals.iter_mut().filter_map(|signal| signal.page.as_mut()) {
        page.multiplexer = new_index[page.multiplexer];
    }
}
