//! What all commands share: sources and patterns in, rows and errors out.

pub mod destination;
pub mod escape;
pub mod failure;
pub mod index_file;
pub mod output;
pub mod paths;
pub mod patterns;
pub mod progress;
pub mod ranking;
pub mod reading;
pub mod size;
pub mod sorted;
pub mod source;

mod budget;
mod lookalike;

pub use failure::{Context, Failure, Result, warn};
pub use output::Output;
pub use source::SourceOptions;
pub(crate) use source::with_index;
