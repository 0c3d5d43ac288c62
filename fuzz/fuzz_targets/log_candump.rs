#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut reader = carhost_log::LogReader::live("fuzz", std::io::Cursor::new(bytes.to_vec()));
    while let Ok(Some(_)) = reader.next_entry() {}
});
