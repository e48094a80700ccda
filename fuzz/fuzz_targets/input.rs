#![no_main]

use mccreight_harness::checks::{input, sample};

libfuzzer_sys::fuzz_target!(|data: &[u8]| sample::run(data, input::fuzz));
