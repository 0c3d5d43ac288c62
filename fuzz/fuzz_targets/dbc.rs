//! Loads any bytes as a DBC, and uses what comes out in every way that the daemon does.
#![no_main]

use std::path::Path;

use carhost_catalog::{Vehicle, draft};
use carhost_dbc::checksum::{Checksum, Kind};
use carhost_dbc::{Dbc, Message, Router, j1939};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(dbc) = Dbc::parse(bytes) else { return };
    let router = Router::new(&dbc.messages);
    for message in &dbc.messages {
        assert_eq!(router.find(message.id).map(|index| dbc.messages[index].id), Some(message.id));
        for len in [0, 3, 8, 64] {
            exercise(message, &bytes[bytes.len().saturating_sub(len)..]);
        }
        exercise(message, &[0xFF; 64]);
    }

    let profile = draft::profile(&["car.dbc".into()], &dbc.messages).text;
    let mut read =
        |path: &Path| Ok(if path.ends_with("car.dbc") { bytes } else { profile.as_bytes() }.to_vec());
    if let Err(error) = Vehicle::from_profile(Path::new("draft.toml"), &mut read) {
        panic!("the draft does not load: {error}\n{profile}");
    }
});

fn exercise(message: &Message, data: &[u8]) {
    let mut present = 0;
    message.decode(data, |index, value| {
        let (signal, raw) = (&message.signals[index], message.raw(index, data).expect("a raw value"));
        assert_eq!(signal.physical(raw).as_f64().to_bits(), value.as_f64().to_bits());
        signal.label(raw);
        j1939::is_reserved(signal, raw);
        signal.encode(value.as_f64(), &mut data.to_vec()).ok();
        present += 1;
    });
    assert_eq!(present, (0..message.signals.len()).filter_map(|index| message.raw(index, data)).count());

    for kind in Kind::NAMES.iter().filter_map(|name| Kind::from_name(name)) {
        let data_ids: &[u16] = if kind.needs_data_id() { &[7] } else { &[] };
        if let Ok(checksum) = Checksum::new(kind, message, 0, None, data_ids) {
            let mut data = data.to_vec();
            checksum.apply(message, message.id, &mut data);
            assert!(data.len() < message.len || checksum.verify(message, message.id, &data));
        }
    }
}
