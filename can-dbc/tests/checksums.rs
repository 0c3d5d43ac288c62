//! Each kind of checksum on frames whose checksums come from elsewhere.

mod support;

use std::path::Path;
use std::{env, fs};

use carhost_dbc::checksum::{Checksum, Kind};
use carhost_dbc::{Dbc, Message, Router};
use support::{frame, load_clean};

/// A message whose only signal lies at `layout`, such as `0|8@1`.
fn message(layout: &str) -> Message {
    load_clean(&format!("BO_ 1 A: 64 E\n SG_ Check : {layout}+ (1,0) [0|0] \"\" X")).messages.remove(0)
}

/// The frame verifies, no frame one bit away does, and `apply` restores its checksum.
#[track_caller]
fn assert_known(kind: &str, layout: &str, data_ids: &[u16], text: &str) {
    let (message, frame) = (message(layout), frame(text));
    let checksum =
        Checksum::new(Kind::from_name(kind).expect("a kind"), &message, 0, None, data_ids).expect("a fit");
    assert!(checksum.verify(&message, frame.id, &frame.data), "{text}");
    for bit in 0..frame.data.len() * 8 {
        let mut damaged = frame.data.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(!checksum.verify(&message, frame.id, &damaged), "{text}, bit {bit}");
    }
    let mut rewritten = frame.data.clone();
    message.signals[0].encode_raw(0x55, &mut rewritten);
    checksum.apply(&message, frame.id, &mut rewritten);
    assert_eq!(rewritten, frame.data);
    assert!(!checksum.verify(&message, frame.id, &[]));
}

#[test]
fn sums_worked_out_on_paper() {
    // 0F ^ F0 ^ 33 = CC
    assert_known("xor", "8|8@1", &[], "100#0FCCF033");
    // 80 + 90 + 05 = 115
    assert_known("sum", "31|8@0", &[], "100#80900515");
    // 01 + 3A + F0 + 20 = 14B
    assert_known("subaru", "0|8@1", &[], "13A#4BF020");
    // 02 + E4 + length 5 + 80 + 01 = 16C
    assert_known("toyota", "39|8@0", &[], "2E4#800001006C");
    // 11 - (3 + 3 + D + A) - (4 + 1 + 2) = -25, whose low nibble is 7
    assert_known("honda", "11|4@0", &[], "000033DA#4127");
}

#[test]
fn the_crcs_give_their_catalogued_check_values_for_123456789() {
    assert_known("crc8_sae_j1850", "72|8@1", &[], "100#3132333435363738394B");
    assert_known("crc8_autosar", "0|8@1", &[], "100#DF313233343536373839");
}

/// The values are those in the tests of the Python package autosar-e2e.
#[test]
fn autosar_profiles_1_and_2() {
    assert_known("autosar_p1", "0|8@1", &[0x123], "100#CC00000000000000");
    assert_known("autosar_p1", "0|8@1", &[0x123], "100#9101000000000000");
    let data_ids: Vec<u16> = (0..16).collect();
    assert_known("crc8_autosar", "0|8@1", &data_ids, "100#BC02020304050607");
    assert_known("crc8_autosar", "0|8@1", &data_ids, "100#6101020304050607");
}

/// The Volkswagen and Alfa Romeo frames are recordings that comma.ai's opendbc publishes.
#[test]
fn frames_of_real_cars() {
    assert_known("volkswagen_mqb", "0|8@1", &[0x86], "086#0303BEA212000000");
    assert_known("volkswagen_mqb", "0|8@1", &[0x86], "086#600F62C000000000");
    let mut data_ids = [0; 16];
    (data_ids[1], data_ids[15]) = (0x69, 0x2C);
    assert_known("volkswagen_mqb", "0|8@1", &data_ids, "0AD#B0E1BFFFC6982180");
    assert_known("volkswagen_mqb", "0|8@1", &data_ids, "0AD#36EFBFFFAA202010");
    assert_known("crc8_sae_j1850", "47|8@0", &[], "0DE#175197CC00DF");
    assert_known("honda", "59|4@0", &[], "17C#0000060001002029");
    assert_known("honda", "19|4@0", &[], "1AB#800028");
}

#[test]
fn a_named_counter_picks_the_data_id() {
    let dbc =
        load_clean("BO_ 1 A: 3 E\n SG_ Crc : 0|8@1+ (1,0) [0|0] \"\" X\n SG_ N : 20|4@1+ (1,0) [0|0] \"\" X");
    let (message, mut data) = (&dbc.messages[0], [0, 0x01, 0x50]);
    let with_ids = |ids: &[u16]| Checksum::new(Kind::Autosar, message, 0, Some(1), ids).unwrap();
    with_ids(&(100..116).collect::<Vec<_>>()).apply(message, message.id, &mut data);
    assert!(with_ids(&[105]).verify(message, message.id, &data));
}

#[test]
fn kinds_have_several_spellings() {
    assert!(Kind::NAMES.iter().all(|name| Kind::from_name(name).is_some()));
    for name in ["CRC-8 SAE J1850", "crc8_j1850", "sae-j1850"] {
        assert_eq!(Kind::from_name(name), Some(Kind::SaeJ1850));
    }
    assert_eq!(Kind::from_name("VW_MQB"), Some(Kind::VolkswagenMqb));
    assert_eq!(Kind::from_name("crc8"), None);
}

#[test]
fn an_unsuitable_signal_or_data_id_is_refused() {
    for (kind, layout, data_ids, cause) in [
        (Kind::Toyota, "0|4@1", &[][..], "one whole byte"),
        (Kind::Xor, "4|8@1", &[], "one whole byte"),
        (Kind::Honda, "0|8@1", &[], "half of a byte"),
        (Kind::Sum, "0|8@1", &[1], "takes no data id"),
        (Kind::VolkswagenMqb, "0|8@1", &[], "needs the message's data id"),
        (Kind::Autosar, "0|8@1", &[1, 2], "or 16"),
        (Kind::Autosar, "0|8@1", &[256], "0 to 255"),
    ] {
        let error = Checksum::new(kind, &message(layout), 0, None, data_ids).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
#[ignore = "needs CARHOST_DATA"]
fn the_rav4_drive_has_toyota_checksums() {
    let folder = Path::new(&env::var("CARHOST_DATA").expect("CARHOST_DATA is not set")).join("rav4");
    let dbc = Dbc::parse(&fs::read(folder.join("toyota.dbc")).unwrap()).unwrap();
    let router = Router::new(&dbc.messages);
    let mut failures = std::collections::BTreeMap::<&str, usize>::new();
    let mut checked = 0;
    for line in fs::read_to_string(folder.join("drive.log")).unwrap().lines() {
        let frame = frame(line.split(' ').nth(2).unwrap());
        let Some(message) = router.find(frame.id).map(|index| &dbc.messages[index]) else { continue };
        let Some(signal) = message.signals.iter().position(|signal| signal.name == "CHECKSUM") else {
            continue;
        };
        let checksum = Checksum::new(Kind::Toyota, message, signal, None, &[]).unwrap();
        checked += 1;
        if !checksum.verify(message, frame.id, &frame.data) {
            *failures.entry(&message.name).or_default() += 1;
        }
    }
    assert!(failures.is_empty(), "{failures:?} of {checked}");
    assert_eq!(checked, 12_656);
}
