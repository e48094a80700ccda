#![no_main]

use mccreight_harness::checks::{grid_file, sample};

libfuzzer_sys::fuzz_target!(|data: &[u8]| sample::run(data, grid_file::fuzz));
