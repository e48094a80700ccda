//! One file for each command.

mod add;
mod allowance;
mod build;
mod clones;
mod common;
mod complete;
mod completions;
mod count;
mod dedup;
mod dot;
mod find;
mod grid;
mod mummer;
mod overlap;
mod remove;
mod repeats;
mod stats;
mod verify;

// Each command imports all of these.
use std::{ffi::OsString, io::Write, num::NonZeroUsize, path::PathBuf, process::ExitCode};

use clap::{Args, Subcommand};

use crate::frame::options::{self, Resources, SourceOptions, Sources, TableOptions, WalkOptions};
use crate::frame::patterns::{Pattern, PatternOptions};
use crate::frame::{Failure, Output, Result, output::Row, ranking::Top};
use crate::frame::{failure::say, paths, progress, warnings, warnings::warn};
use allowance::Allowance;
pub use mummer::with_standard_flags;

#[derive(Subcommand)]
pub enum Command {
    Count(count::Count),
    Find(find::Find),
    Build(build::Build),
    Add(add::Add),
    Remove(remove::Remove),
    Verify(verify::Verify),
    Stats(stats::Stats),
    Complete(complete::Complete),
    Repeats(repeats::Repeats),
    Common(common::Common),
    Dedup(dedup::Dedup),
    Overlap(overlap::Overlap),
    Mummer(mummer::Mummer),
    Dot(dot::Dot),
    Clones(clones::Clones),
    Grid(grid::Grid),
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self, output: &mut Output) -> Result<ExitCode> {
        match self {
            Self::Count(command) => command.run(output)?,
            Self::Find(command) => return command.run(output),
            Self::Build(command) => command.run()?,
            Self::Add(command) => command.run()?,
            Self::Remove(command) => command.run()?,
            Self::Verify(command) => command.run(output)?,
            Self::Stats(command) => command.run(output)?,
            Self::Complete(command) => command.run(output)?,
            Self::Repeats(command) => command.run(output)?,
            Self::Common(command) => command.run(output)?,
            Self::Dedup(command) => command.run(output)?,
            Self::Overlap(command) => command.run(output)?,
            Self::Mummer(command) => return command.run(output),
            Self::Dot(command) => command.run(output)?,
            Self::Clones(command) => command.run(output)?,
            Self::Grid(command) => command.run(output)?,
            Self::Completions(command) => command.run(output)?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
