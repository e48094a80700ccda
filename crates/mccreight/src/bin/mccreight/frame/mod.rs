//! What all commands share: options and patterns in; rows, progress and errors out.

pub mod failure;
pub mod options;
pub mod output;
pub mod paths;
pub mod patterns;
pub mod progress;
pub mod ranking;
pub mod warnings;

pub use failure::{Context, Failure, Result};
pub use mccreight::escape;
pub use options::SourceOptions;
pub use output::Output;
