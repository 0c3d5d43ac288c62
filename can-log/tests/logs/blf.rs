use std::io::Write;

use crate::{assert_says, frames, gzip, read};

/// Starts on 5 March 2024 at 12:00:00.250.
pub(crate) fn file(objects: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes = [b"LOGG\x90".as_slice(), &[0; 139], &objects.concat()].concat();
    let size = bytes.len() as u64;
    bytes[16..24].copy_from_slice(&size.to_le_bytes());
    bytes[40..56].copy_from_slice(&[2024_u16, 3, 2, 5, 12, 0, 0, 250].map(u16::to_le_bytes).concat());
    bytes
}

fn with_header(header_size: u8, kind: u32, rest: &[u8]) -> Vec<u8> {
    let size = 16 + rest.len() as u32;
    let padding = vec![0; size as usize % 4];
    [b"LOBJ".as_slice(), &[header_size, 0, 1, 0], &size.to_le_bytes(), &kind.to_le_bytes(), rest, &padding]
        .concat()
}

/// One millisecond after the start.
pub(crate) fn object(kind: u32, body: &[u8]) -> Vec<u8> {
    with_header(32, kind, &[&2_u64.to_le_bytes(), &1_000_000_u64.to_le_bytes(), body].concat())
}

pub(crate) fn message(byte: u8) -> Vec<u8> {
    object(1, &[1, 0, 0, 1, 0x23, 1, 0, 0, byte, 0, 0, 0, 0, 0, 0, 0])
}

pub(crate) fn line(byte: u8) -> String {
    format!("(1709640000.251000) 1 123#{byte:02X}")
}

fn stored(content: &[u8]) -> Vec<u8> {
    with_header(16, 10, &[&[0; 16], content].concat())
}

pub(crate) fn compressed(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    let packed = encoder.write_all(content).and_then(|()| encoder.finish()).expect("a Vec takes all");
    with_header(16, 10, &[&[2][..], &[0; 15], &packed].concat())
}

fn fd_64(length: u8, flags: u16, data_end: u8, data: &[u8]) -> Vec<u8> {
    let mut fields = [0; 40];
    fields[..8].copy_from_slice(&[3, 2, length, 0, 0x23, 1, 0, 0]);
    fields[12..14].copy_from_slice(&flags.to_le_bytes());
    fields[35] = data_end;
    object(101, &[&fields, data].concat())
}

#[test]
fn each_type_of_frame() {
    let fd =
        [&[2, 0, 0, 2, 0x23, 1, 0, 0x80, 0, 0, 0, 0, 0, 3, 2, 0, 0, 0, 0, 0, 10, 11][..], &[9; 62]].concat();
    let cases = [
        (
            object(86, &[2, 0, 0, 15, 0x23, 1, 0, 0x80, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9]),
            "2 00000123#0102030405060708",
        ),
        (object(1, &[1, 0, 0x80, 4, 0x23, 1, 0, 0, 9, 9, 9, 9, 9, 9, 9, 9]), "1 123#R4"),
        (object(100, &fd), "2 00000123##10A0B"),
        (fd_64(2, 0x5000, 0, &[10, 11]), "3 123##20A0B"),
        (fd_64(2, 0, 0, &[10, 11]), "3 123#0A0B"),
        (fd_64(0, 0x10, 0, &[]), "3 123#R2"),
        (fd_64(4, 0x1000, 0, &[10, 11]), "3 123##00A0B0000"),
        (fd_64(4, 0x1000, 74, &[10, 11, 9, 9, 9, 9]), "3 123##00A0B0000"),
        (object(73, &[0; 32]), "0 20000080#0000000000000000"),
    ];
    for (object, expected) in cases {
        assert_eq!(frames(file(&[compressed(&object)])), [format!("(1709640000.251000) {expected}")]);
    }
}

#[test]
fn a_longer_header_with_a_coarser_clock() {
    let rest = [&1_u64.to_le_bytes()[..], &100_u64.to_le_bytes(), &[0; 8], &message(7)[32..]].concat();
    assert_eq!(frames(file(&[with_header(40, 1, &rest)])), [line(7)]);
}

#[test]
fn objects_may_span_containers_at_any_byte() {
    let content = [message(1), object(65, b"some text"), message(2)].concat();
    for at in 0..content.len() {
        let outcome = read(file(&[compressed(&content[..at]), stored(&content[at..]), message(3)]));
        assert_eq!(outcome.frames, [1, 2, 3].map(line));
        assert_eq!(outcome.said, "log: skipped 1 BLF object with events other than CAN frames");
    }
}

#[test]
fn it_may_be_gzipped() {
    assert_eq!(frames(gzip(&file(&[compressed(&message(1))]))), [line(1)]);
}

#[test]
fn a_cut_gives_the_whole_frames_and_says_where() {
    let whole = file(&[compressed(&message(1)), stored(&[message(2), message(3)].concat())]);
    for (lost, count) in [(1, 2), (48, 2), (49, 1), (96 + 32, 1)] {
        let outcome = read(&whole[..whole.len() - lost]);
        assert_eq!(outcome.frames, [1, 2].map(line)[..count]);
        assert_says(&outcome, &format!("breaks off at byte {}", whole.len() - lost));
    }
}

#[test]
fn a_container_that_fails_its_checksum_gives_nothing_and_the_next_is_read() {
    let mut corrupt = compressed(&message(2));
    let size = usize::from(corrupt[8]);
    corrupt[size - 1] ^= 1;
    let next = [&message(8)[20..], &message(3)].concat();
    let outcome = read(file(&[compressed(&message(1)), corrupt, compressed(&next)]));
    assert_eq!(outcome.frames, [1, 3].map(line));
    assert_says(&outcome, "its compressed data is corrupt");
    assert_eq!(outcome.skipped, 1);
}

#[test]
fn reading_goes_on_after_junk_and_impossible_sizes() {
    let sized = |size: u32| [&message(9)[..8], &size.to_le_bytes(), &message(9)[12..]].concat();
    for damage in [vec![0xAB; 100], vec![0; 100], sized(0), sized(u32::MAX), object(1, &[1, 0])] {
        let objects = [message(1), damage, message(2)];
        for log in [file(&objects), file(&[compressed(&objects.concat())])] {
            let outcome = read(log);
            assert_eq!((outcome.frames, outcome.skipped), ([1, 2].map(line).into(), 1));
        }
    }
}
