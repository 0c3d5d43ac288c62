//! Puts the model into the DBC's cyclic messages.

use anyhow::{Context, anyhow};
use carhost_dbc::checksum::{Checksum, Kind};
use carhost_dbc::{Frame, FrameKind, Message};

use super::DemoCar;
use super::model::{Model, OUTSIDE_CELSIUS};
use super::script::{Charger, Gear};

/// Gives a signal's physical value.
type Sensor = fn(&Model) -> f64;

/// Sends one message.
pub(super) struct Sender {
    message: usize,
    period_ticks: u64,
    /// With the index of its signal.
    sensors: Vec<(usize, Sensor)>,
    /// A counter or multiplexer, which steps with each frame.
    rolling: Option<usize>,
    protection: Option<Protection>,
}

impl Sender {
    /// One for each message that has a cycle time.
    pub(super) fn for_cyclic(messages: &[Message]) -> anyhow::Result<Vec<Self>> {
        let cyclic = messages
            .iter()
            .enumerate()
            .filter_map(|(index, message)| Some((index, message, message.cycle_time?)));
        cyclic
            .map(|(index, message, cycle)| Self::new(index, message, cycle.div_duration_f64(DemoCar::TICK)))
            .collect()
    }

    fn new(index: usize, message: &Message, period_ticks: f64) -> anyhow::Result<Self> {
        let (mut sensors, mut rolling, mut protection) = (Vec::new(), None, None);
        for (at, signal) in message.signals.iter().enumerate() {
            match signal.name.as_str() {
                "CHECKSUM" => protection = Some(Protection::new(message, Kind::SaeJ1850, &[])?),
                name if name == "COUNTER" || signal.is_multiplexer() => rolling = Some(at),
                name => {
                    let found = sensor(&message.name, name);
                    sensors.push((
                        at,
                        found.with_context(|| format!("the demo car has no {}.{name}", message.name))?,
                    ));
                }
            }
        }
        Ok(Self { message: index, period_ticks: (period_ticks as u64).max(1), sensors, rolling, protection })
    }

    /// The frame that is due at this tick, if any.
    pub(super) fn frame(&self, messages: &[Message], model: &Model, tick: u64) -> Option<Frame> {
        if !tick.is_multiple_of(self.period_ticks) {
            return None;
        }
        let message = &messages[self.message];
        let mut frame = Frame {
            id: message.id,
            kind: FrameKind::Classic,
            data: std::iter::repeat_n(0, message.len).collect(),
        };
        if let Some(signal) = self.rolling {
            message.signals[signal].encode_raw(tick / self.period_ticks, &mut frame.data);
        }
        for (signal, sensor) in &self.sensors {
            if message.is_selected(*signal, &frame.data) {
                // No frame is better than one with a wrong value.
                message.signals[*signal].encode(sensor(model), &mut frame.data).ok()?;
            }
        }
        if let Some(Protection(checksum)) = &self.protection {
            checksum.apply(message, frame.id, &mut frame.data);
        }
        Some(frame)
    }
}

/// The checksum in a message's `CHECKSUM` signal.
pub(super) struct Protection(Checksum);

impl Protection {
    pub(super) fn new(message: &Message, kind: Kind, data_ids: &[u16]) -> anyhow::Result<Self> {
        let signal = message.signals.iter().position(|signal| signal.name == "CHECKSUM");
        let signal = signal.with_context(|| format!("{} has no CHECKSUM", message.name))?;
        Checksum::new(kind, message, signal, None, data_ids).map(Self).map_err(|cause| anyhow!(cause))
    }

    pub(super) fn accepts(&self, message: &Message, frame: &Frame) -> bool {
        self.0.verify(message, frame.id, &frame.data)
    }
}

fn sensor(message: &str, signal: &str) -> Option<Sensor> {
    Some(match (message, signal) {
        ("DRIVE", "GEAR") => |car| f64::from(car.scene.gear as u8),
        ("DRIVE", "SPEED") => |car| car.scene.kmh,
        ("DRIVE", "ACCELERATOR") => |car| (car.newtons() / 90.0).clamp(0.0, 100.0),
        ("DRIVE", "BRAKE") => |car| match car.scene.kmh {
            0.0 if !car.scene.driver_out => 25.0,
            _ => (-car.newtons() / 160.0).clamp(0.0, 100.0),
        },
        ("DRIVE", "IGNITION") => |car| if car.scene.driver_out { 2.0 } else { 3.0 },
        ("DRIVE", "PARK_BRAKE") => |car| f64::from(car.scene.gear == Gear::Park),
        ("STEERING", "ANGLE") => |car| car.scene.steering,
        ("STEERING", "CALIBRATED") => |_| 1.0,
        ("MOTOR", "RPM") => |car| car.scene.kmh * if car.scene.gear == Gear::Reverse { -75.0 } else { 75.0 },
        ("MOTOR", "POWER") => Model::motor_kw,
        ("BATTERY", "SOC") => |car| car.soc,
        ("BATTERY", "RANGE") => |car| car.soc * 4.2,
        ("BATTERY", "VOLTAGE") => Model::battery_volts,
        ("BATTERY", "CURRENT") => |car| car.battery_kw() * 1000.0 / car.battery_volts(),
        ("BATTERY", "TEMP") => |_| 27.0,
        ("CHARGER", "STATE") => |car| f64::from(car.scene.charger as u8),
        ("CHARGER", "PLUGGED_IN") => |car| f64::from(car.scene.charger != Charger::Idle),
        ("CHARGER", "TARGET_SOC") => |car| car.target_soc,
        ("CHARGER", "POWER") => Model::charger_kw,
        ("CHARGER", "MINUTES_LEFT") => Model::minutes_to_charge,
        ("BODY", "DOOR_FL") => |car| f64::from(car.scene.driver_door),
        ("BODY", "DOOR_FR" | "DOOR_RL" | "DOOR_RR" | "BONNET") => |_| 0.0,
        ("BODY", "TAILGATE") => |car| f64::from(car.scene.tailgate),
        ("BODY", "LOCKED") => |car| f64::from(car.locked),
        ("BODY", "BELT_UNDONE") => |car| f64::from(car.scene.driver_out),
        ("LIGHTS", "TURN") => |car| f64::from(car.scene.left_lamp) + 2.0 * f64::from(car.scene.right_lamp),
        ("LIGHTS", "LOW_BEAM") => |car| f64::from(car.low_beam),
        ("LIGHTS", "HIGH_BEAM") => |car| f64::from(car.scene.high_beam),
        ("TYRES", "PRESSURE_FL") => |_| 2.5,
        ("TYRES", "PRESSURE_FR") => |_| 2.52,
        ("TYRES", "PRESSURE_RL") => |_| 2.46,
        ("TYRES", "PRESSURE_RR") => |_| 2.44,
        ("CLIMATE", "POWER") => |car| f64::from(car.climate_on),
        ("CLIMATE", "FAN") => |car| car.fan,
        ("CLIMATE", "TARGET") => |car| car.target_celsius,
        ("CLIMATE", "CABIN") => |car| car.cabin_celsius,
        ("CLIMATE", "OUTSIDE") => |_| OUTSIDE_CELSIUS,
        ("ODOMETER", "TOTAL") => |car| car.total_km,
        _ => return None,
    })
}
