use proptest::prelude::*;

use crate::{assert_says, frames, read};

#[test]
fn the_log_form_has_every_kind_of_frame() {
    let lines = [
        "(1700000000.000100) can0 123#0A0B",
        "(1700000000.000200) can0 00000123#0C",
        "(1700000000.000300) can0 124#R4",
        "(1700000000.000300) can0 124#R",
        "(1700000000.000400) can1 125##3010203",
        "(1700000000.000500) can0 20000204#0008000000006000",
        "(1700000000.000450) can0 126#",
    ];
    assert_eq!(frames(lines.join("\n")), lines);
}

#[test]
fn what_follows_the_data_is_no_part_of_it() {
    let log =
        "# a remark\n(1.5) a 123#0a.0b R\n(1.123456789) a 123#1122334455667788_C T\na 123##5FF\na 123#R8_F\n";
    let expected = [
        "(1.500000) a 123#0A0B",
        "(1.123457) a 123#1122334455667788",
        "(0.000000) a 123##1FF",
        "(0.000000) a 123#R8",
    ];
    assert_eq!(frames(log), expected);
}

#[test]
fn the_screen_forms_of_each_flag() {
    let cases = [
        ("  can0  321   [2]  0A 23   '.#'", "(0.000000) can0 321#0A23"),
        ("  can0  00000321   [0] ", "(0.000000) can0 00000321#"),
        ("  can0  321  [02]  0A 0B", "(0.000000) can0 321##00A0B"),
        ("  can0  TX B E  321  [01]  0A", "(0.000000) can0 321##30A"),
        ("  can0  RX - -  321   [3]  remote request", "(0.000000) can0 321#R3"),
        ("  can0  321   [2]  00001010 10000000", "(0.000000) can0 321#0A80"),
        ("  can0  321   [2]  0B`0A", "(0.000000) can0 321#0A0B"),
        ("  can0  321   {C}  01 02 03 04 05 06 07 08", "(0.000000) can0 321#0102030405060708"),
        (" \x1b[1m\x1b[31m can0 \x1b[0m 321   [1]  0A\x1b[0m", "(0.000000) can0 321#0A"),
        (" (2020-12-19 12:04:45.485261)  can0  321   [1]  0A", "(1608379485.485261) can0 321#0A"),
        (
            "  can0  20000004   [1]  08   ERRORFRAME\n\tcontroller-problem{tx-error-warning}",
            "(0.000000) can0 20000004#08",
        ),
    ];
    for (line, expected) in cases {
        assert_eq!(frames(format!("{line}\n")), [expected]);
    }
}

#[test]
fn gaps_are_added_up_and_times_since_the_start_are_not() {
    let log = |times: [&str; 4]| times.map(|time| format!(" (000.{time})  can0  321   [0]\n")).concat();
    let gaps = read(log(["000000", "020000", "010000", "030000"]));
    assert_eq!(gaps.frames[2..], ["(0.030000) can0 321#", "(0.060000) can0 321#"]);
    assert_says(&gaps, "candump -td");
    assert_eq!(frames(log(["000000", "020000", "030000", "060000"])), gaps.frames);
}

#[test]
fn a_line_that_is_no_possible_frame_is_skipped() {
    let lines = [
        "(1.0) can0 123#0A0",
        "(1.0) can0 123#0G",
        "(1.0) can0 123#0A 0B",
        "(1.0) can0 123#010203040506070809",
        "(1.0) can0 40000000#00",
        "(1.0) can0 123#Rubbish",
        "(soon) can0 123#00",
        "(99999999999999999999.0) can0 123#00",
        "can0 123 [2] 0A",
        "can0 123 [1] 0A 0B",
    ];
    for line in lines {
        let outcome = read(format!("(0.0) can0 001#\n{line}\n(2.0) can0 002#\n"));
        assert_eq!(outcome.frames, ["(0.000000) can0 001#", "(2.000000) can0 002#"], "{line}");
        assert_says(&outcome, &format!("log:2: not a whole candump frame: \"{line}\""));
    }
}

fn any_line() -> impl Strategy<Value = String> {
    let id = prop_oneof!["[0-7][0-9A-F]{2}", "[01][0-9A-F]{7}"];
    let body = prop_oneof!["([0-9A-F]{2}){0,8}", "#[0-3]([0-9A-F]{2}){0,64}", "R[1-8]?"];
    (0..u32::MAX, 0..1_000_000, "[a-z]{1,8}[0-3]", id, body)
        .prop_map(|(seconds, micros, name, id, body)| format!("({seconds}.{micros:06}) {name} {id}#{body}"))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(4), cases: 256, failure_persistence: None, ..ProptestConfig::default() })]

    /// A direction at the end keeps a line off the fast path, and changes nothing else.
    #[test]
    fn the_fast_path_reads_a_garbled_line_as_the_general_one_does(at in 0..38_usize, byte in b' '..) {
        let mut line = b"(1700000000.123456) can0 123#0A0B0C0D0E".to_vec();
        line[at] = byte;
        prop_assert_eq!(read([&line[..], b"\n"].concat()).frames, read([&line[..], b" R\n"].concat()).frames);
    }

    #[test]
    fn any_log_is_written_back_as_it_was(lines in prop::collection::vec(any_line(), 1..20)) {
        prop_assert_eq!(frames(lines.join("\n") + "\n"), lines);
    }
}
