use carhost_catalog::NullReason::*;

use crate::rig::Rig;

#[test]
fn only_changes_are_told_in_the_profiles_order_and_rounded() {
    let mut rig = Rig::new(
        "[signals]\nspeed_kmh = 'PLAIN.A / 3'\nac_temp_out = 'PLAIN.TEMP'\n\
         ac_cabin_temp = { from = 'PLAIN.TEMP', decimals = 1 }\nown = { from = 'PLAIN.A / 8', category = 'test' }",
    );
    assert_eq!(rig.value("speed_kmh"), Err(NeverSeen));
    assert_eq!(
        rig.send("001#01008F01").news(),
        "speed_kmh=0.3 ac_temp_out=0 ac_cabin_temp=-0.1 own=0.125 connected"
    );
    assert_eq!(rig.send("001#01FF8F01").news(), "");
    assert_eq!(rig.send("001#01009101").news(), "ac_cabin_temp=0.1");
}

#[test]
fn nothing_is_clamped() {
    assert_eq!(Rig::new("[signals]\nbattery_pct = 'PLAIN.A'").send("001#FA").value("battery_pct"), Ok(250.0));
}

#[test]
fn a_constant_needs_no_frame() {
    assert_eq!(Rig::new("[signals]\ngearbox_type = '2'").wait(0).news(), "gearbox_type=2");
}

#[test]
fn two_signals_of_one_frame_change_together() {
    let mut rig = Rig::with_x("from = 'PLAIN.A + PLAIN.B'");
    rig.send("001#0102").news();
    assert_eq!(rig.send("001#0201").news(), "");
}

#[test]
fn any_null_input_makes_it_null_even_in_a_branch_not_taken() {
    let mut rig = Rig::with_x("from = 'if(PLAIN.A, 5, can0.LEVER.GEAR)'");
    assert_eq!(rig.send("001#01").value("x"), Err(NeverSeen));
    assert_eq!(rig.send("003#00").value("x"), Ok(5.0));
    assert_eq!(rig.send("003#0A").value("x"), Err(NotAvailable));
}

#[test]
fn valid_must_be_known_and_true() {
    let mut rig = Rig::with_x("from = 'PLAIN.A', valid = 'QUICK.X == 0'");
    assert_eq!(rig.send("001#07").value("x"), Err(NeverSeen));
    assert_eq!(rig.send("007#00").value("x"), Ok(7.0));
    assert_eq!(rig.send("007#01").value("x"), Err(NotValid));
}

#[test]
fn what_is_not_finite_is_null() {
    assert_eq!(Rig::with_x("from = '1 / PLAIN.A'").send("001#00").value("x"), Err(NotFinite));
    let mut rig = Rig::with_x("from = 'REAL.NUMBER > 1'");
    assert_eq!(rig.send("006#0000C03F").value("x"), Ok(1.0));
    assert_eq!(rig.send("006#0000C07F").value("x"), Err(NotFinite));
    assert_eq!(rig.send("006#0000807F").value("x"), Err(NotFinite));
}

#[test]
fn invalid_raw_is_raw_and_takes_a_signed_byte_either_way() {
    assert_eq!(
        Rig::with_x("from = 'PLAIN.TEMP', invalid_raw = [0]").send("001#00000000").value("x"),
        Err(InvalidRaw)
    );
    assert_eq!(
        Rig::with_x("from = 'PLAIN.TEMP', invalid_raw = [0]").send("001#00009001").value("x"),
        Ok(0.0)
    );
    for listed in ["255", "-1"] {
        let mut rig = Rig::with_x(&format!("from = 'PLAIN.B', invalid_raw = [{listed}, 257]"));
        assert_eq!(rig.send("001#00FF").value("x"), Err(InvalidRaw));
        assert_eq!(rig.send("001#0001").value("x"), Ok(1.0));
    }
}

#[test]
fn a_whole_label_that_says_no_value_is_null_in_any_spelling() {
    let mut rig = Rig::with_x("from = 'LEVER.GEAR + 1'");
    for raw in 10..=14 {
        assert_eq!(rig.send(&format!("003#{raw:02X}")).value("x"), Err(NotAvailable), "{raw}");
    }
    assert_eq!(Rig::with_x("from = 'LEVER.MODE'").send("003#0007").value("x"), Ok(24.0));
}

#[test]
fn map_takes_labels_before_numbers_and_overrides_labels_but_not_invalid_raw() {
    let mut rig = Rig::with_x(
        "from = 'LEVER.GEAR', invalid_raw = [9], map = { P = 1, D = 4, 1 = 11, 0x7 = 17, 9 = 19, SNA = 0 }",
    );
    let expected =
        [(0, Ok(1.0)), (2, Ok(4.0)), (4, Ok(4.0)), (3, Ok(11.0)), (1, Err(NotMapped)), (7, Ok(17.0))];
    for (raw, value) in
        expected.into_iter().chain([(9, Err(InvalidRaw)), (10, Ok(0.0)), (11, Err(NotAvailable))])
    {
        assert_eq!(rig.send(&format!("003#{raw:02X}")).value("x"), value, "{raw}");
    }
}

#[test]
fn map_keys_are_physical_values() {
    let mut rig = Rig::with_x("from = 'LEVER.MODE', map = { Eco = 1, 14 = 2 }");
    assert_eq!(rig.send("003#0001").value("x"), Ok(1.0));
    assert_eq!(rig.send("003#0002").value("x"), Ok(2.0));
    assert_eq!(
        Rig::with_x("from = 'PLAIN.TEMP', map = { '0.1' = 5, -1 = 6 }").send("001#00009101").value("x"),
        Ok(5.0)
    );
    assert_eq!(
        Rig::with_x("from = 'PLAIN.A + PLAIN.B', map = { -1 = 6 }").send("001#01FE").value("x"),
        Ok(6.0)
    );
}

#[test]
fn an_event_fires_on_each_rise_from_a_known_zero() {
    let mut rig = Rig::new("[events]\nbackbutton = 'QUICK.X == 1'");
    assert_eq!(rig.send("007#01").news(), "connected");
    assert_eq!(rig.send("007#00").send("007#01").send("007#01").news(), "backbutton!");
    assert_eq!(rig.send("007#02").send("007#01").news(), "backbutton!");
    assert_eq!(rig.send("007#00").idle(1500).send("007#01").news(), "");
}
