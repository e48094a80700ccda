#![no_main]

use mccreight_harness::checks::{automaton, sample};

libfuzzer_sys::fuzz_target!(|data: &[u8]| sample::run(data, automaton::fuzz));
