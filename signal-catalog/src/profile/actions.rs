//! `[actions."ID"]`: the frames that may be sent. No bit of one goes unchosen.

use std::collections::HashMap;

use carhost_dbc::{CanId, Frame, FrameKind, Message, Payload};
use toml::Spanned;

use super::Compiler;
use super::schema::{ActionTable, ArgumentTable, Source, Table, Text};
use crate::expression::Operand;
use crate::plan::{ActionPlan, Argument, Setting, Timeout};
use crate::spelling::{hint, list};
use crate::{Action, Diagnostic, Name, catalog};

const DEFAULT_PER_10S: u32 = 10;
/// A thousand frames a second, which is a quarter of a 500 kbit/s bus.
const MAX_PER_10S: u32 = 10_000;
/// One for each bit of an FD frame.
const MAX_ARGUMENTS: usize = 512;
const FD_LENGTHS: [usize; 7] = [12, 16, 20, 24, 32, 48, 64];

impl Compiler<'_> {
    pub(super) fn actions(
        &mut self,
        tables: Table<ActionTable>,
        names: &mut [Name],
    ) -> Result<Vec<Action>, Diagnostic> {
        let has_speed = names.iter().any(|name| name.name == catalog::SPEED);
        let mut actions = Vec::new();
        for (id, table) in tables.0 {
            let plan = self.action(&id, &table)?;
            if plan.stationary && !has_speed {
                let advice = "add speed_kmh to [signals], or say stationary = false";
                self.warn(
                    &id,
                    format!(
                        "{id} is always refused, because the car is never known to stand still; {advice}"
                    ),
                );
            }
            for (index, (name, _)) in table.args.0.iter().enumerate() {
                if !plan.settings.iter().any(|setting| setting.value.reads(Operand::Argument(index))) {
                    self.warn(name, format!("{id} never uses its argument `{name}`"));
                }
            }
            if let Some(written) = &table.writes {
                self.mark_writeable(&id, written, names)?;
            }
            actions.push(Action { id: id.into_inner(), plan });
        }
        Ok(actions)
    }

    fn action(&mut self, id: &Text, table: &ActionTable) -> Result<ActionPlan, Diagnostic> {
        if let Some(rate) = table.per_10s.as_ref().filter(|rate| !(1..=MAX_PER_10S).contains(rate.as_ref())) {
            return Err(self.problem(rate, format!("{id}: per_10s must be from 1 to {MAX_PER_10S}")));
        }
        let target = self
            .directory
            .message(table.frame.as_ref())
            .map_err(|cause| self.problem(&table.frame, cause))?;
        let (message, rules) = (target.get(self.buses), self.plan.rules(target));
        let automatic: Vec<usize> =
            rules.counter.into_iter().chain(rules.checksum.as_ref().map(|sum| sum.0)).collect();
        let blank =
            blank_frame(message, rules.source_address).map_err(|cause| self.problem(&table.frame, cause))?;
        let arguments = self.arguments(&table.args)?;

        let mut settings = Vec::new();
        // The multiplexers alone, which decide what signals the frame has.
        let mut page = blank.data.clone();
        for (name, Source(text)) in &table.set.0 {
            let signal = self.signal_named(message, name)?;
            if automatic.contains(&signal) {
                return Err(self.problem(
                    name,
                    format!("{id}: `{name}` is filled in by [frames], so `set` must leave it out"),
                ));
            }
            let (value, inputs) =
                self.expression(id, &Spanned::new(name.span(), text.clone()), Timeout::Derived, &arguments)?;
            let setting = Setting { signal, value, inputs };
            write_constant(message, &setting, &mut page)
                .map_err(|cause| self.problem(name, format!("{id}: {cause}")))?;
            if let Some(doubt) = doubt_extremes(message, &setting, &arguments, &blank.data) {
                self.warn(name, format!("{id}: {doubt}"));
            }
            settings.push(setting);
        }
        let chosen: Vec<usize> = settings.iter().map(|setting| setting.signal).chain(automatic).collect();
        check_bits(message, &page, &chosen, table.others.is_some()).map_err(|cause| {
            self.problem(table.set.0.first().map_or(id, |(first, _)| first), format!("{id}: {cause}"))
        })?;

        let per_10s = table.per_10s.as_ref().map_or(DEFAULT_PER_10S, |rate| *rate.as_ref());
        let (watch, stationary) = (self.plan.watch(target), table.stationary.unwrap_or(true));
        Ok(ActionPlan { watch, blank, arguments, settings, stationary, per_10s })
    }

    fn arguments(&self, table: &Table<ArgumentTable>) -> Result<Vec<Argument>, Diagnostic> {
        if let Some((extra, _)) = table.0.get(MAX_ARGUMENTS) {
            return Err(self.problem(extra, format!("an action may have {MAX_ARGUMENTS} arguments at most")));
        }
        let argument = |(name, bounds): &(Text, ArgumentTable)| {
            let range = bounds.min.unwrap_or(f64::NEG_INFINITY)..=bounds.max.unwrap_or(f64::INFINITY);
            if range.is_empty() {
                return Err(self
                    .problem(name, format!("the argument `{name}` needs a min that is not above its max")));
            }
            Ok(Argument { name: name.to_string(), range })
        };
        table.0.iter().map(argument).collect()
    }

    fn mark_writeable(&mut self, id: &Text, written: &Text, names: &mut [Name]) -> Result<(), Diagnostic> {
        if let Some(name) = names.iter_mut().find(|name| name.name == *written.as_ref()) {
            name.write_action.get_or_insert_with(|| id.to_string());
        } else if catalog::find(written.as_ref()).is_some() {
            self.warn(written, format!("{id} writes `{written}`, which [signals] does not provide"));
        } else {
            let known = names
                .iter()
                .map(|name| name.name.as_str())
                .chain(catalog::ENTRIES.iter().map(|entry| entry.name));
            let advice = hint(written.as_ref(), known);
            return Err(self.problem(written, format!("{id} writes the unknown name `{written}`{advice}")));
        }
        Ok(())
    }
}

