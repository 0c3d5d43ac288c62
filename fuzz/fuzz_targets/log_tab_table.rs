#![no_main]

mod read_log;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read_log::check(b"Time\tCAN ID\tLen\tData\n1\t1\t0\n", bytes));
