#![no_main]

use mccreight_harness::checks::{sample, stride};

libfuzzer_sys::fuzz_target!(|data: &[u8]| sample::run(data, stride::fuzz));
