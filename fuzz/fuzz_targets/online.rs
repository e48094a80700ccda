#![no_main]

use mccreight_harness::checks::{online, sample};

libfuzzer_sys::fuzz_target!(|data: &[u8]| sample::run(data, online::fuzz));
