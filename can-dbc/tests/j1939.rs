//! J1939 routing, reserved values and broadcast transfers.

mod support;

use std::time::Duration;

use carhost_dbc::j1939::{self, Reassembler};
use carhost_dbc::{Dbc, Raw};
use support::{decode, frame, load_clean};

fn network(messages: &[(&str, u32)], attributes: &str) -> Dbc {
    let lines = messages.iter().map(|(name, id)| format!("BO_ {} {name}: 8 Ecu\n", id | 1 << 31));
    load_clean(&(lines.collect::<String>() + attributes))
}

const J1939: &str = "BA_ \"ProtocolType\" \"J1939\";";

#[test]
fn a_pdu1_destination_is_no_part_of_the_group_number() {
    let parts = |id| (j1939::pgn(frame(id).id), j1939::source_address(frame(id).id));
    assert_eq!(parts("0CF00400#"), (61444, 0x00));
    assert_eq!(parts("18EA21F9#"), (59904, 0xF9));
    assert_eq!(parts("19F80103#"), (129_025, 0x03));
}

#[test]
fn a_frame_goes_to_the_closest_message_of_its_group() {
    let dbc = network(
        &[("Any", 0x18FE_F1FE), ("Engine", 0x18FE_F100), ("To3", 0x0C00_030B), ("To0", 0x0C00_000B)],
        J1939,
    );
    for (id, name) in [
        ("18FEF100#", "Engine:"),
        ("0CFEF100#", "Engine:"),
        ("18FEF117#", "Any:"),
        ("1800030B#", "To3:"),
        ("0C00210B#", "To0:"),
        ("0C002127#", "To0:"),
        ("18FEF200#", "unknown"),
        ("19FEF100#", "unknown"),
        ("000#", "unknown"),
    ] {
        assert_eq!(decode(&dbc, id), name, "{id}");
    }
}

#[test]
fn only_a_j1939_message_matches_by_group() {
    for (attributes, name) in [
        ("", "unknown"),
        ("BA_DEF_DEF_ \"ProtocolType\" \"J1939\";", "Speed:"),
        ("BA_DEF_DEF_ \"ProtocolType\" \"J1939\"; BA_ \"ProtocolType\" \"GMLAN\";", "unknown"),
        ("BA_DEF_DEF_ \"VFrameFormat\" \"J1939PG\";", "Speed:"),
        ("BA_ \"VFrameFormat\" BO_ 2566844926 3;", "Speed:"),
        ("BA_ \"ProtocolType\" \"J1939\"; BA_ \"VFrameFormat\" BO_ 2566844926 1;", "unknown"),
    ] {
        assert_eq!(
            decode(&network(&[("Speed", 0x18FE_F1FE)], attributes), "18FEF100#"),
            name,
            "{attributes}"
        );
    }
}

#[test]
fn reserved_values_start_where_the_standard_says() {
    for (bits, last_valid) in [
        (2, 1),
        (4, 13),
        (8, 250),
        (10, 0x3FA),
        (12, 0xFAF),
        (16, 0xFAFF),
        (24, 0xFA_FFFF),
        (32, 0xFAFF_FFFF),
    ] {
        let dbc = load_clean(&format!("BO_ 1 A: 8 E\n SG_ S : 0|{bits}@1+ (1,0) [0|0] \"\" X"));
        let is_reserved = |raw| j1939::is_reserved(&dbc.messages[0].signals[0], Raw::Unsigned(raw));
        assert_eq!(
            [last_valid, last_valid + 1, (1 << bits) - 1].map(is_reserved),
            [false, true, true],
            "{bits}"
        );
    }
    let dbc =
        load_clean("BO_ 1 A: 8 E\n SG_ Flag : 0|1@1+ (1,0) [0|0] \"\" X\n SG_ S : 8|8@1- (1,0) [0|0] \"\" X");
    assert!(!j1939::is_reserved(&dbc.messages[0].signals[0], Raw::Unsigned(1)));
    assert!(!j1939::is_reserved(&dbc.messages[0].signals[1], Raw::Signed(-1)));
}

/// The messages that frames give, when they come `gap_ms` apart.
fn reassemble(frames: &[&str], gap_ms: u64) -> Vec<(String, Vec<u8>)> {
    let mut reassembler = Reassembler::new();
    let mut push = |(text, count): (&&str, u64)| {
        let (id, data) = reassembler.push(&frame(text), Duration::from_millis(count * gap_ms))?;
        Some((id.to_string(), data.to_vec()))
    };
    frames.iter().zip(0..).filter_map(&mut push).collect()
}

const ANNOUNCE: &str = "1CECFF00#200A0002FFCAFE00";
const FIRST: &str = "1CEBFF00#0101020304050607";
const SECOND: &str = "1CEBFF00#0208090AFFFFFFFF";

#[test]
fn transfers_of_two_sources_interleave() {
    let other = ["18ECFF03#20090002FF00EF00", "18EBFF03#01AAAAAAAAAAAAAA", "18EBFF03#02AAAA"];
    let whole =
        reassemble(&[ANNOUNCE, other[0], FIRST, other[1], "0CF00400#00", SECOND, other[2], SECOND], 50);
    assert_eq!(whole, [("1CFECA00".into(), (1..=10).collect()), ("18EFFF03".into(), vec![0xAA; 9])]);
}

#[test]
fn a_damaged_transfer_gives_nothing() {
    for frames in [
        &[FIRST, SECOND][..],
        &[ANNOUNCE, SECOND, FIRST, SECOND],
        &[ANNOUNCE, FIRST, FIRST, SECOND],
        &[ANNOUNCE, FIRST, ANNOUNCE, SECOND],
        &[ANNOUNCE, "1CEBFF00#010102", SECOND],
        &["1CECFF00#200A0003FFCAFE00", FIRST, SECOND],
        &["1CEC2100#100A0002FFCAFE00", "1CEB2100#0101020304050607", "1CEB2100#0208090AFFFFFFFF"],
    ] {
        assert_eq!(reassemble(frames, 50), [], "{frames:?}");
    }
}

#[test]
fn a_packet_may_take_750_ms() {
    assert_eq!(reassemble(&[ANNOUNCE, FIRST, SECOND], 750).len(), 1);
    assert_eq!(reassemble(&[ANNOUNCE, FIRST, SECOND], 751).len(), 0);
}

#[test]
fn the_longest_transfer_has_1785_bytes() {
    let packets: Vec<String> =
        (1..=255).map(|n| format!("1CEBFFFF#{}", format!("{n:02X}").repeat(8))).collect();
    let send = |announcement| {
        reassemble(
            &[announcement].into_iter().chain(packets.iter().map(String::as_str)).collect::<Vec<_>>(),
            50,
        )
    };
    assert_eq!(send("1CECFFFF#20F906FFFFCAFE00")[0].1, (1..=255).flat_map(|n| [n; 7]).collect::<Vec<u8>>());
    assert_eq!(send("1CECFFFF#20FA06FFFFCAFE00"), []);
}
