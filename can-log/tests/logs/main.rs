//! The log reader, seen from outside.

mod blf;
mod candump;
mod channels;
mod damage;
mod limits;
mod live;
mod tables;
mod traces;
mod vector_asc;

use std::io::{Cursor, Read, Write};

use carhost_log::{LogReader, write_candump};

/// All that a log gives.
#[derive(Debug, Default, PartialEq)]
struct Outcome {
    /// As candump lines.
    frames: Vec<String>,
    /// The warnings, or the error.
    said: String,
    skipped: u64,
}

fn read_from(input: impl Read + 'static) -> Outcome {
    let mut reader = LogReader::live("log", input);
    let mut outcome = Outcome::default();
    while reader
        .next_entry()
        .map_err(|error| outcome.said = error.to_string())
        .is_ok_and(|entry| entry.is_some())
    {
        let (entry, mut line) = (reader.entry(), Vec::new());
        write_candump(
            &mut line,
            entry.time.unwrap_or_default(),
            reader.channel_name(entry.channel),
            &entry.frame,
        );
        outcome.frames.push(String::from_utf8_lossy(&line).trim_end().into());
    }
    outcome.said += &reader.take_warnings().join("\n");
    outcome.skipped = reader.skipped_lines();
    outcome
}

fn read(bytes: impl AsRef<[u8]>) -> Outcome {
    read_from(Cursor::new(bytes.as_ref().to_vec()))
}

/// The frames of a log that must give no cause for a warning.
#[track_caller]
fn frames(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let outcome = read(bytes);
    assert_eq!(outcome.said, "");
    outcome.frames
}

#[track_caller]
fn assert_says(outcome: &Outcome, words: &str) {
    assert!(outcome.said.contains(words), "{words:?} is not in {:?}", outcome.said);
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("a Vec takes all")
}

/// The fuzz seeds, which hold every format.
fn samples() -> Vec<(String, Vec<u8>)> {
    let list = |dir: &std::path::Path| {
        std::fs::read_dir(dir)
            .expect("a folder")
            .map(|entry| entry.expect("an entry").path())
            .collect::<Vec<_>>()
    };
    let targets = list(&std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../fuzz/seeds"));
    let is_log = |dir: &&std::path::PathBuf| {
        dir.file_name().is_some_and(|name| name.to_string_lossy().starts_with("log_"))
    };
    let files = targets.iter().filter(is_log).flat_map(|dir| list(dir));
    let samples: Vec<_> =
        files.map(|file| (file.display().to_string(), std::fs::read(&file).expect("a file"))).collect();
    assert!(samples.len() > 15);
    samples
}
