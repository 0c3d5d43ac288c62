use std::time::Duration;

use carhost_catalog::Link;
use carhost_catalog::NullReason::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::rig::{Rig, frame};

/// Checks that `x` lasts exactly this long on a bus that stays connected.
#[track_caller]
fn assert_lasts(rig: &mut Rig, ms: u64) {
    assert!(rig.idle(ms).value("x").is_ok());
    assert_eq!(rig.idle(1).value("x"), Err(TimedOut));
}

#[test]
fn the_timeout_is_the_profiles_else_ten_cycles_and_then_at_least_a_second() {
    assert_lasts(Rig::with_x("from = 'CYCLIC.SPEED', timeout_ms = 200").send("002#00"), 200);
    assert_lasts(Rig::with_x("from = 'CYCLIC.SPEED'").send("002#00"), 1500);
    assert_lasts(Rig::with_x("from = 'QUICK.X'").send("007#00"), 1000);
    assert_lasts(Rig::with_x("from = 'QUICK.X'").repeat("007#00", 3300), 1000);
    assert_lasts(Rig::with_x("from = 'CYCLIC.SPEED', valid = 'QUICK.X'").send("002#00").send("007#01"), 1000);
}

#[test]
fn a_timeout_of_zero_ends_only_with_the_bus() {
    let mut rig = Rig::with_x("from = 'QUICK.X', timeout_ms = 0");
    assert_eq!(rig.send("007#05").idle(60_000).wait(5000).value("x"), Ok(5.0));
    assert_eq!(rig.wait(1).value("x"), Err(BusDisconnected));
    assert_eq!(rig.idle(100).value("x"), Err(NeverSeen));
}

#[test]
fn names_of_one_signal_keep_their_own_timeouts() {
    let mut rig = Rig::new("[signals]\nhood = { from = 'QUICK.X', timeout_ms = 300 }\ntrunk = 'QUICK.X'");
    rig.send("007#01").news();
    assert_eq!(rig.idle(400).news(), "hood=null");
    assert_eq!(rig.send("007#01").news(), "hood=1");
}

fn after_gaps(gaps: &[u64]) -> Rig {
    let mut rig = Rig::with_x("from = 'PLAIN.A'");
    rig.send("001#01");
    for gap in gaps {
        rig.idle(*gap).send("001#01");
    }
    rig
}

#[test]
fn five_frames_over_five_seconds_teach_ten_times_the_longest_gap() {
    assert_lasts(&mut after_gaps(&[1000, 2000, 1000, 1000]), 20_000);
    assert_lasts(&mut after_gaps(&[50; 100]), 1000);
    assert_eq!(after_gaps(&[2000; 3]).idle(100_000).value("x"), Ok(1.0));
    assert_eq!(after_gaps(&[50; 99]).idle(100_000).value("x"), Ok(1.0));
}

#[test]
fn an_outage_teaches_nothing() {
    assert_lasts(after_gaps(&[200; 30]).wait(3000).send("001#01"), 2000);
    assert_lasts(after_gaps(&[200; 30]).wait(60_000).idle(500).send("001#01"), 2000);
    assert_lasts(after_gaps(&[200; 30]).link(0, Link::Down).wait(900).link(0, Link::Up).send("001#01"), 2000);
}

#[test]
fn a_short_frame_refreshes_only_the_signals_in_it() {
    let mut rig = Rig::with_x("from = 'CYCLIC.TAIL'");
    assert_eq!(rig.send("002#0009").repeat("002#00", 1500).value("x"), Ok(9.0));
    assert_eq!(rig.repeat("002#00", 1).value("x"), Err(TimedOut));
}

#[test]
fn a_rare_page_outlives_its_messages_cycle_but_not_its_own_nor_its_message() {
    let mut rig = Rig::with_x("from = 'PAGED.RARE'");
    for _ in 0..5 {
        rig.send("004#0107").repeat("004#0001", 3000);
    }
    assert_eq!(rig.repeat("004#0001", 27_000).news(), "x=7 connected");
    assert_eq!(rig.repeat("004#0001", 1).news(), "x=null");
    assert_lasts(rig.send("004#0107"), 1000);
}

#[test]
fn the_deadline_stays_put_under_traffic_and_ends_with_it() {
    let mut rig = Rig::with_x("from = 'QUICK.X'");
    let deadline = rig.send("007#00").car.next_deadline().unwrap();
    assert_eq!(rig.repeat("007#01", 900).car.next_deadline(), Some(deadline));
    assert_eq!(rig.wait(5001).car.next_deadline(), None);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_changes_are_the_same_however_often_time_is_told(
        drive in prop::collection::vec((prop_oneof![8 => 0..400u64, 1 => 0..7000u64], "00[1247]#0[01]0[0-2]"), 0..80),
    ) {
        let profile = "[signals]\nspeed_kmh = 'CYCLIC.SPEED'\nhood = 'PLAIN.A + QUICK.X'\ntrunk = 'PAGED.RARE'\n\
                       door_lf = { from = 'PLAIN.B', timeout_ms = 250 }\n[events]\npause = 'QUICK.X'";
        let (mut paced, mut hurried) = (Rig::new(profile), Rig::new(profile));
        for (gap, text) in drive {
            paced.wait(gap / 2).wait(gap - gap / 2).send(&text);
            hurried.now = hurried.now + Duration::from_millis(gap);
            hurried.car.receive(0, &frame(&text), hurried.now, &mut hurried.diary);
        }
        prop_assert_eq!(paced.wait(6000).news(), hurried.wait(6000).news());
        prop_assert!((0..4).all(|name| paced.car.value(name) == Err(BusDisconnected)));
    }
}
