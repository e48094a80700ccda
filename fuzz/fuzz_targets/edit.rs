#![no_main]

use mccreight_harness::checks::{edit, sample};

libfuzzer_sys::fuzz_target!(|data: &[u8]| sample::run(data, edit::fuzz));
