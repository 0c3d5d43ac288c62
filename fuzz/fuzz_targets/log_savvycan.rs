#![no_main]

mod read_log;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read_log::check(b"1,123,false,Rx,0,0\n", bytes));
