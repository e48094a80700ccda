//! The hardware and versions that figures are measured with.

use std::{fs, process::Command};

use super::{measure::process, workspace_root};

/// The facts that tell one machine from another come first.
pub const HARDWARE_FACTS: usize = 2;

const CRATES: [&str; 6] =
    ["hashbrown", "libsais", "suffix", "suffix_tree", "generalized_suffix_tree", "genedex"];

pub fn describe() -> Vec<(String, String)> {
    let read = |file: &str| Some(fs::read_to_string(file).ok()?.trim().to_string());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let model = process::kernel_field("/proc/cpuinfo", "model name").ok();
    let memory = process::kernel_bytes("/proc/meminfo", "MemTotal").ok();
    let huge_pages = read("/sys/kernel/mm/transparent_hugepage/enabled")
        .and_then(|modes| Some(format!("`{}`", modes.split(['[', ']']).nth(1)?)));
    let package = |name| output("dpkg-query", &["--show", "--showformat=${Version}", name]);
    let facts = [
        ("processor", model.map(|model| format!("{model}, {cores} cores"))),
        ("memory", memory.map(|bytes| format!("{} GiB", bytes.div_ceil(1 << 30)))),
        ("level 3 cache", read("/sys/devices/system/cpu/cpu0/cache/index3/size")),
        ("system", output("uname", &["-srm"])),
        ("transparent huge pages", huge_pages),
        ("compiler", output("rustc", &["--version"])),
        ("`mummer`", package("mummer")),
        ("`e-mem`", package("e-mem")),
        ("`seqkit`", package("seqkit")),
        ("crates", crate_versions()),
    ];
    facts.map(|(name, fact)| (name.into(), fact.unwrap_or("unknown".into()))).into()
}

/// Today's date and the commit.
pub fn stamp() -> String {
    let date = output("date", &["-u", "+%F"]);
    let commit = output("git", &["rev-parse", "--short", "HEAD"]).map(|hash| format!("at {hash}"));
    date.into_iter().chain(commit).collect::<Vec<_>>().join(" ")
}

fn crate_versions() -> Option<String> {
    let lock = fs::read_to_string(workspace_root().join("Cargo.lock")).ok()?;
    let (_, harness) = lock.split_once("name = \"mccreight-harness\"")?;
    let dependencies = harness.split(']').next()?;
    let version = |name: &&str| {
        // Of a crate that is locked in two versions, the list of dependencies says which is ours.
        let (_, rest) = (dependencies.split_once(&format!("\"{name} ")))
            .or_else(|| lock.split_once(&format!("name = \"{name}\"\nversion = \"")))?;
        Some(format!("`{name}` {}", rest.split('"').next()?))
    };
    Some(CRATES.iter().filter_map(version).collect::<Vec<_>>().join(", "))
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let finished =
        process::run(Command::new(program).args(arguments).current_dir(workspace_root()));
    Some(finished.ok()?.output.trim().to_string())
}
