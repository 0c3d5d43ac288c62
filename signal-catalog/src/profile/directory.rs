//! Finds the message or signal that a profile names.

use std::collections::HashMap;

use carhost_dbc::Message;

use crate::Bus;
use crate::plan::{MessageRef, SignalRef};
use crate::spelling::{hint, nearest};

pub(super) struct Directory<'a> {
    buses: &'a [Bus],
    messages: HashMap<&'a str, Vec<MessageRef>>,
}

impl<'a> Directory<'a> {
    pub(super) fn new(buses: &'a [Bus]) -> Self {
        let mut messages: HashMap<_, Vec<_>> = HashMap::new();
        for (bus, content) in buses.iter().enumerate() {
            for (index, message) in content.messages.iter().enumerate() {
                messages.entry(message.name.as_str()).or_default().push(MessageRef { bus, index });
            }
        }
        // Of two definitions of one frame the later counts, as it does in the router.
        messages.values_mut().for_each(|namesakes| namesakes.reverse());
        Self { buses, messages }
    }

    /// `MESSAGE` or `BUS.MESSAGE`.
    pub(super) fn message(&self, path: &str) -> Result<MessageRef, String> {
        let found = self.messages_called(path, "")?;
        self.check_unique(&found, "").map(|()| found[0])
    }

    /// The same message as other DBCs of its bus define it, and itself.
    pub(super) fn twins(&self, message: MessageRef) -> Vec<MessageRef> {
        let namesakes = &self.messages[message.get(self.buses).name.as_str()];
        namesakes.iter().copied().filter(|other| self.is_same_frame(message, *other)).collect()
    }

    /// `MESSAGE.SIGNAL` or `BUS.MESSAGE.SIGNAL`.
    pub(super) fn signal(&self, path: &str) -> Result<SignalRef, String> {
        let Some((message_path, name)) = path.rsplit_once('.') else {
            return Err(format!(
                "`{path}` is not a signal: write MESSAGE.SIGNAL{}",
                self.hint_anywhere(path)
            ));
        };
        let suffix = format!(".{name}");
        let namesakes = self.messages_called(message_path, &suffix)?;
        let locate = |message: &MessageRef| {
            let index = message.get(self.buses).signals.iter().position(|signal| signal.name == name)?;
            Some(SignalRef { message: *message, index })
        };
        let found: Vec<SignalRef> = namesakes.iter().filter_map(locate).collect();
        let Some(signal) = found.first() else {
            let names = || namesakes.iter().flat_map(|message| signal_names(message.get(self.buses)));
            let advice = match nearest(name, names()) {
                Some(meant) => format!("; did you mean `{message_path}.{meant}`?"),
                None => hint(name, names()),
            };
            return Err(format!("unknown signal `{path}`{advice}"));
        };
        self.check_unique(&found.iter().map(|signal| signal.message).collect::<Vec<_>>(), &suffix)?;
        Ok(*signal)
    }

    /// At least one. `suffix` completes the path in a suggestion.
    fn messages_called(&self, path: &str, suffix: &str) -> Result<Vec<MessageRef>, String> {
        let (bus, name) = match path.rsplit_once('.') {
            Some((bus, name)) => (Some(self.bus(bus)?), name),
            None => (None, path),
        };
        let on_bus = |message: &&MessageRef| bus.is_none_or(|bus| message.bus == bus);
        let found: Vec<_> = self.messages.get(name).into_iter().flatten().filter(on_bus).copied().collect();
        if !found.is_empty() {
            return Ok(found);
        }
        let buses = bus.map_or(self.buses, |bus| &self.buses[bus..=bus]);
        let names = || buses.iter().flat_map(|bus| &bus.messages).map(|message| message.name.as_str());
        let advice = match nearest(name, names()) {
            Some(meant) => format!("; did you mean `{}{meant}{suffix}`?", &path[..path.len() - name.len()]),
            None => hint(name, names()),
        };
        Err(format!("unknown message `{path}`{advice}"))
    }

    fn bus(&self, name: &str) -> Result<usize, String> {
        let names = || self.buses.iter().map(|bus| bus.name.as_str());
        // In an expression `-` subtracts, so the bus `body-can` is written `body_can`.
        let found = names()
            .position(|bus| bus == name)
            .or_else(|| names().position(|bus| bus.replace('-', "_") == name));
        found.ok_or_else(|| format!("unknown bus `{name}`{}", hint(name, names())))
    }

    fn check_unique(&self, found: &[MessageRef], suffix: &str) -> Result<(), String> {
        let first = found[0];
        let Some(other) = found.iter().find(|other| !self.is_same_frame(first, **other)) else {
            return Ok(());
        };
        let Message { name, id, .. } = first.get(self.buses);
        let [one, two] = [other.bus, first.bus].map(|bus| self.buses[bus].name.replace('-', "_"));
        Err(if first.bus == other.bus {
            format!(
                "the messages {id} and {} are both called `{name}`; rename one in its DBC",
                other.get(self.buses).id
            )
        } else {
            format!(
                "`{name}` is on more than one bus; write `{one}.{name}{suffix}` or `{two}.{name}{suffix}`"
            )
        })
    }

    fn is_same_frame(&self, a: MessageRef, b: MessageRef) -> bool {
        a.bus == b.bus && a.get(self.buses).id == b.get(self.buses).id
    }

    /// Suggests a whole path for a signal's name that stands alone.
    fn hint_anywhere(&self, word: &str) -> String {
        let messages = || self.buses.iter().flat_map(|bus| &bus.messages);
        let suggestion = nearest(word, messages().flat_map(signal_names)).and_then(|meant| {
            let owner = messages().find(|message| signal_names(message).any(|name| name == meant))?;
            Some(format!("; did you mean `{}.{meant}`?", owner.name))
        });
        suggestion.unwrap_or_default()
    }
}

/// The index of a message's signal.
pub(super) fn signal_in(message: &Message, name: &str) -> Result<usize, String> {
    signal_names(message).position(|signal| signal == name).ok_or_else(|| {
        format!("{} has no signal `{name}`{}", message.name, hint(name, signal_names(message)))
    })
}

fn signal_names(message: &Message) -> impl Iterator<Item = &str> {
    message.signals.iter().map(|signal| signal.name.as_str())
}
