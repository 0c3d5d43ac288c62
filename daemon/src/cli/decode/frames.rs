//! `decode --dbc`: a line for each known frame, or in CSV a row for each of its signals.

use carhost_catalog::Bus;
use carhost_dbc::j1939::{self, Reassembler};
use carhost_dbc::{CanId, Message};
use carhost_log::{ChannelMap, LogReader, LogTime, Timeline};

use super::format::Format;
use crate::cli::log_input::Printer;

pub(super) struct FrameLines<'a> {
    dbc: &'a Bus,
    channels: ChannelMap,
    /// The names that `--channel` gives. Without them each channel keeps its own.
    bus_names: Vec<String>,
    format: Format,
    /// Set if the DBCs have J1939 messages, whose transfers can time out.
    timeline: Option<Timeline>,
    /// By channel.
    reassemblers: Vec<Option<Reassembler>>,
    /// By message, from its first frame on.
    texts: Vec<Option<MessageText>>,
}

impl<'a> FrameLines<'a> {
    pub(super) fn new(dbc: &'a Bus, channels: ChannelMap, bus_names: Vec<String>, format: Format) -> Self {
        let timeline = dbc.messages.iter().any(|message| message.is_j1939).then(Timeline::default);
        let texts = dbc.messages.iter().map(|_| None).collect();
        Self { dbc, channels, bus_names, format, timeline, reassemblers: Vec::new(), texts }
    }

    pub(super) fn channels(&self) -> &ChannelMap {
        &self.channels
    }

    pub(super) fn has_printed(&self) -> bool {
        self.texts.iter().any(Option::is_some)
    }
}

impl Printer for FrameLines<'_> {
    #[inline]
    fn print(&mut self, log: &LogReader, out: &mut Vec<u8>) {
        let entry = log.entry();
        let (channel, frame) = (entry.channel.index(), &entry.frame);
        let Some(bus) = self.channels.bus(log, entry.channel).filter(|_| frame.carries_data()) else {
            return;
        };
        let mut print = |id: CanId, data: &[u8]| {
            let Some(index) = self.dbc.router.find(id) else { return };
            let message = &self.dbc.messages[index];
            let text = self.texts[index].get_or_insert_with(|| MessageText::new(message, self.format));
            if text.origin != Some((channel, id)) {
                let bus = self.bus_names.get(bus).map_or(log.channel_name(entry.channel), String::as_str);
                text.set_origin(channel, bus, id, &message.name);
            }
            text.print(message, entry.time, data, out);
        };
        print(frame.id, &frame.data);
        if let Some(now) = self.timeline.as_mut().map(|timeline| timeline.advance(entry.time))
            && j1939::is_transport(frame.id)
        {
            self.reassemblers.resize_with(self.reassemblers.len().max(channel + 1), || None);
            if let Some((id, data)) = self.reassemblers[channel].get_or_insert_default().push(frame, now) {
                print(id, data);
            }
        }
    }

    fn take_warnings(&mut self) -> Vec<String> {
        self.channels.take_warnings()
    }
}

/// The parts of a message's lines that stay the same from frame to frame.
struct MessageText {
    format: Format,
    /// The channel and identifier that `head` names.
    origin: Option<(usize, CanId)>,
    /// From after the time up to the first signal.
    head: Vec<u8>,
    /// Each signal's name with its punctuation.
    names: Vec<Vec<u8>>,
    /// Many frames repeat the one before them, and then so does their JSON.
    last_data: Vec<u8>,
    last_signals: Vec<u8>,
}

impl MessageText {
    #[cold]
    fn new(message: &Message, format: Format) -> Self {
        let names = message
            .signals
            .iter()
            .map(|signal| format.text("", &signal.name, format.pick(":", ",")))
            .collect();
        Self {
            format,
            origin: None,
            head: Vec::new(),
            names,
            last_data: Vec::new(),
            last_signals: Vec::new(),
        }
    }

    fn set_origin(&mut self, channel: usize, bus: &str, id: CanId, message: &str) {
        let (format, value, extended) = (self.format, id.value(), id.is_extended());
        let between = match format {
            Format::Json => format!(",\"id\":{value},\"extended\":{extended},\"message\":"),
            Format::Csv => format!(",{value},{extended},"),
        };
        self.head = format.text(format.pick(",\"bus\":", ","), bus, &between);
        self.head.extend(format.text("", message, format.pick(",\"signals\":{", ",")));
        self.origin = Some((channel, id));
    }

    #[inline]
    fn print(&mut self, message: &Message, time: Option<LogTime>, data: &[u8], out: &mut Vec<u8>) {
        if self.format == Format::Csv {
            return message.decode(data, |signal, value| {
                Format::Csv.start_line(out, time);
                out.extend_from_slice(&self.head);
                out.extend_from_slice(&self.names[signal]);
                Format::Csv.push_value(out, value);
                out.push(b'\n');
            });
        }
        if self.last_signals.is_empty() || self.last_data != data {
            data.clone_into(&mut self.last_data);
            let signals = &mut self.last_signals;
            signals.clear();
            message.decode(data, |signal, value| {
                signals.extend_from_slice(&self.names[signal]);
                Format::Json.push_value(signals, value);
                signals.push(b',');
            });
            signals.pop();
            signals.extend_from_slice(b"}}\n");
        }
        Format::Json.start_line(out, time);
        out.extend_from_slice(&self.head);
        out.extend_from_slice(&self.last_signals);
    }
}
