//! The command that measures the library and its peers.

use std::process::ExitCode;

use clap::Parser;
use mccreight_harness::report::{Compare, Report, Worker};

/// Measures mccreight beside its oracle and its peers.
#[derive(Parser)]
enum Command {
    Compare(Compare),
    Report(Report),
    #[command(hide = true)]
    Worker(Worker),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Compare(command) => command.run(),
        Command::Report(command) => command.run(),
        Command::Worker(command) => command.run(),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
