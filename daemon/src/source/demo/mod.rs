//! The demo car.
//! It is a real source: it encodes frames by the example DBC, and obeys the frames that it is sent.

mod frames;
mod model;
mod script;
#[cfg(test)]
mod tests;

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use carhost_catalog::Vehicle;
use carhost_dbc::checksum::Kind;
use carhost_dbc::{Frame, Message};
use frames::{Protection, Sender};
use model::Model;

const FILES: [(&str, &[u8]); 2] = [
    ("vehicle.toml", include_bytes!("../../../../examples/demo-car/vehicle.toml")),
    ("demo.dbc", include_bytes!("../../../../examples/demo-car/demo.dbc")),
];
const BUS: usize = 0;

/// The example profile, from inside the binary.
pub(crate) fn vehicle() -> anyhow::Result<Vehicle> {
    let mut read = |path: &Path| match FILES.iter().find(|(name, _)| path == Path::new(name)) {
        Some((_, bytes)) => Ok(bytes.to_vec()),
        None => Err(io::ErrorKind::NotFound.into()),
    };
    Ok(Vehicle::from_profile(Path::new(FILES[0].0), &mut read)?)
}

/// The car's side of the bus. Like a real one it knows its DBC, and nothing of the profile.
pub(crate) struct DemoCar {
    vehicle: Arc<Vehicle>,
    model: Model,
    senders: Vec<Sender>,
    climate_request: Protection,
    ticks: u64,
}

impl DemoCar {
    pub(crate) const TICK: Duration = Duration::from_millis(20);

    pub(crate) fn new(vehicle: Arc<Vehicle>) -> anyhow::Result<Self> {
        let messages = &vehicle.buses[BUS].messages;
        let request = messages.iter().find(|message| message.name == "CLIMATE_REQUEST");
        let request = request.context("the demo DBC has no CLIMATE_REQUEST")?;
        let climate_request = Protection::new(request, Kind::Autosar, &[0x40])?;
        let senders = Sender::for_cyclic(messages)?;
        Ok(Self { vehicle, model: Model::new(), senders, climate_request, ticks: 0 })
    }

    /// Drives on for one [`TICK`](Self::TICK), and sends the frames that are due.
    pub(crate) fn tick(&mut self, mut send: impl FnMut(usize, &Frame)) {
        self.model.advance(self.ticks);
        for sender in &self.senders {
            if let Some(frame) = sender.frame(&self.vehicle.buses[BUS].messages, &self.model, self.ticks) {
                send(BUS, &frame);
            }
        }
        self.ticks += 1;
    }

    /// Acts on a request. Any other frame is ignored, as is one with a wrong checksum.
    pub(crate) fn obey(&mut self, frame: &Frame) {
        let bus = &self.vehicle.buses[BUS];
        let Some(message) = bus.router.find(frame.id).map(|index| &bus.messages[index]) else { return };
        if message.name == "CLIMATE_REQUEST" && !self.climate_request.accepts(message, frame) {
            return;
        }
        message.decode(&frame.data, |signal, value| apply(&mut self.model, message, signal, value.as_f64()));
    }
}

fn apply(model: &mut Model, message: &Message, signal: usize, value: f64) {
    match (message.name.as_str(), message.signals[signal].name.as_str()) {
        ("CLIMATE_REQUEST", "POWER") => model.climate_on = value == 1.0,
        ("CLIMATE_REQUEST", "FAN") => model.fan = value,
        ("CLIMATE_REQUEST", "TARGET") => model.target_celsius = value,
        ("BODY_REQUEST", "LOCKS") if value != 0.0 => model.locked = value == 2.0,
        ("BODY_REQUEST", "LOW_BEAM") if value != 0.0 => model.low_beam = value == 2.0,
        ("CHARGE_REQUEST", "TARGET_SOC") => model.target_soc = value,
        _ => {}
    }
}
