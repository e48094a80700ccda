#![no_main]

use mccreight_harness::checks::{quasi, sample};

libfuzzer_sys::fuzz_target!(|data: &[u8]| sample::run(data, quasi::fuzz));
