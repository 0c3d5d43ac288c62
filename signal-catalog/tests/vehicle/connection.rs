use carhost_catalog::{Connection, Link, NullReason};

use crate::rig::Rig;

const SPEED: &str = "[signals]\nspeed_kmh = { from = 'CYCLIC.SPEED', timeout_ms = 500 }";
const SECOND_BUS: &str = "[bus.body-can]\ndbc = ['car.dbc']\n";

#[test]
fn silence_degrades_and_then_disconnects() {
    let mut rig = Rig::new("degraded_after_ms = 300\ndisconnected_after_ms = 700");
    assert_eq!(rig.car.connection(), Connection::Unknown);
    assert_eq!(rig.send("7FF#").wait(300).news(), "connected");
    assert_eq!(rig.wait(1).news(), "degraded");
    assert_eq!(rig.wait(399).news(), "");
    assert_eq!(rig.wait(1).news(), "disconnected");
    assert_eq!(rig.send("7FF#R").wait(9999).news(), "connected degraded disconnected");
}

#[test]
fn a_bus_that_never_speaks_goes_from_unknown_to_disconnected() {
    let mut rig = Rig::new(SPEED);
    assert_eq!(rig.wait(2500).send("20000080#").wait(2500).news(), "");
    assert_eq!(rig.wait(1).news(), "disconnected");
    assert_eq!(rig.value("speed_kmh"), Err(NullReason::BusDisconnected));
}

#[test]
fn a_failed_link_disconnects_at_once_and_only_a_frame_reconnects() {
    for fault in [Link::Down, Link::Absent, Link::BusOff] {
        let mut rig = Rig::new(SPEED);
        rig.send("002#02").news();
        assert_eq!(rig.link(0, fault).news(), "speed_kmh=null disconnected");
        assert_eq!(rig.send("002#02").link(0, Link::Up).wait(100).news(), "");
        assert_eq!(rig.send("002#02").news(), "speed_kmh=1 connected");
    }
}

#[test]
fn error_passive_and_drops_degrade_and_keep_the_values() {
    let mut rig = Rig::new(SPEED);
    rig.send("002#02").news();
    assert_eq!(rig.link(0, Link::ErrorPassive).repeat("002#02", 9000).news(), "degraded");
    assert_eq!(rig.link(0, Link::Up).news(), "connected");
    rig.car.note_dropped(0, 3, rig.now, &mut rig.diary);
    assert_eq!(rig.repeat("002#02", 2000).news(), "degraded");
    assert_eq!(rig.wait(1).news(), "connected");
    assert_eq!(rig.car.bus_status(0).dropped, 3);
}

#[test]
fn a_logs_error_frames_stand_in_for_link_states() {
    let (warning, passive, active) = ("20000004#0004", "20000004#0020", "20000004#0040");
    let mut rig = Rig::new(SPEED);
    assert_eq!(rig.send("002#02").send(warning).send("20000080#0020").news(), "speed_kmh=1 connected");
    assert_eq!(rig.send(passive).send(active).news(), "degraded connected");
    assert_eq!(rig.send(passive).repeat("002#02", 2100).news(), "degraded connected");
    assert_eq!(rig.send("20000040#").news(), "speed_kmh=null disconnected");
    assert_eq!(rig.send("002#02").news(), "speed_kmh=1 connected");
    assert_eq!(rig.car.bus_status(0).error_frames, 6);
}

#[test]
fn a_timed_out_speed_degrades_and_an_unseen_one_does_not() {
    let mut rig = Rig::new(SPEED);
    assert_eq!(rig.idle(9000).news(), "connected");
    assert_eq!(rig.send("002#02").idle(600).news(), "speed_kmh=1 speed_kmh=null degraded");
    assert_eq!(rig.send("002#02").news(), "speed_kmh=1 connected");
}

#[test]
fn after_a_reconnect_the_speed_gets_its_timeout_to_come_back() {
    let mut rig = Rig::new(SPEED);
    rig.send("002#02").wait(9000).news();
    assert_eq!(rig.idle(400).send("002#02").news(), "connected speed_kmh=1");
    rig.wait(9000).news();
    assert_eq!(rig.idle(700).news(), "connected degraded");
}

#[test]
fn buses_that_disagree_are_degraded_and_a_fault_leaves_the_other_alone() {
    let mut rig =
        Rig::new(&format!("{SECOND_BUS}[signals]\nhood = 'can0.PLAIN.A'\ntrunk = 'body_can.PLAIN.A'"));
    assert_eq!(rig.send_on(0, "001#00").news(), "hood=0 degraded");
    assert_eq!(rig.send_on(1, "001#01").news(), "trunk=1 connected");
    assert_eq!(rig.link(1, Link::Down).news(), "trunk=null degraded");
    assert_eq!(rig.link(0, Link::Down).news(), "hood=null disconnected");
}

#[test]
fn an_optional_bus_may_sleep() {
    let mut rig = Rig::new(&format!("{SECOND_BUS}optional = true\n[signals]\ntrunk = 'body_can.PLAIN.A'"));
    assert_eq!(rig.send_on(1, "001#01").news(), "trunk=1");
    assert_eq!(rig.idle(9000).news(), "connected trunk=null");
}

#[test]
fn of_buses_that_are_all_optional_the_best_counts() {
    let mut rig = Rig::new(&format!("optional = true\n{SECOND_BUS}optional = true"));
    assert_eq!(rig.idle(9000).news(), "connected");
    assert_eq!(rig.wait(9000).news(), "degraded disconnected");
}
