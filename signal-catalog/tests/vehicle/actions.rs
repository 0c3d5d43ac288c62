use carhost_catalog::{Link, Refusal};
use carhost_dbc::FrameKind;

use crate::rig::{CAR_DBC, HEAD, Rig, frame, load};

pub(crate) const PROFILE: &str = "
[signals]
speed_kmh = { from = 'CYCLIC.SPEED', timeout_ms = 0 }
ac_fan = { from = 'LEVER.GEAR', invalid_raw = [9], timeout_ms = 50 }
[frames.GUARDED]
checksum = { signal = 'CHECK', kind = 'xor' }
counter = 'COUNTER'
[actions.set]
frame = 'GUARDED'
args = { n = { min = 2, max = 600 } }
set = { VALUE = 'n / 2', FLAG = 1 }
writes = 'ac_fan'
per_10s = 2
[actions.echo]
frame = 'GUARDED'
set = { VALUE = 'LEVER.GEAR' }
others = 'zero'
stationary = false
per_10s = 100
";
pub(crate) const TEN: &[(&str, f64)] = &[("n", 10.0)];

pub(crate) fn parked() -> Rig {
    let mut rig = Rig::new(PROFILE);
    rig.send("002#00");
    rig
}

#[test]
fn actions_of_one_frame_share_its_counter_which_wraps() {
    let mut rig = parked();
    assert_eq!(rig.command("set", &[("other", 1.0), ("n", 10.0)]), Ok(frame("005#050104")));
    rig.send("003#02");
    let echoes: Vec<_> = (0..16).map(|_| rig.command("echo", &[]).unwrap()).collect();
    assert_eq!(
        [&echoes[0], &echoes[14], &echoes[15]],
        [&frame("005#021012"), &frame("005#02F0F2"), &frame("005#020002")]
    );
}

#[test]
fn a_counter_that_the_dbc_ends_at_14_skips_15() {
    let profile = format!("{HEAD}{PROFILE}");
    let files = [profile, CAR_DBC.replace("[0|15]", "[0|14]")];
    let mut read = |path: &std::path::Path| Ok(files[usize::from(path.ends_with("car.dbc"))].clone().into());
    let mut rig =
        Rig::of(carhost_catalog::Vehicle::from_profile("vehicle.toml".as_ref(), &mut read).unwrap());
    rig.send("003#02");
    let counters: Vec<_> = (0..16).map(|_| rig.command("echo", &[]).unwrap().data[1] >> 4).collect();
    assert_eq!(counters[13..], [13, 14, 0]);
}

#[test]
fn writes_marks_the_name() {
    let writers: Vec<_> = load(PROFILE).unwrap().names.into_iter().map(|name| name.write_action).collect();
    assert_eq!(writers, [None, Some("set".into())]);
}

#[test]
fn arguments_are_checked_before_the_car_and_the_bus() {
    let mut rig = Rig::new(PROFILE);
    assert_eq!(rig.command("sett", TEN), Err(Refusal::UnknownAction));
    assert_eq!(rig.command("set", &[]).unwrap_err().to_string(), "n is missing");
    for (n, why) in [
        (f64::NAN, "n must be a number"),
        (1.9, "n must be from 2 to 600"),
        (601.0, "n must be from 2 to 600"),
    ] {
        assert_eq!(rig.command("set", &[("n", n)]).unwrap_err().to_string(), why);
    }
    assert_eq!(
        rig.command("set", &[("n", 600.0)]),
        Err(Refusal::DoesNotFit { signal: "VALUE".into(), value: 300.0 })
    );
    assert_eq!(rig.command("set", &[("n", 2.0)]), Err(Refusal::UnsafeWhileMoving));
}

#[test]
fn standing_still_takes_a_young_speed_of_five_at_most_in_either_direction() {
    for (speed, age_ms, is_allowed) in
        [("0A", 999, true), ("F6", 0, true), ("0B", 0, false), ("F5", 0, false), ("00", 1000, false)]
    {
        let refusal = Rig::new(PROFILE).send(&format!("002#{speed}")).idle(age_ms).command("set", TEN).err();
        assert_eq!(refusal, (!is_allowed).then_some(Refusal::UnsafeWhileMoving), "{speed} at {age_ms} ms");
    }
    let constant = PROFILE.replace("CYCLIC.SPEED", "0");
    assert_eq!(Rig::new(&constant).idle(100).command("set", TEN), Err(Refusal::UnsafeWhileMoving));
}

#[test]
fn a_silent_or_failed_bus_refuses_and_a_troubled_one_does_not() {
    let unavailable = |why: &str| Err(Refusal::BusUnavailable(format!("the bus can0 is {why}")));
    let mut rig = Rig::new(PROFILE);
    assert_eq!(rig.command("echo", &[]), unavailable("silent"));
    assert!(rig.send("003#02").link(0, Link::ErrorPassive).wait(2000).command("echo", &[]).is_ok());
    assert_eq!(rig.wait(1).command("echo", &[]), unavailable("silent"));
    assert_eq!(rig.send("003#02").link(0, Link::BusOff).command("echo", &[]), unavailable("bus-off"));
}

#[test]
fn a_current_signal_that_is_unseen_or_stands_for_no_value_refuses() {
    let mut rig = parked();
    for text in ["7FF#", "003#0A", "003#09"] {
        assert_eq!(
            rig.send(text).command("echo", &[]),
            Err(Refusal::NullInput { signal: "LEVER.GEAR".into() }),
            "{text}"
        );
    }
}

#[test]
fn the_rate_counts_what_was_sent_in_any_ten_seconds() {
    let mut rig = parked();
    let full = rig.car.command("set", TEN, rig.now, &mut |_, _| Err("the queue is full".into()));
    assert_eq!(full, Err(Refusal::BusUnavailable("the queue is full".into())));
    assert_eq!(rig.command("set", TEN), Ok(frame("005#050104")));
    assert!(rig.repeat("002#00", 6000).command("set", TEN).is_ok());
    assert_eq!(rig.repeat("002#00", 3999).command("set", TEN), Err(Refusal::RateLimited { per_10s: 2 }));
    assert_eq!(rig.wait(1).command("set", TEN), Ok(frame("005#052124")));
    assert_eq!(rig.command("set", TEN), Err(Refusal::RateLimited { per_10s: 2 }));
}

fn sent_by(keys: &str) -> carhost_dbc::Frame {
    Rig::new(&format!("[actions.go]\nstationary = false\n{keys}")).idle(1).command("go", &[]).unwrap()
}

#[test]
fn a_multiplexed_frame_needs_only_the_signals_of_its_page() {
    assert_eq!(sent_by("frame = 'PAGED'\nset = { RARE = 7, PAGE = 1 }"), frame("004#0107"));
}

#[test]
fn a_long_frame_is_fd_with_a_length_that_exists() {
    let sent = sent_by("frame = 'can0.WIDE'\nset = { LAST = 0xAB }");
    assert_eq!((sent.kind, &sent.data[8..]), (FrameKind::Fd { flags: 0 }, &[0, 0xAB, 0, 0][..]));
}
