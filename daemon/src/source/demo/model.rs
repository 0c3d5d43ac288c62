//! The demo car's physics, and the settings that commands change.

use super::DemoCar;
use super::script::{Charger, LOOP_SECONDS, Scene};

const MASS_KG: f64 = 1700.0;
const ROLLING_NEWTONS: f64 = 170.0;
/// Newtons for each (m/s)².
const AIR_DRAG: f64 = 0.38;
const MOST_REGEN_KW: f64 = 60.0;
const CHARGER_KW: f64 = 90.0;
const BATTERY_KWH: f64 = 60.0;
/// Charge moves this much faster than in life, so that it shows within a minute.
const BATTERY_PACE: f64 = 10.0;
/// Whatever the charge target, the car never runs flat.
const RESERVE_SOC: f64 = 20.0;
/// How much of its distance from the target the cabin makes up in a second, for each step of the fan.
const CABIN_PACE: f64 = 0.02;
pub(super) const OUTSIDE_CELSIUS: f64 = 14.0;

pub(super) struct Model {
    pub(super) scene: Scene,
    pub(super) soc: f64,
    pub(super) total_km: f64,
    pub(super) cabin_celsius: f64,
    pub(super) climate_on: bool,
    pub(super) fan: f64,
    pub(super) target_celsius: f64,
    pub(super) target_soc: f64,
    pub(super) locked: bool,
    pub(super) low_beam: bool,
}

impl Model {
    pub(super) fn new() -> Self {
        Self {
            scene: Scene::at(0.0),
            soc: 78.0,
            total_km: 12_480.6,
            cabin_celsius: 19.0,
            climate_on: true,
            fan: 3.0,
            target_celsius: 21.0,
            target_soc: 80.0,
            locked: true,
            low_beam: true,
        }
    }

    /// Moves on by one tick, to the one with this number.
    pub(super) fn advance(&mut self, tick: u64) {
        let seconds = DemoCar::TICK.as_secs_f64();
        let (was_out, had_finished) = (self.scene.driver_out, self.scene.charger == Charger::Finished);
        self.scene = Scene::at(tick as f64 * seconds % LOOP_SECONDS);
        // The driver unlocks to get out, and locks when back in. In between, commands decide.
        if self.scene.driver_out != was_out {
            self.locked = was_out;
        }
        if self.scene.charger == Charger::Charging && (had_finished || self.soc >= self.target_soc) {
            self.scene.charger = Charger::Finished;
        }
        let hours = seconds / 3600.0;
        self.total_km += self.scene.kmh * hours;
        self.soc = (self.soc - self.battery_kw() * hours * BATTERY_PACE / BATTERY_KWH * 100.0)
            .clamp(RESERVE_SOC, 100.0);
        let (goal, fan) =
            if self.climate_on { (self.target_celsius, self.fan) } else { (OUTSIDE_CELSIUS, 0.5) };
        self.cabin_celsius += (goal - self.cabin_celsius) * fan * CABIN_PACE * seconds;
    }

    /// The force at the wheels; negative while slowing.
    pub(super) fn newtons(&self) -> f64 {
        let speed = self.scene.kmh / 3.6;
        if speed > 0.0 {
            MASS_KG * self.scene.acceleration + ROLLING_NEWTONS + AIR_DRAG * speed * speed
        } else {
            0.0
        }
    }

    pub(super) fn motor_kw(&self) -> f64 {
        (self.newtons() * self.scene.kmh / 3600.0).max(-MOST_REGEN_KW)
    }

    pub(super) fn charger_kw(&self) -> f64 {
        if self.scene.charger == Charger::Charging { CHARGER_KW } else { 0.0 }
    }

    pub(super) fn battery_kw(&self) -> f64 {
        self.motor_kw() - self.charger_kw() + if self.climate_on { 1.5 } else { 0.3 }
    }

    pub(super) fn battery_volts(&self) -> f64 {
        330.0 + 0.7 * self.soc - 0.08 * self.battery_kw()
    }

    pub(super) fn minutes_to_charge(&self) -> f64 {
        let missing_kwh = (self.target_soc - self.soc) / 100.0 * BATTERY_KWH;
        if self.scene.charger == Charger::Charging { (missing_kwh / CHARGER_KW * 60.0).ceil() } else { 0.0 }
    }
}
