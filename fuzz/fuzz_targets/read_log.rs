//! What the log targets share.

use std::io::Cursor;

use carhost_log::{LogReader, Timeline, write_candump};

/// Reads `bytes` as a log, alone and after `start`, a first frame that holds the reader to one format.
pub fn check(start: &[u8], bytes: &[u8]) {
    check_log(bytes.to_vec());
    check_log([start, bytes].concat());
}

/// Every frame must be one that candump's form can hold, and the replay's clock must never go back.
fn check_log(bytes: Vec<u8>) {
    let mut reader = LogReader::live("fuzz", Cursor::new(bytes));
    let (mut timeline, mut elapsed) = (Timeline::default(), Default::default());
    let (mut lines, mut entries) = (Vec::new(), Vec::new());
    while let Ok(Some(entry)) = reader.next_entry() {
        let before = std::mem::replace(&mut elapsed, timeline.advance(entry.time));
        assert!(elapsed >= before);
        entries.push(entry.clone());
        let entry = reader.entry();
        write_candump(
            &mut lines,
            entry.time.unwrap_or_default(),
            reader.channel_name(entry.channel),
            &entry.frame,
        );
    }
    let mut again = LogReader::live("written", Cursor::new(lines));
    for entry in entries {
        let read = again.next_entry().expect("frames").expect("as many frames");
        assert_eq!((read.time, &read.frame), (Some(entry.time.unwrap_or_default()), &entry.frame));
    }
}
