#![no_main]

mod read_log;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read_log::check(&[b"LOGG".as_slice(), &[0; 52]].concat(), bytes));
