//! The `mccreight` command: a thin layer over the library.

mod commands;
mod frame;

use std::{io::Write, process::ExitCode};

use clap::Parser;

use commands::Command;
use frame::{Failure, Output, failure};

/// Index text, tokens or sequences in a small suffix tree, and search it.
#[derive(Parser)]
#[command(name = "mccreight", version, after_help = EXIT_STATUS)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object a line
    #[arg(long, global = true, display_order = 100)]
    json: bool,
}

const EXIT_STATUS: &str =
    "Exit status: 0 when done, 1 when `find` found nothing or `mummer` no sequence, 2 on an error.";

fn main() -> ExitCode {
    failure::report_panics_as_errors();
    let Arguments { command, json } =
        Arguments::try_parse_from(commands::with_standard_flags(std::env::args_os()))
            .unwrap_or_else(|error| failure::exit_with_usage(error));
    let mut output = Output::new(json);
    let outcome = command.run(&mut output);
    let flushed = output.flush().map_err(Failure::from);
    frame::progress::show(mccreight::index::Stage::Idle, 0, None);
    frame::warnings::finish();
    outcome.and_then(|status| flushed.map(|()| status)).unwrap_or_else(Failure::report)
}
