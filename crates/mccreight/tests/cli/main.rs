//! Runs the built command as a user would.

mod clones;
mod conventions;
mod corpora;
mod dot;
mod formats;
mod frozen;
mod grid;
mod index_files;
mod mummer;
mod ordinary_input;
mod packed_input;
mod passages;
mod search;
mod shards;
mod support;
