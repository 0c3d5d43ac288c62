use std::io::Write;

use carhost_log::{ChannelMap, LogReader};

/// The bus of each frame of a log with these channels, or the error.
fn buses_of(
    is_stream: bool,
    channels: &[&str],
    buses: &[&str],
    explicit: &[(&str, &str)],
) -> Result<Vec<Option<usize>>, String> {
    let mut file = tempfile::NamedTempFile::new().expect("a file");
    channels.iter().try_for_each(|channel| writeln!(file, "(1.0) {channel} 123#")).expect("room");
    let buses: Vec<_> = buses.iter().map(ToString::to_string).collect();
    let explicit: Vec<_> =
        explicit.iter().map(|(channel, bus)| (channel.to_string(), bus.to_string())).collect();
    let map = if is_stream {
        ChannelMap::for_stream(&buses, &explicit)
    } else {
        ChannelMap::for_file(file.path(), &buses, &explicit)
    };
    let mut map = map.map_err(|error| error.to_string())?;
    let mut reader = LogReader::open(file.path()).expect("the file");
    let mut found = Vec::new();
    while let Some(channel) = reader.next_entry().expect("frames").map(|entry| entry.channel) {
        found.push(map.bus(&reader, channel));
    }
    let unmatched = found.iter().filter(|bus| bus.is_none()).count();
    assert_eq!((map.unmatched_frames(), map.take_warnings().is_empty()), (unmatched as u64, unmatched == 0));
    Ok(found)
}

#[test]
fn a_channel_goes_to_the_bus_of_its_name() {
    assert_eq!(buses_of(false, &["x", "b", "a"], &["a", "b"], &[]), Ok(vec![None, Some(1), Some(0)]));
    assert_eq!(buses_of(false, &["x", "a"], &["a"], &[]), Ok(vec![None, Some(0)]));
}

#[test]
fn the_only_channel_goes_to_the_only_bus() {
    assert_eq!(buses_of(false, &["x", "x"], &["a"], &[]), Ok(vec![Some(0), Some(0)]));
}

#[test]
fn nothing_else_is_guessed() {
    for (channels, buses) in [(&["x", "y"][..], &["a"][..]), (&["x"], &["a", "b"])] {
        let error = buses_of(false, channels, buses, &[]).unwrap_err();
        assert!(
            error.contains(&format!("({})", channels.join(", "))) && error.contains("--channel"),
            "{error}"
        );
    }
}

#[test]
fn a_flag_wins_over_a_name() {
    assert_eq!(
        buses_of(false, &["a", "b"], &["a", "b"], &[("a", "b"), ("b", "a")]),
        Ok(vec![Some(1), Some(0)])
    );
    assert_eq!(buses_of(false, &["a", "x"], &["a"], &[("x", "a")]), Ok(vec![None, Some(0)]));
}

#[test]
fn a_wrong_flag_is_an_error() {
    assert!(buses_of(false, &["x"], &["a"], &[("x", "b")]).unwrap_err().contains("the buses are a"));
    assert!(buses_of(false, &["x"], &["a"], &[("y", "a")]).unwrap_err().contains("none of its channels"));
    assert!(
        buses_of(true, &["x"], &["a", "b"], &[("x", "a"), ("x", "b")]).unwrap_err().contains("two buses")
    );
}

#[test]
fn a_streams_first_channel_has_the_only_bus_until_its_owner_comes() {
    let found = buses_of(true, &["x", "y", "x", "a", "x"], &["a"], &[]);
    assert_eq!(found, Ok(vec![Some(0), None, Some(0), Some(0), None]));
}
