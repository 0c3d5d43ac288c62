//! Loads a profile against fixed DBCs, and drives the car that it describes.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use carhost_catalog::{Car, Changes, Connection, Moment, Vehicle};
use carhost_dbc::{Frame, FrameKind};

/// What the changes say, to hold against what the car says.
struct Mirror(Vec<Option<f64>>);

impl Changes for Mirror {
    fn value(&mut self, name: usize, value: Option<f64>) {
        assert!(value.is_none_or(f64::is_finite));
        assert_ne!(std::mem::replace(&mut self.0[name], value), value);
    }

    fn connection(&mut self, _: Connection) {}

    fn event(&mut self, _: usize) {}
}

pub fn load_and_drive(profile: &[u8]) {
    let mut read = |path: &Path| match path.to_str() {
        Some("vehicle.toml") => Ok(profile.to_vec()),
        Some("car.dbc") => Ok(include_bytes!("../../../signal-catalog/tests/vehicle/car.dbc").to_vec()),
        Some("truck.dbc") => Ok(include_bytes!("../../../signal-catalog/tests/vehicle/truck.dbc").to_vec()),
        _ => Err(std::io::ErrorKind::NotFound.into()),
    };
    match Vehicle::from_profile(Path::new("vehicle.toml"), &mut read) {
        Ok(vehicle) => drive(&Arc::new(vehicle)),
        Err(error) => assert!(!error.message.is_empty()),
    }
}

fn drive(vehicle: &Arc<Vehicle>) {
    let mut now = Moment::ZERO;
    let mut car = Car::new(vehicle.clone(), now);
    for byte in [0, 1, 0x80, 0xFF] {
        // A reload starts each round.
        let mut mirror = Mirror(vec![None; vehicle.names.len()]);
        let old = std::mem::replace(&mut car, Car::new(vehicle.clone(), now));
        car.inherit(&old, now, &mut mirror);
        for (index, bus) in vehicle.buses.iter().enumerate() {
            for message in &bus.messages {
                let data = std::iter::repeat_n(byte, message.len).collect();
                car.receive(
                    index,
                    &Frame { id: message.id, kind: FrameKind::Classic, data },
                    now,
                    &mut mirror,
                );
            }
        }
        for action in &vehicle.actions {
            let _ = car.command(&action.id, &[("n", byte.into())], now, &mut |_, _| Ok(()));
        }
        now = now + Duration::from_millis(u64::from(byte) * 30);
        car.expire(now, &mut mirror);
        assert!(car.next_deadline().is_none_or(|deadline| deadline > now));
        assert!(mirror.0.iter().enumerate().all(|(name, value)| car.value(name).ok() == *value));
    }
}