fn blank_frame(message: &Message, source_address: Option<u8>) -> Result<Frame, String> {
    let too_long =
        || format!("{} has {} bytes, and an action sends a single frame", message.name, message.len);
    let (kind, len) = match message.len {
        0..=8 if message.is_fd => (FrameKind::Fd { flags: 0 }, message.len),
        0..=8 => (FrameKind::Classic, message.len),
        _ if message.is_j1939 && !message.is_fd => return Err(too_long()),
        _ => (
            FrameKind::Fd { flags: 0 },
            FD_LENGTHS.into_iter().find(|len| *len >= message.len).ok_or_else(too_long)?,
        ),
    };
    let pinned =
        source_address.and_then(|address| CanId::new(message.id.value() & !0xFF | u32::from(address), true));
    Ok(Frame {
        id: pinned.unwrap_or(message.id),
        kind,
        data: std::iter::repeat_n(0, len).collect::<Payload>(),
    })
}

/// Tries a setting that is a constant, and keeps it in `page` if it is a multiplexer's.
fn write_constant(message: &Message, setting: &Setting, page: &mut Payload) -> Result<(), String> {
    let signal = &message.signals[setting.signal];
    let mut scratch = page.clone();
    match setting.value.evaluate(&|_| f64::NAN) {
        Some(value) => signal
            .encode(value, if signal.is_multiplexer() { page } else { &mut scratch })
            .map_err(|_| format!("{value} does not fit `{}`", signal.name)),
        None if signal.is_multiplexer() => Err(format!(
            "the multiplexer `{}` must be a constant; write an action for each page",
            signal.name
        )),
        None => Ok(()),
    }
}

/// Tries a setting at both ends of its arguments' ranges, where a forgotten factor shows.
fn doubt_extremes(
    message: &Message,
    setting: &Setting,
    arguments: &[Argument],
    blank: &Payload,
) -> Option<String> {
    let signal = &message.signals[setting.signal];
    let is_constant = setting.value.evaluate(&|_| f64::NAN).is_some();
    let at_end = |upper: bool| {
        setting.value.evaluate(&|operand| match operand {
            Operand::Argument(index) if upper => *arguments[index].range.end(),
            Operand::Argument(index) => *arguments[index].range.start(),
            Operand::Input(_) => f64::NAN,
        })
    };
    let margin = signal.factor.abs() / 2.0;
    [false, true].into_iter().filter(|_| !is_constant).filter_map(at_end).find_map(|value| {
        let fault = if signal.encode(value, &mut blank.clone()).is_err() {
            "which does not fit its bits".into()
        } else if signal.min < signal.max && !(signal.min - margin..=signal.max + margin).contains(&value) {
            format!("outside the DBC's range of {} to {}", signal.min, signal.max)
        } else {
            return None;
        };
        Some(format!("the arguments' ranges let `{}` be {value}, {fault}", signal.name))
    })
}

/// Checks that the `chosen` signals are on the page, share no bit and, unless the rest is zero,
/// leave none open.
fn check_bits(message: &Message, page: &[u8], chosen: &[usize], rest_is_zero: bool) -> Result<(), String> {
    let mut owners = HashMap::new();
    for &index in chosen {
        let name = &message.signals[index].name;
        if !message.is_selected(index, page) {
            return Err(format!("`{name}` is not on the multiplexer page that `set` selects"));
        }
        for bit in message.signals[index].bit_positions() {
            if bit >= page.len() * 8 {
                return Err(format!("`{name}` lies outside the {} bytes of {}", message.len, message.name));
            }
            if let Some(other) = owners.insert(bit, name) {
                return Err(format!("`{other}` and `{name}` share bits, so only one of them can be set"));
            }
        }
    }
    let open: Vec<&str> = (message.signals.iter().enumerate())
        .filter(|(index, signal)| {
            message.is_selected(*index, page) && signal.bit_positions().any(|bit| !owners.contains_key(&bit))
        })
        .map(|(_, signal)| signal.name.as_str())
        .collect();
    if open.is_empty() || rest_is_zero {
        return Ok(());
    }
    Err(format!("`set` leaves out {}; give each a value, or say others = \"zero\"", list(&open)))
}
