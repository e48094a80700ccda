#![no_main]

use mccreight_harness::checks::{analysis, sample};

libfuzzer_sys::fuzz_target!(|data: &[u8]| sample::run(data, analysis::fuzz));
