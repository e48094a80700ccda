//! The measuring command, on small inputs.

#![cfg(all(target_os = "linux", feature = "report"))]

use std::{
    fs,
    path::Path,
    process::{Command, Output},
};

fn run(folder: &Path, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mccreight-harness"));
    command.args(arguments.split(' ')).current_dir(folder).env_remove("CARGO").output().unwrap()
}

fn succeed(folder: &Path, arguments: &str) -> String {
    let output = run(folder, arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn compare_measures_the_three_trees_on_each_file() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("ecoli", "to be or not to be, ".repeat(50)), ("empty", String::new())];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    fs::write(folder.path().join("two.fa"), ">a\r\nACGTACGTTTGACCAGTACCATTGA\r\n>b\r\n").unwrap();
    let tables = succeed(folder.path(), "compare --runs 1 ecoli empty two.fa");
    for engine in ["| mccreight  ", "| oracle  ", "| hashbrown arc map |"] {
        assert_eq!(tables.matches(engine).count(), 3, "{tables}");
    }
}

#[test]
fn bad_requests_are_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    for arguments in ["compare absent", "report --smoke --out . --corpus absent"] {
        let output = run(folder.path(), arguments);
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("absent"));
    }
}

#[test]
fn measuring_a_part_keeps_the_other_results() {
    let folder = tempfile::tempdir().unwrap();
    let read = |file| fs::read_to_string(folder.path().join(file)).unwrap();
    let report = |part| succeed(folder.path(), &format!("report --smoke --runs 1 --out . {part}"));
    report("--only growth --engine mccreight --corpus dna-1e5,dna-1e6");
    let before = read("benchmarks/results.jsonl");
    assert!(report("--only streaming").starts_with("## Streaming"));
    let after = read("benchmarks/results.jsonl");
    assert!(before.lines().all(|line| after.lines().any(|kept| kept == line)));
    assert_eq!(after.lines().count(), before.lines().count() + 2);
    assert!(read("benchmarks/growth.svg").starts_with("<svg"));

    let page = read("benchmarks.md");
    fs::remove_file(folder.path().join("benchmarks.md")).unwrap();
    succeed(folder.path(), "report --render --out .");
    assert_eq!(read("benchmarks.md"), page);
}
