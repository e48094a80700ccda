//! The memory of this process, and the time and memory of others.

use std::{
    fs,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash},
    io::{self, ErrorKind},
    path::PathBuf,
    process::{Command, Stdio},
};

use wait4::Wait4;

use super::{Trial, skip, timed};
use crate::report::Result;

/// The most that this process has had resident, in bytes.
pub fn peak_bytes() -> Result<usize> {
    kernel_bytes("/proc/self/status", "VmHWM")
}

/// What this process has resident now, in bytes.
pub fn resident_bytes() -> Result<usize> {
    kernel_bytes("/proc/self/status", "VmRSS")
}

/// The value of the first `name: value` line of one of the kernel's files.
pub fn kernel_field(file: &str, name: &str) -> Result<String> {
    let lines =
        fs::read_to_string(file).map_err(|error| format!("needs Linux: {file}: {error}"))?;
    let mut fields = lines.lines().filter_map(|line| line.split_once(':'));
    let (_, value) =
        fields.find(|(key, _)| key.trim() == name).ok_or(format!("{file}: no {name}"))?;
    Ok(value.trim().into())
}

/// A [`kernel_field`] that is a size.
pub fn kernel_bytes(file: &str, name: &str) -> Result<usize> {
    Ok(kernel_field(file, name)?.trim_end_matches(" kB").parse::<usize>()? * 1024)
}

/// A command that has run to its end.
#[derive(Debug)]
pub struct Finished {
    pub output: String,
    pub nanoseconds: usize,
    /// The kernel starts this figure at the parent's own peak, so run commands before loading much.
    pub peak_bytes: usize,
}

impl Finished {
    /// Records the time and the peak, and `lines`, in any order, as the answer.
    pub fn record<T: Ord + Hash>(&self, trial: &mut Trial, mut lines: Vec<T>) {
        trial.record("ns", self.nanoseconds as f64);
        trial.record("peak_bytes", self.peak_bytes as f64);
        trial.record("lines", lines.len() as f64);
        lines.sort_unstable();
        let digest = BuildHasherDefault::<DefaultHasher>::new().hash_one(lines);
        trial.sample.answer = Some(format!("{digest:016x}"));
    }
}

/// Runs `command`. One that is not installed is skipped.
pub fn run(command: &mut Command) -> Result<Finished> {
    let (output, messages) = (tempfile::NamedTempFile::new()?, tempfile::NamedTempFile::new()?);
    command.stdin(Stdio::null()).stdout(output.reopen()?).stderr(messages.reopen()?);
    let (usage, nanoseconds) = timed(|| command.spawn()?.wait4());
    let program = PathBuf::from(command.get_program());
    let program = program.file_name().unwrap_or_default().display();
    let usage = match usage {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return skip(format!("`{program}` is not installed"));
        }
        other => other?,
    };
    if !usage.status.success() {
        return Err(
            format!("{program}: {}: {}", usage.status, io::read_to_string(messages)?).into()
        );
    }
    let peak_bytes = usage.rusage.maxrss as usize;
    Ok(Finished { output: io::read_to_string(output)?, nanoseconds, peak_bytes })
}

/// The `mccreight` command that was built beside this program.
pub fn mccreight() -> Result<Command> {
    Ok(Command::new(std::env::current_exe()?.with_file_name("mccreight")))
}
