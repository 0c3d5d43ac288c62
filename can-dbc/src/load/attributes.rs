//! The attributes that say how a message is sent: its cycle time, and whether it is CAN FD or J1939.

use std::borrow::Cow;
use std::time::Duration;

use super::notes::Value;
use crate::Message;

const CYCLE_TIME: &str = "GenMsgCycleTime";
const FRAME_FORMAT: &str = "VFrameFormat";
const PROTOCOL: &str = "ProtocolType";

const CLASSIC_BYTES: usize = 8;
const FD_BYTES: usize = 64;

/// The values that one message, or the whole file, has been given.
#[derive(Clone, Default)]
pub(super) struct Attributes<'a> {
    cycle_time: Option<Duration>,
    frame_format: Option<Value<'a>>,
    is_j1939_network: Option<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Plain,
    Fd,
    J1939,
}

impl<'a> Attributes<'a> {
    /// Keeps the value if the attribute matters here. Fails with the cause if it makes no sense.
    pub(super) fn set(&mut self, name: &str, value: Value<'a>) -> Result<(), &'static str> {
        match (name, value) {
            (CYCLE_TIME, value) => {
                let milliseconds = match value {
                    Value::Number(number) => number,
                    Value::Text(text) if text.is_empty() => 0.0,
                    Value::Text(text) => text.trim().parse().unwrap_or(f64::NAN),
                };
                if !(0.0..=f64::from(u32::MAX)).contains(&milliseconds) {
                    return Err("is no time in milliseconds");
                }
                self.cycle_time = Some(Duration::from_micros((milliseconds * 1000.0).round() as u64));
            }
            (FRAME_FORMAT, value) => self.frame_format = Some(value),
            (PROTOCOL, Value::Text(text)) => {
                let protocol = text.to_ascii_uppercase();
                self.is_j1939_network = Some(protocol.contains("J1939") || protocol.contains("11783"));
            }
            _ => {}
        }
        Ok(())
    }
}

/// What holds for messages that say nothing themselves.
#[derive(Default)]
pub(super) struct FileAttributes<'a> {
    pub(super) given: Attributes<'a>,
    pub(super) defaults: Attributes<'a>,
    format_names: Vec<Cow<'a, str>>,
}

impl<'a> FileAttributes<'a> {
    pub(super) fn set_choices(&mut self, name: &str, choices: Vec<Cow<'a, str>>) {
        if name == FRAME_FORMAT {
            self.format_names = choices;
        }
    }

    pub(super) fn apply(&self, own: &Attributes<'_>, message: &mut Message) {
        message.cycle_time = own.cycle_time.or(self.defaults.cycle_time).filter(|time| !time.is_zero());

        let (own_format, default_format) = (self.format(own), self.format(&self.defaults));
        let is_j1939_network = self.given.is_j1939_network.or(self.defaults.is_j1939_network) == Some(true);
        message.is_j1939 = message.id.is_extended()
            && match own_format {
                Some(format) => format == Format::J1939,
                None => is_j1939_network || default_format == Some(Format::J1939),
            };
        // Files without attributes show FD only by length. A long J1939 message goes in packets instead.
        let needs_fd = message.len > CLASSIC_BYTES && !message.is_j1939;
        message.is_fd =
            message.len <= FD_BYTES && (needs_fd || own_format.or(default_format) == Some(Format::Fd));
    }

    fn format(&self, attributes: &Attributes<'_>) -> Option<Format> {
        let name: &str = match attributes.frame_format.as_ref()? {
            Value::Text(name) => name,
            Value::Number(number) => match (self.format_names.get(*number as usize), *number as usize) {
                (Some(name), _) => name,
                // Vector's numbers, for files that declare the attribute as an integer or not at all.
                (None, 3) => "J1939PG",
                (None, 14 | 15) => "CAN_FD",
                (None, _) => "CAN",
            },
        };
        match name {
            "" => None,
            _ if name.starts_with("J1939") => Some(Format::J1939),
            _ if name.ends_with("FD") => Some(Format::Fd),
            _ => Some(Format::Plain),
        }
    }
}
