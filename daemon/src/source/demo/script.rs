//! What the driver does, second by second: pull away, turn left, take a fast road, turn right, back into a
//! bay, get out and charge.

use std::ops::Range;

pub(super) const LOOP_SECONDS: f64 = 60.0;

/// With the DBC's raw values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gear {
    Park = 0,
    Reverse = 1,
    Drive = 3,
}

const GEARS: [(Range<f64>, Gear); 2] = [(0.4..39.0, Gear::Drive), (39.0..43.0, Gear::Reverse)];
/// Pairs of a second and km/h.
const SPEED: [(f64, f64); 13] = [
    (0.6, 0.0),
    (7.0, 50.0),
    (10.0, 52.0),
    (13.0, 24.0),
    (15.0, 26.0),
    (24.0, 96.0),
    (27.0, 98.0),
    (33.0, 28.0),
    (35.0, 24.0),
    (38.5, 0.0),
    (39.5, 0.0),
    (41.0, 4.0),
    (42.5, 0.0),
];
/// Pairs of a second and degrees to the right.
const STEERING: [(f64, f64); 11] = [
    (12.0, 0.0),
    (14.0, -160.0),
    (16.5, 0.0),
    (22.0, 6.0),
    (27.0, -5.0),
    (32.0, 0.0),
    (34.0, 170.0),
    (36.5, 0.0),
    (39.0, 0.0),
    (41.0, -320.0),
    (43.0, 0.0),
];
const LEFT_INDICATOR: Range<f64> = 9.6..16.0;
const RIGHT_INDICATOR: Range<f64> = 30.4..36.0;
const BLINK_SECONDS: f64 = 0.8;
const HIGH_BEAM: Range<f64> = 21.0..27.0;
const DRIVER_OUT: Range<f64> = 43.5..59.5;
const DRIVER_DOOR: [Range<f64>; 2] = [44.0..47.0, 57.5..59.0];
const TAILGATE: Range<f64> = 50.0..53.0;
const PLUGGED_IN: Range<f64> = 46.0..57.0;
const CHARGING: Range<f64> = 47.0..55.5;

/// With the DBC's raw values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Charger {
    Idle = 0,
    Preparing = 1,
    Charging = 2,
    Finished = 3,
}

/// One instant of the loop.
pub(super) struct Scene {
    pub(super) gear: Gear,
    pub(super) kmh: f64,
    /// In m/s², along the way that the car moves.
    pub(super) acceleration: f64,
    pub(super) steering: f64,
    pub(super) left_lamp: bool,
    pub(super) right_lamp: bool,
    pub(super) high_beam: bool,
    pub(super) driver_out: bool,
    pub(super) driver_door: bool,
    pub(super) tailgate: bool,
    pub(super) charger: Charger,
}

impl Scene {
    pub(super) fn at(second: f64) -> Self {
        let during = |span: &Range<f64>| span.contains(&second);
        let is_lit = second % BLINK_SECONDS < BLINK_SECONDS / 2.0;
        let (kmh, kmh_per_second) = ease(&SPEED, second);
        Self {
            gear: GEARS.iter().find(|(span, _)| during(span)).map_or(Gear::Park, |(_, gear)| *gear),
            kmh,
            acceleration: kmh_per_second / 3.6,
            steering: ease(&STEERING, second).0,
            left_lamp: is_lit && during(&LEFT_INDICATOR),
            right_lamp: is_lit && during(&RIGHT_INDICATOR),
            high_beam: during(&HIGH_BEAM),
            driver_out: during(&DRIVER_OUT),
            driver_door: DRIVER_DOOR.iter().any(during),
            tailgate: during(&TAILGATE),
            charger: match second {
                _ if !during(&PLUGGED_IN) => Charger::Idle,
                _ if during(&CHARGING) => Charger::Charging,
                _ if second < CHARGING.start => Charger::Preparing,
                _ => Charger::Finished,
            },
        }
    }
}

/// The value and slope of a smooth curve through `points`. Outside them both are 0.
fn ease(points: &[(f64, f64)], second: f64) -> (f64, f64) {
    let Some(&[(start, from), (end, to)]) =
        points.windows(2).find(|pair| (pair[0].0..pair[1].0).contains(&second))
    else {
        return (0.0, 0.0);
    };
    let part = (second - start) / (end - start);
    (
        from + (to - from) * part * part * (3.0 - 2.0 * part),
        (to - from) * 6.0 * part * (1.0 - part) / (end - start),
    )
}
