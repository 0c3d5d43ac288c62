#![no_main]

mod vehicle;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| vehicle::load_and_drive(bytes));
