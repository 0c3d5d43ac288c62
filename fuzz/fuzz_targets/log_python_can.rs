#![no_main]

mod read_log;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read_log::check(
    b"timestamp,arbitration_id,extended,remote,error,dlc,data\n1,1,0,0,0,0,\n",
    bytes
));
