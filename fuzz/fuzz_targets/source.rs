#![no_main]

use mccreight_harness::checks::{sample, source};

libfuzzer_sys::fuzz_target!(|data: &[u8]| sample::run(data, source::fuzz));
