#![no_main]

mod read_log;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read_log::check(b"@ TEXT @\r1,0\t1\t4\t123\t0\r", bytes));
