#![no_main]

mod read_log;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read_log::check(b"0.1 1 123 Rx d 0\n", bytes));
