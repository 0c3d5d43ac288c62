//! The pieces that the inspector's requests and replies share.

use std::fmt::Write;

use carhost_catalog::{Moment, Vehicle};
use carhost_dbc::{CanId, Message};
use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::id_table::{Key, Kind};
use crate::bridge::CallError;

/// The data frames of one bus that have this id, else all of this message. With J1939, many ids share one.
#[derive(Clone, Copy, Deserialize)]
pub(super) struct Target {
    bus: u16,
    message: Option<usize>,
    #[serde(default, deserialize_with = "candump_id")]
    id: Option<CanId>,
}

impl Target {
    pub(super) fn message(self, vehicle: &Vehicle) -> Result<&Message, CallError> {
        let bus = vehicle.buses.get(usize::from(self.bus));
        let bus = bus.ok_or_else(|| CallError::invalid_args("bus", "there is no such bus"))?;
        let message = self.message.and_then(|index| bus.messages.get(index));
        message.ok_or_else(|| CallError::invalid_args("message", "there is no such message"))
    }

    pub(super) fn has_id(self) -> bool {
        self.id.is_some()
    }

    pub(super) fn covers(self, key: Key, vehicle: &Vehicle) -> bool {
        key.bus == self.bus
            && key.kind == Kind::Data
            && self.id.map_or_else(|| key.message(vehicle) == self.message, |id| id == key.id)
    }
}

/// Hex digits; eight of them make an extended id.
fn candump_id<'de, D: Deserializer<'de>>(from: D) -> Result<Option<CanId>, D::Error> {
    let parse = |text: String| CanId::new(u32::from_str_radix(&text, 16).ok()?, text.len() == 8);
    let text = Option::<String>::deserialize(from)?;
    text.map(|text| parse(text).ok_or_else(|| D::Error::custom("is not an id such as 0AA or 18FEF100")))
        .transpose()
}

pub(super) fn hex(data: &[u8]) -> String {
    data.iter().fold(String::with_capacity(2 * data.len()), |mut text, byte| {
        let _ = write!(text, "{byte:02X}");
        text
    })
}

/// Seconds after `origin`, to the microsecond. Negative for an earlier pass of a replay that loops.
pub(super) fn seconds(time: Moment, origin: Moment) -> f64 {
    (time.since(origin).as_micros() as f64 - origin.since(time).as_micros() as f64) / 1e6
}
