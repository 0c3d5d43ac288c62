#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| carhost::fuzzing::request(input));
