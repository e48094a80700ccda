//! `mccreight completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::*;

/// Print a script that makes a shell complete this command
#[derive(Args)]
pub struct Completions {
    /// The shell that will run the script
    shell: Shell,
}

impl Completions {
    pub fn run(self, output: &mut Output) -> Result {
        // The generator panics if a write fails, so it writes to memory.
        let (mut command, mut script) = (crate::Arguments::command(), Vec::new());
        clap_complete::generate(self.shell, &mut command, "mccreight", &mut script);
        Ok(output.write_all(&script)?)
    }
}
