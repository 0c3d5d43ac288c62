#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| carhost::fuzzing::page(input));
