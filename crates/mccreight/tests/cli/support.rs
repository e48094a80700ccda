//! A scratch directory to run the command in.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{fs, thread};

use serde_json::Value;
use tempfile::TempDir;

/// The working directory of the commands of one test.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A sandbox that holds one file.
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, content);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mccreight"));
        command.args(arguments).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs the command with the blank-separated arguments in `line`.
    pub fn run(&self, line: &str) -> Run {
        self.pipe(line, b"")
    }

    /// Runs the command with arguments that may hold blanks.
    pub fn run_args(&self, arguments: &[&str]) -> Run {
        Run::of(self.command(arguments), b"")
    }

    /// Like [`run`](Self::run), with `input` on standard input.
    pub fn pipe(&self, line: &str, input: &[u8]) -> Run {
        Run::of(self.command(&line.split_whitespace().collect::<Vec<_>>()), input)
    }

    /// The objects that a successful run with `--json` prints.
    #[track_caller]
    pub fn json(&self, line: &str) -> Vec<Value> {
        self.run(&format!("{line} --json")).json()
    }

    /// The value of `key` in each of those objects, as an array.
    #[track_caller]
    pub fn column(&self, line: &str, key: &str) -> Value {
        self.json(line).iter().map(|row| row[key].clone()).collect()
    }
}

/// A finished run.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(mut command: Command, input: &[u8]) -> Self {
        let mut child = command.spawn().unwrap();
        let stdin = child.stdin.take();
        let output = thread::scope(|scope| {
            // The command may stop reading early.
            scope.spawn(move || stdin?.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        Self {
            status: output.status.code().expect("the command should not die of a signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The standard output of a run that must have succeeded.
    #[track_caller]
    pub fn success(&self) -> &str {
        assert_eq!(self.status, 0, "{self:?}");
        &self.stdout
    }

    #[track_caller]
    pub fn json(&self) -> Vec<Value> {
        self.success().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Asserts status 2, no results, and a message that holds all of `words`.
    #[track_caller]
    pub fn assert_error(&self, words: &[&str]) {
        assert_eq!((self.status, &*self.stdout), (2, ""), "{self:?}");
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{words:?} in {self:?}");
        assert!(!self.stderr.contains("internal error"), "{self:?}");
    }
}

/// The inputs and the expected answer of each recorded edge case of the operation `op`.
pub fn edge_cases(op: &str) -> Vec<(Value, Value)> {
    let cases = include_str!("../data/edge-cases.jsonl").lines();
    let cases: Vec<_> = (cases.map(|line| serde_json::from_str::<Value>(line).unwrap()))
        .filter(|case| case["op"] == op)
        .map(|mut case| (case["inputs"].take(), case["expected"].take()))
        .collect();
    assert!(!cases.is_empty(), "no edge cases of {op}");
    cases
}

/// Pseudo-random DNA, the same for the same arguments.
pub fn dna(len: usize, mut seed: u64) -> String {
    let mut base = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        char::from(b"ACGT"[(seed >> 62) as usize])
    };
    (0..len).map(|_| base()).collect()
}
