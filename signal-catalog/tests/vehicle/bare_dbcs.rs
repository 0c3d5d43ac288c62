use std::path::PathBuf;

use carhost_catalog::{NullReason, Vehicle};

use crate::rig::{Rig, read_dbc};

fn load(files: &[&str]) -> Vehicle {
    Vehicle::from_dbcs(&files.iter().map(PathBuf::from).collect::<Vec<_>>(), &mut read_dbc).unwrap()
}

#[test]
fn every_signal_is_a_name_described_by_the_dbc() {
    let vehicle = load(&["car.dbc", "truck.dbc"]);
    assert_eq!(vehicle.names.len(), 21);
    assert!(vehicle.names.iter().enumerate().all(|(index, name)| vehicle.find(&name.name) == Some(index)));
    let temp = &vehicle.names[vehicle.find("PLAIN.TEMP").unwrap()];
    assert_eq!(
        (&*temp.category, &*temp.description, temp.units.as_deref()),
        ("dbc", "Outside air", Some("degC"))
    );
    assert_eq!((temp.range, vehicle.names[0].range), (Some((-40.0, 100.0)), None));
}

#[test]
fn values_are_unrounded_and_null_by_the_same_rules() {
    let mut rig = Rig::of(load(&["car.dbc"]));
    assert_eq!(rig.send("001#00009101").value("PLAIN.TEMP"), Ok(401.0 * 0.1 - 40.0));
    assert_eq!(rig.send("003#0A").value("LEVER.GEAR"), Err(NullReason::NotAvailable));
    assert_eq!(rig.send("007#00").idle(1001).value("QUICK.X"), Err(NullReason::TimedOut));
}

#[test]
fn of_two_definitions_the_later_counts() {
    let vehicle = load(&["car.dbc", "rescaled.dbc"]);
    assert_eq!(vehicle.names.len(), load(&["car.dbc"]).names.len());
    assert_eq!(Rig::of(vehicle).send("001#00009001").value("PLAIN.TEMP"), Ok(40.0));
}

#[test]
fn dbcs_that_clash_are_warned_of() {
    let warnings = load(&["car.dbc", "clash.dbc"]).warnings;
    let clashes: Vec<_> =
        warnings.iter().map(ToString::to_string).filter(|text| text.starts_with("clash")).collect();
    assert_eq!(
        clashes,
        [
            "clash.dbc:1: OTHER (001) clashes with PLAIN (001) in car.dbc",
            "clash.dbc:3: QUICK (063) clashes with QUICK (007) in car.dbc"
        ]
    );
}
