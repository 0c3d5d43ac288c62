//! The catalog names that a draft looks for, and what their signals tend to be called.

use super::units::Quantity::{self, *};

/// One catalog name to look for.
pub(super) struct Rule {
    pub(super) name: String,
    /// Sets of words, separated by `|`, of which a signal needs one. A set that starts with `~` is too short
    /// to stand alone, so the message's name must agree. One that starts with `?` is never certain.
    pub(super) phrases: &'static str,
    /// Words that the signal needs as well, such as `front left`.
    pub(super) place: &'static str,
    /// Further words that it may have.
    pub(super) also: &'static str,
    pub(super) shape: Shape,
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// A number whose highest possible value should lie between these two, in the catalog's unit.
    Measure(Quantity, f64, f64),
    Switch(&'static Switch),
    /// A switch for one side, or one signal whose labels name the sides.
    Indicator {
        side: &'static str,
    },
    Gear,
}

/// The words for the two states of a switch.
pub(super) struct Switch {
    pub(super) one: &'static str,
    pub(super) zero: &'static str,
    /// Whether 1 means "on" unless the name says otherwise. It does for a lamp, but not for a door.
    pub(super) is_obvious: bool,
}

const OPEN: Switch = Switch { one: "open", zero: "closed", is_obvious: false };
const FASTENED: Switch = Switch { one: "fastened", zero: "unfastened", is_obvious: false };
const LOCKED: Switch = Switch { one: "locked", zero: "unlocked", is_obvious: false };
const PRESSED: Switch = Switch { one: "pressed applied", zero: "released", is_obvious: false };
const ENGAGED: Switch = Switch { one: "engaged applied set", zero: "released disengaged", is_obvious: true };
pub(super) const LIT: Switch = Switch { one: "lit", zero: "unlit", is_obvious: true };

const ROAD_SPEED: Shape = Shape::Measure(Speed, 60.0, 2500.0);
const PERCENT: Shape = Shape::Measure(Percent, 99.0, 130.0);
const HEAT: Shape = Shape::Measure(Temperature, 50.0, 2000.0);
const RANGE: Shape = Shape::Measure(Distance, 100.0, 70_000.0);
const TURNING: Shape = Shape::Measure(AngularSpeed, 30.0, 40_000.0);
const LAMP: Shape = Shape::Switch(&LIT);

const TURN: &str = "turn | ?indicator";
const TURN_ALSO: &str = "light indicator";
const BELT_ALSO: &str = "seat switch";

/// Name, phrases, further words, shape. A `*` in the name stands for each of the four corners.
const RULES: &[(&str, &str, &str, Shape)] = &[
    (
        "speed_kmh",
        "vehicle speed | wheel based vehicle speed | ~speed | ?displayed speed | ?vs",
        "avg average kph kmh mph",
        ROAD_SPEED,
    ),
    ("wheel_speed_*", "wheel speed | ~wheel | ?speed", "", ROAD_SPEED),
    ("steering_wheel_angle", "steering angle", "wheel", Shape::Measure(Angle, 360.0, 7000.0)),
    ("steering_wheel_speed", "steering speed | steering rate", "wheel angle", TURNING),
    ("yaw_rate", "yaw rate", "vehicle", TURNING),
    ("accelerator_pct", "accelerator pedal | acc pedal | ?throttle", "position", PERCENT),
    ("brake_pct", "brake pedal", "position", PERCENT),
    (
        "speed_brake_pedal",
        "brake pressed | brake pedal | brake switch",
        "pedal switch",
        Shape::Switch(&PRESSED),
    ),
    (
        "cruise_set_speed",
        "cruise set speed | ?set speed | ?speed setpoint | ?wunschgeschw",
        "control",
        ROAD_SPEED,
    ),
    ("gearbox_auto_mode", "gear", "lever selector selected position transmission", Shape::Gear),
    ("park_brake", "park brake", "switch", Shape::Switch(&ENGAGED)),
    ("engine_rpm", "engine rpm | engine speed | ~rpm", "rpm", Shape::Measure(Revolutions, 3000.0, 66_000.0)),
    ("water_temp", "engine coolant temperature | ~coolant temperature | ?engine temperature", "engine", HEAT),
    ("fuel_pct", "fuel level", "tank percent", PERCENT),
    ("battery_pct", "hv soc | bms soc | pack soc | ?soc | ?state charge", "battery displayed", PERCENT),
    ("range_ev_km", "ev range | electric range | ?range", "remaining estimated", RANGE),
    ("range_fuel_km", "fuel range | ?distance empty", "remaining estimated to", RANGE),
    (
        "stat_total_km",
        "odometer | total vehicle distance",
        "master total",
        Shape::Measure(Distance, 99_999.0, 5e9),
    ),
    ("door_*", "door", "switch", Shape::Switch(&OPEN)),
    ("door_lf", "?driver door", "switch", Shape::Switch(&OPEN)),
    ("door_rf", "?passenger door", "switch front", Shape::Switch(&OPEN)),
    ("trunk", "trunk", "door lid latch switch", Shape::Switch(&OPEN)),
    ("hood", "hood", "door latch switch", Shape::Switch(&OPEN)),
    ("door_lock", "door locked | door unlocked | ?door lock", "all central", Shape::Switch(&LOCKED)),
    ("low_beam", "low beam", "light head", LAMP),
    ("high_beam", "high beam | main beam | head light high", "light head", LAMP),
    ("front_fog", "front fog", "light", LAMP),
    ("rear_fog", "rear fog", "light", LAMP),
    ("turn_left", TURN, TURN_ALSO, Shape::Indicator { side: "left" }),
    ("turn_right", TURN, TURN_ALSO, Shape::Indicator { side: "right" }),
    ("light_emergency_warn", "hazard", "light", LAMP),
    ("ac_temp_out", "outside air temperature | ~outside temperature", "air", HEAT),
    ("ac_cabin_temp", "cabin temperature", "air", HEAT),
    ("belt_main", "driver belt", BELT_ALSO, Shape::Switch(&FASTENED)),
    ("belt_deputy", "passenger belt", "seat switch front", Shape::Switch(&FASTENED)),
    ("tpms_pressure_*", "tyre pressure", "", Shape::Measure(Pressure, 250.0, 7000.0)),
    ("tpms_temp_*", "tyre temperature", "", HEAT),
    ("power_low_voltage", "lv voltage | ?battery voltage", "battery", Shape::Measure(Voltage, 14.0, 70.0)),
];

const CORNERS: [(&str, &str); 4] =
    [("lf", "front left"), ("rf", "front right"), ("lr", "rear left"), ("rr", "rear right")];

pub(super) fn all() -> Vec<Rule> {
    let mut rules = Vec::new();
    for &(name, phrases, also, shape) in RULES {
        let places: &[_] = if name.ends_with('*') { &CORNERS } else { &[("", "")] };
        let at = |&(corner, place)| Rule { name: name.replace('*', corner), phrases, place, also, shape };
        rules.extend(places.iter().map(at));
    }
    rules
}

impl Shape {
    /// The words by which a name tells which state is 1, or which side it is for.
    pub(super) fn state_words(self) -> [&'static str; 3] {
        match self {
            Self::Switch(switch) => [switch.one, switch.zero, "on"],
            Self::Indicator { side } => [side, "on", ""],
            Self::Measure(..) | Self::Gear => [""; 3],
        }
    }
}
