use carhost_log::{MAX_BYTES_WITHOUT_FRAME, MAX_CHANNELS, MAX_LINE_BYTES, MAX_OBJECT_BYTES};

use crate::blf::{compressed, file, line, message, object};
use crate::{assert_says, frames, gzip, read};

#[test]
fn an_overlong_line_is_skipped_and_the_next_is_read() {
    let log = |length: usize| format!("(1.0) a 001#{}\n(2.0) a 002#\n", " ".repeat(length - 12));
    assert_eq!(frames(log(MAX_LINE_BYTES)).len(), 2);
    for length in [MAX_LINE_BYTES + 1, MAX_LINE_BYTES * 50] {
        let outcome = read(log(length));
        assert_eq!(outcome.frames, ["(2.000000) a 002#"]);
        assert_says(&outcome, "log:1: the line is too long");
    }
}

#[test]
fn frames_of_further_channels_are_skipped() {
    let outcome =
        read((0..=MAX_CHANNELS).chain([0]).map(|index| format!("can{index} 123#\n")).collect::<String>());
    assert_eq!((outcome.frames.len(), outcome.skipped), (MAX_CHANNELS + 1, 1));
    assert_says(&outcome, "more than 256 channels");
}

#[test]
fn a_blf_object_may_be_as_large_as_the_limit() {
    let log = |size: usize| read(file(&[object(65, &vec![1; size - 32]), message(1)]));
    assert_says(&log(MAX_OBJECT_BYTES), "1 BLF object with events");
    let outcome = log(MAX_OBJECT_BYTES + 1);
    assert_eq!(outcome.frames, [line(1)]);
    assert_says(&outcome, "damaged at byte 144: an object is larger than the size limit");
}

#[test]
fn a_blf_container_may_expand_to_the_limit() {
    let log = |size: usize| {
        let content = [message(1), object(65, &vec![1; size - 48 - 32])].concat();
        read(file(&[compressed(&content), message(2)]))
    };
    assert_eq!(log(MAX_OBJECT_BYTES).frames, [1, 2].map(line));
    let outcome = log(MAX_OBJECT_BYTES + 4);
    assert_eq!(outcome.frames, [line(2)]);
    assert_says(&outcome, "it expands past the size limit");
}

#[test]
fn gzip_that_expands_without_frames_is_given_up() {
    let (mebibyte, frame) = (gzip(&vec![b'x'; 1 << 20]), gzip(b"\n(1.0) a 001#\n"));
    let log =
        |mebibytes: u64| read([frame.clone(), mebibyte.repeat(mebibytes as usize), frame.clone()].concat());
    let limit = MAX_BYTES_WITHOUT_FRAME >> 20;
    assert_eq!(log(limit - 1).frames.len(), 2);
    let outcome = log(limit * 1000);
    assert_eq!(outcome.frames.len(), 1);
    assert_says(&outcome, "expands past the limit of 64 MiB without a frame");
}
