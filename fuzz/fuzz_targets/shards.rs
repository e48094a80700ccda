#![no_main]

use mccreight_harness::checks::{index, sample};

libfuzzer_sys::fuzz_target!(|data: &[u8]| sample::run(data, index::fuzz_shards));
