//! Every format as people save, cut and break it.

use crate::{assert_says, frames, gzip, read, samples};

fn text_samples() -> impl Iterator<Item = (String, String)> {
    let is_text =
        |(_, bytes): &(String, Vec<u8>)| !bytes.starts_with(b"LOGG") && !bytes.starts_with(b"\x1f\x8b");
    let unify = |bytes: &[u8]| {
        String::from_utf8_lossy(bytes).replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', "")
    };
    samples().into_iter().filter(is_text).map(move |(name, bytes)| (name, unify(&bytes)))
}

#[test]
fn encodings_line_ends_and_titles_change_no_frame() {
    for (name, text) in text_samples() {
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let marked = format!("\u{feff}{text}");
        let variants = [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            gzip(&utf16(&marked, u16::to_le_bytes)),
            [gzip(&text.as_bytes()[..9]), gzip(&text.as_bytes()[9..])].concat(),
            [b"LOGGER 2, Fahrt nach K\xf6ln\n\n", text.as_bytes()].concat(),
            marked.clone().into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', " \n\n").into(),
            text.trim_end_matches('\n').into(),
        ];
        let expected = read(&text).frames;
        assert!(!expected.is_empty(), "{name}");
        for (index, variant) in variants.iter().enumerate() {
            assert_eq!(read(variant).frames, expected, "variant {index} of {name}");
        }
    }
}

/// Where a format states no length, a cut can only be seen in an identifier that has kept one length.
#[test]
fn a_cut_at_any_byte_gives_no_false_data() {
    let with_data = |log: &[u8]| -> Vec<_> {
        read(log).frames.into_iter().filter(|line| !line.ends_with('#') && !line.contains("#R")).collect()
    };
    let samples = text_samples().filter(|(_, text)| !text.contains("base dec"));
    for (name, text) in samples.map(|(name, text)| (name, format!("{text}\n").repeat(4))) {
        let whole = with_data(text.as_bytes());
        for end in text.len() / 4 * 3..text.len() {
            let cut = with_data(&text.as_bytes()[..end]);
            assert_eq!(cut, whole[..cut.len()], "{name} cut after {:?}", &text[end - 20..end]);
        }
    }
}

#[test]
fn a_last_line_is_taken_for_cut_when_it_breaks_its_ids_habit() {
    let log = |whole| "(1.0) can0 123#0A0B\n".repeat(whole) + "(2.0) can0 123#0A";
    assert_eq!(frames(log(2)).len(), 3);
    let outcome = read(log(3));
    assert_eq!(outcome.frames.len(), 3);
    assert_says(&outcome, "log:4: the log is cut off inside this frame");
}

#[test]
fn a_cut_gzip_gives_its_whole_lines() {
    let lines: Vec<_> = (0..2000).map(|second| format!("({second}.000000) can0 123#{second:08X}")).collect();
    let packed = gzip(lines.join("\n").as_bytes());
    let outcome = read(&packed[..packed.len() / 2]);
    let count = outcome.frames.len();
    assert!(count > 500);
    assert_eq!(outcome.frames, lines[..count]);
    assert_says(&outcome, &format!("log:{}: the log breaks off here", count + 1));
}

#[test]
fn zeros_from_a_power_cut_are_no_line() {
    assert_eq!(frames("(1.0) a 123#01\n\0\0\0\0(2.0) a 123#02\n\0\0\0").len(), 2);
}

#[test]
fn many_bad_lines_are_counted_but_not_all_quoted() {
    let outcome = read("(1.0) can0 123#\r\n".to_owned() + &"junk\x07\r\n".repeat(1000));
    assert_eq!((outcome.skipped, outcome.said.lines().count()), (1000, 6));
    assert_says(&outcome, "log:6: not a whole candump frame: \"junk \"");
    assert_says(&outcome, "skipped 1000 lines");
}

#[test]
fn a_file_without_a_frame_is_an_error_that_lists_the_formats() {
    let cases: [(&[u8], &str); 5] = [
        (b"Time Stamp,ID,Extended,LEN,D1\nnoon,1,0,0\n", "line 2: not a whole SavvyCAN CSV frame"),
        (b"", "it is empty"),
        (b"\nVERSION \"\"\nBO_ 256 Cabin: 1 ECU\n", "line 2 is \"VERSION \"\"\""),
        (b"LOGG\x90\0\0\0", "cut off inside its header"),
        (b"\x1f\x8b\x08", "breaks off"),
    ];
    for (bytes, why) in cases {
        let outcome = read(bytes);
        assert_says(&outcome, why);
        assert_says(&outcome, "The known formats are candump");
    }
}
