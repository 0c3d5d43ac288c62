use carhost_catalog::NullReason::*;

use crate::rig::{HEAD, Rig, load_whole};

const GUARDED: &str = "[signals]\nac_fan = { from = 'GUARDED.VALUE', timeout_ms = 500 }\n\
                       [frames.GUARDED]\nchecksum = { signal = 'CHECK', kind = 'xor' }\ncounter = 'COUNTER'";

fn truck(rest: &str) -> Rig {
    Rig::of(load_whole(HEAD.replace("car.dbc", "truck.dbc") + rest).unwrap())
}

#[test]
fn a_wrong_checksum_or_repeated_counter_is_counted_and_ignored() {
    let mut rig = Rig::new(GUARDED);
    assert_eq!(rig.send("005#011011").news(), "ac_fan=1 connected");
    assert_eq!(rig.send("005#0220FF").send("005#0220").send("005#031013").news(), "");
    // The bad frame's counter was not remembered, and a counter may skip.
    assert_eq!(rig.send("005#042024").send("005#059095").news(), "ac_fan=4 ac_fan=5");
    let status = rig.send("123#").send("001#00").car.bus_status(0);
    assert_eq!(
        (status.frames, status.checksum_failures, status.counter_repeats, status.unknown_ids),
        (8, 2, 1, 1)
    );
}

#[test]
fn a_stuck_counter_times_out_and_a_disconnect_forgets_it() {
    let mut rig = Rig::new(GUARDED);
    assert_eq!(rig.repeat("005#011011", 700).value("ac_fan"), Err(TimedOut));
    assert_eq!(rig.wait(6000).send("005#011011").value("ac_fan"), Ok(1.0));
}

#[test]
fn a_list_of_data_ids_is_picked_from_by_the_counter() {
    let failures = |data_id: &str, frame: &str| {
        let checksum =
            format!("checksum = {{ signal = 'CHECK', kind = 'crc8_autosar', data_id = {data_id} }}");
        Rig::new(&format!("[frames.GUARDED]\ncounter = 'COUNTER'\n{checksum}"))
            .send(frame)
            .car
            .bus_status(0)
            .checksum_failures
    };
    // AUTOSAR's own example: the CRC of F2 01 83 is C2. The counter is 0.
    assert_eq!(failures("0x83", "005#F201C2"), 0);
    assert_eq!(failures(&format!("[0x83{}]", ", 1".repeat(15)), "005#F201C2"), 0);
    assert_eq!(failures(&format!("[1{}]", ", 0x83".repeat(15)), "005#F201C2"), 1);
}

#[test]
fn a_remote_or_extended_frame_of_the_same_number_is_not_decoded() {
    assert_eq!(Rig::with_x("from = 'PLAIN.A'").send("001#R").send("00000001#05").value("x"), Err(NeverSeen));
}

#[test]
fn j1939_matches_any_sender_unless_one_is_pinned() {
    let signals = "[signals]\nengine_rpm = 'ENGINE.RPM'\n";
    assert_eq!(truck(signals).send("18F00417#000000401F").value("engine_rpm"), Ok(1000.0));
    let mut rig = truck(&format!("{signals}[frames.ENGINE]\nsource_address = 0x01"));
    assert_eq!(
        rig.send("0CF00400#000000401F").send("0CF004FE#000000401F").value("engine_rpm"),
        Err(NeverSeen)
    );
    assert_eq!(rig.send("0CF00401#000000401F").value("engine_rpm"), Ok(1000.0));
}

#[test]
fn j1939s_reserved_values_are_null_unless_mapped() {
    let mut rig = truck(
        "[signals]\nengine_rpm = 'ENGINE.RPM'\nhood = 'ENGINE.SWITCH'\ntrunk = { from = 'ENGINE.SWITCH', map = { 3 = 0 } }",
    );
    rig.send("0CF00400#03000000FB");
    assert_eq!(
        ["engine_rpm", "hood", "trunk"].map(|name| rig.value(name)),
        [Err(Reserved), Err(Reserved), Ok(0.0)]
    );
    assert_eq!(rig.send("0CF00400#010000FFFA").value("engine_rpm"), Ok(8032.0));
}

#[test]
fn a_broadcast_in_several_packets_is_read_when_whole_and_from_the_pinned_sender() {
    let mut rig = truck("[signals]\nstat_total_km = 'LONG.TAIL'\n[frames.LONG]\nsource_address = 5");
    for (sender, expected) in [("06", Err(NeverSeen)), ("05", Ok(4660.0))] {
        rig.send(&format!("1CECFF{sender}#200A0002FFE3FE00"))
            .send(&format!("1CEBFF{sender}#0100000000000000"));
        assert_eq!(rig.value("stat_total_km"), Err(NeverSeen));
        assert_eq!(rig.send(&format!("1CEBFF{sender}#02003412FFFFFFFF")).value("stat_total_km"), expected);
    }
    assert_eq!(rig.car.bus_status(0).unknown_ids, 0);
}

#[test]
fn a_message_is_read_and_checked_although_another_dbc_defines_its_id() {
    let mut rig = Rig::of(
        load_whole(HEAD.replace("'car.dbc'", "'car.dbc', 'clash.dbc', 'rescaled.dbc'") + GUARDED).unwrap(),
    );
    assert_eq!(rig.send("005#011011").send("005#0220FF").news(), "ac_fan=1 connected");
    let both = HEAD.replace("'car.dbc'", "'car.dbc', 'clash.dbc'")
        + "[signals]\nhood = 'PLAIN.A'\ntrunk = 'OTHER.X'";
    assert_eq!(Rig::of(load_whole(both).unwrap()).send("001#01").news(), "hood=1 trunk=2 connected");
}
