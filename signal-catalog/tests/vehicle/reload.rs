use carhost_catalog::{Link, NullReason, Refusal};

use crate::actions::{PROFILE, TEN, parked};
use crate::rig::{HEAD, Rig, frame, load, load_whole};

#[test]
fn unchanged_inputs_keep_their_values_and_ages() {
    let mut old = Rig::new("[signals]\nhood = 'QUICK.X'");
    old.send("007#01").send("001#01").idle(600);
    let mut new = old.reloaded(
        load("[signals]\ntrunk = 'PLAIN.A'\nhood = 'QUICK.X + 1'\n[events]\npause = 'QUICK.X'").unwrap(),
    );
    assert_eq!(new.news(), "hood=2 connected");
    assert_eq!(new.car.bus_status(0), old.car.bus_status(0));
    assert_eq!(new.idle(400).news(), "");
    assert_eq!(new.idle(1).news(), "hood=null");
}

#[test]
fn a_signal_that_decodes_differently_waits_for_its_next_frame() {
    let signals = "[signals]\nhood = 'PLAIN.A'\nac_temp_out = 'PLAIN.TEMP'";
    let mut old = Rig::new(signals);
    let mut new = old
        .send("001#01009001")
        .reloaded(load_whole(HEAD.replace("car.dbc", "rescaled.dbc") + signals).unwrap());
    assert_eq!(new.news(), "hood=1 connected");
    assert_eq!(new.send("001#01009001").news(), "ac_temp_out=40");
}

#[test]
fn a_failed_link_stays_failed() {
    let mut new = parked().link(0, Link::Down).reloaded(load(PROFILE).unwrap());
    assert_eq!(new.news(), "disconnected");
    assert_eq!(
        (new.car.bus_status(0).link, new.value("speed_kmh")),
        (Link::Down, Err(NullReason::BusDisconnected))
    );
}

#[test]
fn a_shorter_silence_applies_at_once() {
    let mut new =
        parked().wait(900).reloaded(load(&format!("disconnected_after_ms = 500{PROFILE}")).unwrap());
    assert_eq!(new.news(), "disconnected");
}

#[test]
fn send_counters_and_rate_limits_go_on() {
    let mut old = parked();
    old.command("set", TEN).unwrap();
    let mut new = old.reloaded(load(PROFILE).unwrap());
    assert_eq!(new.command("set", TEN), Ok(frame("005#051114")));
    assert_eq!(new.command("set", TEN), Err(Refusal::RateLimited { per_10s: 2 }));
}
