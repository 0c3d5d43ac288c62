//! PEAK, CANHacker, CRTD and serial captures.

use crate::{assert_says, frames, read};

#[test]
fn each_peak_version() {
    let cases = [
        (";  Columns description:\n 1)  17535  00000100  1  0A", "(17.535000) 1 00000100#0A"),
        (" 1)  17535  0100  3  RTR", "(17.535000) 1 100#R3"),
        (
            ";$FILEVERSION=1.1\n;$STARTTIME=45000.5\n 1)  10.5  Rx  0123  1  0A",
            "(1678881600.010500) 1 123#0A",
        ),
        (
            ";$FILEVERSION=1.1\n 1)  10,5  Error  0002  4  00 19 08 08",
            "(0.010500) 1 20000080#0000000000000000",
        ),
        (";$FILEVERSION=1.2\n 1)  10.500 2  Tx  0123  1  0A", "(0.010500) 2 123#0A"),
        (";$FILEVERSION=1.3\n 1)  10.500 2  Rx  0123 -  1  0A", "(0.010500) 2 123#0A"),
        (
            ";$FILEVERSION=2.0\n 1  10.500 FB 0123 Rx 12 01 02 03 04 05 06 07 08 09 0A 0B 0C",
            "(0.010500) 1 123##10102030405060708090A0B0C",
        ),
        (
            ";$FILEVERSION=2.0\n 1  10.500 ER      Rx    04 00 02 00 00",
            "(0.010500) 1 20000080#0000000000000000",
        ),
        (
            ";$FILEVERSION=2.1\n 1  10.500 BI 3 0123 Rx - 9 01 02 03 04 05 06 07 08 09 0A 0B 0C",
            "(0.010500) 3 123##30102030405060708090A0B0C",
        ),
        (";$FILEVERSION=2.1\n 1  10.500 FE 3 0123 Rx - 1 01", "(0.010500) 3 123##201"),
        (";$FILEVERSION=2.1\n 1  10.500 RR 1 0000123 Rx - 2", "(0.010500) 1 00000123#R2"),
        (";$FILEVERSION=2.1\n;$COLUMNS=O,T,I,d,l,D\n 10.500 DT 0123 Rx 0", "(0.010500) 1 123#"),
    ];
    for (log, expected) in cases {
        assert_eq!(frames(format!("{log}\n")), [expected], "{log}");
    }
}

#[test]
fn peak_status_lines_are_events() {
    let logs = [
        "1) 1 FFFFFFFF 4 00 00 00 08 -- -- -- -- BUSHEAVY\n2) 2 0100 0\n",
        "1) 1.0 Warng FFFFFFFF 4 00 00 00 08 BUSHEAVY\n2) 2.0 Rx 0100 0\n",
        ";$FILEVERSION=2.0\n1 1.0 ST Rx 00 00 00 08\n2 2.0 DT 0100 Rx 0\n",
        ";$FILEVERSION=2.1\n1 1.0 EV 1 Door\n2 2.0 DT 1 0100 Rx - 0\n",
    ];
    for log in logs {
        let outcome = read(log);
        assert_eq!(outcome.frames, ["(0.002000) 1 100#"]);
        assert_says(&outcome, "1 line with events");
    }
}

#[test]
fn canhacker_flags_and_its_clock_of_one_minute() {
    let log = "@ TEXT @ 3 @ 64 @ 0 @ 4 @ 0 @ 00:00:00.000 @\r# $LocalTime=12:00:00.000\r\
        59,990000\t1\t00000004\t321\t1\t0A   \t00000000\t \t\r\
        00,010000\t2\t00000030\t0A1\t1\t0B   \t00000000\t \t\r\
        59,999000\t1\t00000005\t00000321\t0\t  \t00000000\t \t\r\
        00,020000\t1\t00000006\t321\t2\t     \t00000000\t \t";
    let expected =
        ["(59.990000) 1 321#0A", "(60.010000) 2 0A1##10B", "(59.999000) 1 00000321#", "(60.020000) 1 321#R2"];
    assert_eq!(frames(log), expected);
}

#[test]
fn the_older_canhacker_form() {
    let log = "Time   ID     DLC Data                    Comment\r\n20,642 00000301 2 03 61 door\r\n20.650 301      1 04\r\n";
    assert_eq!(frames(log), ["(20.642000) 1 00000301#0361", "(20.650000) 1 301#04"]);
}

#[test]
fn crtd_says_itself_whether_an_id_is_extended() {
    let outcome = read("1.000 CXX Title\n1.1 R11 00000321 0a\n1.2 2T29 321\n1.3 1CER TX_Fail T11 321 0a\n");
    assert_eq!(outcome.frames, ["(1.100000) 1 321#0A", "(1.200000) 2 00000321#"]);
    assert_eq!(outcome.skipped, 1);
}

#[test]
fn a_serial_capture_survives_its_terminal() {
    let outcome = read(
        "=~=~= PuTTY log =~=~=\r\n 71 [1] 00\r\n(1.25) RX0 7A [1] 0A \r\n12:00:01.5 -> (1.5) TX1 18FF2103 [1] 0B\\\r\n\
         (1.6) RX0 7A [2] 0A(1.75) RX0 7B [1] 0C\r\n(1.8) RX0 7A [2] 0A B\r\n",
    );
    assert_eq!(
        outcome.frames,
        ["(1.250000) RX0 07A#0A", "(1.500000) TX1 18FF2103#0B", "(1.750000) RX0 07B#0C"]
    );
    assert_eq!(outcome.skipped, 2);
}

#[test]
fn bare_numbers_are_a_capture_only_in_the_sketchs_layout() {
    assert_eq!(
        frames("1512  5F1  3  A8 9 0 \n1513  60  1  C"),
        ["(1.512000) 1 5F1#A80900", "(1.513000) 1 060#0C"]
    );
    assert_says(&read("1 2 1 4\n5 6 1 8\n"), "no CAN frame found");
}
