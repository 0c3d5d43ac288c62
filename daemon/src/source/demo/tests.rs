use carhost_catalog::{Car, Changes, Connection, Moment, Refusal};

use super::*;

/// The demo car, wired to the host's view of it.
struct Rig {
    demo: DemoCar,
    car: Car,
    now: Moment,
    heard: Heard,
}

#[derive(Default)]
struct Heard {
    values: Vec<(usize, Option<f64>)>,
    states: Vec<Connection>,
    events: usize,
}

impl Changes for Heard {
    fn value(&mut self, name: usize, value: Option<f64>) {
        self.values.push((name, value));
    }

    fn connection(&mut self, state: Connection) {
        self.states.push(state);
    }

    fn event(&mut self, _: usize) {
        self.events += 1;
    }
}

impl Rig {
    fn after(seconds: u64) -> Self {
        let vehicle = Arc::new(vehicle().unwrap());
        let (demo, car) = (DemoCar::new(vehicle.clone()).unwrap(), Car::new(vehicle, Moment::ZERO));
        let mut rig = Self { demo, car, now: Moment::ZERO, heard: Heard::default() };
        rig.drive(seconds);
        rig
    }

    fn drive(&mut self, seconds: u64) {
        let end = self.now + Duration::from_secs(seconds);
        while self.now < end {
            self.now = self.now + DemoCar::TICK;
            self.demo.tick(|bus, frame| self.car.receive(bus, frame, self.now, &mut self.heard));
        }
    }

    fn value(&self, name: &str) -> f64 {
        self.car.value(self.demo.vehicle.find(name).unwrap()).unwrap()
    }

    fn history(&self, name: &str) -> Vec<f64> {
        let name = self.demo.vehicle.find(name).unwrap();
        self.heard.values.iter().filter(|change| change.0 == name).map(|change| change.1.unwrap()).collect()
    }

    fn command(&mut self, action: &str, args: &[(&str, f64)]) -> Result<(), Refusal> {
        self.car.command(action, args, self.now, &mut |_, frame| {
            self.demo.obey(frame);
            Ok(())
        })?;
        self.drive(1);
        Ok(())
    }
}

#[test]
fn the_example_has_no_warning_and_uses_the_catalogs_action_ids() {
    let vehicle = vehicle().unwrap();
    assert_eq!(vehicle.warnings, []);
    let written: Vec<_> = vehicle.names.iter().filter(|name| name.write_action.is_some()).collect();
    assert_eq!(written.len(), vehicle.actions.len());
    for name in written {
        assert_eq!(
            name.write_action.as_deref(),
            carhost_catalog::catalog::find(&name.name).unwrap().write_action
        );
    }
}

#[test]
fn every_name_has_a_value_and_the_car_moves_within_two_seconds() {
    let rig = Rig::after(2);
    for (index, name) in rig.demo.vehicle.names.iter().enumerate() {
        assert!(rig.car.value(index).is_ok(), "{}", name.name);
    }
    assert!(rig.value("speed_kmh") > 5.0);
}

#[test]
fn a_loop_drives_parks_opens_a_door_and_charges() {
    let rig = Rig::after(60);
    assert_eq!(rig.history("gearbox_auto_mode"), [1.0, 4.0, 2.0, 1.0]);
    assert_eq!(rig.history("door_lf"), [0.0, 1.0, 0.0, 1.0, 0.0]);
    assert_eq!(rig.history("door_lock"), [1.0, 0.0, 1.0]);
    assert_eq!(rig.history("chg_work_state"), [0.0, 1.0, 2.0, 3.0, 0.0]);
    assert!(rig.history("turn_left").len() > 10 && rig.history("turn_right").len() > 10);
    assert!(rig.history("battery_pct").len() > 3);
    assert_eq!(rig.heard.events, 1);
}

#[test]
fn loop_after_loop_it_charges_and_nothing_turns_null() {
    let rig = Rig::after(600);
    assert!(rig.heard.values.iter().all(|(_, value)| value.is_some()));
    assert_eq!(rig.heard.states, [Connection::Connected]);
    assert_eq!(rig.heard.events, 10);
    assert!((75.0..=80.0).contains(&rig.value("battery_pct")));
    let status = rig.car.bus_status(BUS);
    assert_eq!((status.checksum_failures, status.counter_repeats, status.unknown_ids), (0, 0, 0));
}

#[test]
fn it_obeys_while_driving_all_but_the_locks_and_lights() {
    let mut rig = Rig::after(5);
    rig.command("climate.temp.set", &[("tempC10", 245.0)]).unwrap();
    rig.command("climate.fan.set", &[("level", 6.0)]).unwrap();
    rig.command("climate.power.toggle", &[]).unwrap();
    rig.command("charging.target_soc.set", &[("percent", 90.0)]).unwrap();
    assert_eq!(
        ["ac_target_temp", "ac_fan", "ac_power", "chg_target_soc"].map(|name| rig.value(name)),
        [24.5, 6.0, 0.0, 90.0]
    );
    assert_eq!(rig.command("door.lock.all", &[("locked", 0.0)]), Err(Refusal::UnsafeWhileMoving));

    rig.drive(38);
    rig.command("door.lock.all", &[("locked", 1.0)]).unwrap();
    rig.command("lights.lowbeam.toggle", &[]).unwrap();
    assert_eq!(rig.history("door_lock"), [1.0, 0.0, 1.0]);
    assert_eq!(rig.history("low_beam"), [1.0, 0.0]);
}

#[test]
fn it_ignores_a_request_with_a_wrong_checksum() {
    let mut rig = Rig::after(1);
    let mut garble = |_, frame: &Frame| {
        let mut frame = frame.clone();
        frame.data[0] ^= 1;
        rig.demo.obey(&frame);
        Ok(())
    };
    rig.car.command("climate.fan.set", &[("level", 6.0)], rig.now, &mut garble).unwrap();
    rig.drive(1);
    assert_eq!(rig.history("ac_fan"), [3.0]);
}
