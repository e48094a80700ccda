#![no_main]

use mccreight_harness::checks::{packed, sample};

libfuzzer_sys::fuzz_target!(|data: &[u8]| sample::run(data, packed::fuzz));
