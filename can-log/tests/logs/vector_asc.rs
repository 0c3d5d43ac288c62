use crate::{assert_says, frames, read};

#[test]
fn relative_times_count_event_lines_too() {
    let outcome = read(
        b"date Di M\xe4r 5 14:07:09.250 2024\nbase dec  timestamps relative\nBegin Triggerblock\n\
          0.5 1 291 Rx d 2 16 255\n0.25 1 Statistic: D 0 R 0\n0.25 2 291x Tx d 1 7\nEnd TriggerBlock\n",
    );
    assert_eq!(outcome.frames, ["(0.500000) 1 123#10FF", "(1.000000) 2 00000123#07"]);
    assert_eq!(outcome.said, "log: skipped 1 line with events other than CAN frames");
}

#[test]
fn each_form_of_a_frame() {
    let cases = [
        ("1 2A1 Rx d D 11 22 33 44 55 66 77 88 Length = 0", "1 2A1#1122334455667788"),
        ("1 2A1 Rx d 0", "1 2A1#"),
        ("1 2A1 Rx d 2 1 f", "1 2A1#010F"),
        ("1 2A1 Rx r", "1 2A1#R"),
        ("1 2A1 Tx r Length = 1704000 BitCount = 145", "1 2A1#R"),
        ("1 2A1x Rx r 4", "1 000002A1#R4"),
        ("1 18FF2103 Rx d 1 01", "1 18FF2103#01"),
        ("1 Engine Rx d 1 01 Length = 0 BitCount = 0 ID = 256x", "1 00000100#01"),
        ("1 ACC Rx d 1 01 Length = 0 BitCount = 0 ID = 256", "1 100#01"),
        ("2 ErrorFrame ECC: 10100010", "2 20000080#0000000000000000"),
        ("CANFD 3 Tx ErrorFrame Not Acknowledge error", "3 20000080#0000000000000000"),
        ("CANFD 1 Rx 2A0 Pack 1 1 2 2 01 02 0 0 7000 0 0 0 0 0", "1 2A0##30102"),
        ("CANFD 1 Rx 2A0 0 0 2 2 01 02 0 0 0 0 0 0 0 0", "1 2A0#0102"),
        ("CANFD 1 Rx 2A0 0 0 0 0 0 0 1000 0 0 0 0 0", "1 2A0##0"),
        ("CANFD 1 Rx 2A0x 0 0 4 0 130000 130 10 0 0 0 0 0", "1 000002A0#R4"),
        (
            "CANFD 1 Rx 2A0 0 0 9 12 01 02 03 04 05 06 07 08 09 0A 0B 0C 0 0 0",
            "1 2A0##00102030405060708090A0B0C",
        ),
    ];
    for (line, expected) in cases {
        assert_eq!(frames(format!("  1.5 {line}\n")), [format!("(1.500000) {expected}")], "{line}");
    }
}

#[test]
fn events_are_counted_and_give_no_frame() {
    let events = [
        "CAN 1 Status:chip status error active",
        "1 J1939TP FEE3p 6 0 0 - Rx d 9 01 02 03 04 05 06 07 08 09",
        "1 123 TxRq d 1 01",
        "L1 23 Rx 2 01 02 checksum = 70",
        "SV: 2 0 1 ::Bench::Lamp = 1",
        "1 OverloadFrame",
    ];
    let outcome = read(events.map(|event| format!("1.0 {event}\n")).concat() + "2.0 1 123 Tx d 1 01\n");
    assert_eq!(outcome.frames, ["(2.000000) 1 123#01"]);
    assert_eq!(outcome.said, "log: skipped 6 lines with events other than CAN frames");
}

#[test]
fn a_frame_with_bytes_missing_is_reported() {
    let outcome = read("1.0 1 123 Rx d 1 01\n2.0 1 123 Rx d 3 01 02 Length = 0\n");
    assert_eq!(outcome.frames.len(), 1);
    assert_says(&outcome, "log:2: not a whole Vector ASC frame");
}
