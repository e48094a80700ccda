#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| mccreight_harness::checks::quasi::fuzz(data));
