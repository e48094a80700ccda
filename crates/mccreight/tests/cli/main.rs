//! Runs the built command as a user would.

mod conventions;
mod dot;
mod formats;
mod packed_input;
mod passages;
mod search;
mod support;
