//! `mccreight completions`.

use std::io::Write;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::frame::{Output, Result};

/// Print a script that makes a shell complete this command
#[derive(Args)]
pub struct Completions {
    /// The shell that will run the script
    shell: Shell,
}

impl Completions {
    pub fn run(self, output: &mut Output) -> Result {
        // The generator panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut crate::Arguments::command(),
            "mccreight",
            &mut script,
        );
        Ok(output.write_all(&script)?)
    }
}
