//! What holds for every command: sources, escaping, errors and limits.

use std::io::Read;

use serde_json::json;

use crate::support::{Run, Sandbox, dna};

#[test]
fn a_directory_stands_for_its_files_in_order_of_name() {
    let sandbox = Sandbox::with("d/b", "x");
    sandbox.write("d/a/z", "x").write("d/c", "x");
    let rows = sandbox.pipe("find x d - --json", b"x").json();
    let names: Vec<_> =
        rows.iter().map(|row| row["name"].as_str().unwrap().replace('\\', "/")).collect();
    assert_eq!(names, ["d/a/z", "d/b", "d/c", "-"]);
}

#[test]
fn a_missing_file_is_one_line_of_error() {
    let run = Sandbox::with("a", "x").run_args(&["count", "x", "a", "no\x1b[2Jwhere"]);
    run.assert_error(&["no\\x1b[2Jwhere: "]);
    assert_eq!(run.stderr.lines().count(), 1);
}

#[test]
fn a_usage_error_echoes_no_control_code() {
    for arguments in [
        &["count", "--x\x1b[2J"][..],
        &["\x1b[2J"],
        &["stats", "a", "--format", "\x1b[2J"],
        &["stats", "a", "--encoding", "\x1b[2J"],
    ] {
        let mut command = Sandbox::new().command(arguments);
        command.current_dir(".").env("CLICOLOR_FORCE", "1");
        let run = Run::of(command, b"");
        assert!(
            run.status == 2 && run.stderr.contains("\\x1b[2J") && !run.stderr.contains("\x1b[2J"),
            "{run:?}"
        );
    }
}

#[test]
fn empty_input_is_no_error() {
    let sandbox = Sandbox::with("a", "");
    for format in ["auto", "bytes", "lines", "words", "fasta"] {
        for command in ["count x", "stats", "complete x", "repeats", "common", "dot"] {
            sandbox.run(&format!("{command} a --format {format}")).success();
        }
    }
}

#[test]
fn text_stays_data_in_columns_and_json() {
    let text = "\t\r\n\"\\\x1b\x7f\u{9b}\u{202e}é";
    let sandbox = Sandbox::with("a", text);
    let columns = sandbox.run_args(&["count", text, "a"]);
    assert_eq!(columns.success(), concat!(r#"\t\r\n\"\\\x1b\x7f\u{9b}\u{202e}é"#, "\t1\n"));
    let json = sandbox.run_args(&["count", text, "a", "--json"]);
    assert_eq!(json.json(), [json!({"pattern": text, "count": 1})]);
    assert!(json.stdout.trim_end().chars().all(|c| c == 'é' || c.is_ascii_graphic()));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let sandbox = Sandbox::with("a", "a".repeat(100_000));
    let mut child = sandbox.command(&["find", "a", "a"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 1]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn unwritable_output_is_an_error() {
    let sandbox = Sandbox::with("a", "x");
    for arguments in [&["count", "x", "a"][..], &["completions", "bash"]] {
        let mut command = sandbox.command(arguments);
        command.stdout(std::fs::File::create("/dev/full").unwrap());
        Run::of(command, b"").assert_error(&["standard output"]);
    }
}

#[test]
fn threads_do_not_change_the_answer() {
    let sandbox = Sandbox::with("a", dna(50_000, 1));
    assert_eq!(sandbox.run("repeats a --threads 3").success(), sandbox.run("repeats a").success());
    sandbox.run("repeats a --threads 0").assert_error(&["--threads"]);
}

#[test]
fn a_budget_refuses_with_an_estimate_that_is_then_accepted() {
    // The start of this file says little about the rest.
    let sandbox = Sandbox::with("a", format!(">{}\n{}N", " ".repeat(200_000), dna(200_000, 1)));
    let refused = sandbox.run("stats a --max-memory 1.5MiB --format fasta");
    refused.assert_error(&["estimated", "--max-memory is 1.5 MiB"]);
    let estimate: u64 =
        refused.stderr.split(['(', ' ']).find_map(|word| word.parse().ok()).unwrap();
    sandbox.run(&format!("stats a --format fasta --max-memory {estimate}")).success();
    sandbox
        .run(&format!("stats a --format fasta --max-memory {}", estimate - (4 << 20)))
        .assert_error(&["estimated"]);
    sandbox.run("stats a --max-memory lots").assert_error(&["512M"]);
}

#[cfg(unix)]
#[test]
fn a_budget_stops_endless_input() {
    for format in ["auto", "lines", "words"] {
        let line = format!("stats /dev/zero --max-memory 16M --format {format}");
        Sandbox::new().run(&line).assert_error(&["estimated"]);
    }
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            Sandbox::new().run(&format!("completions {shell}")).success().contains("acgt-only")
        );
    }
}
