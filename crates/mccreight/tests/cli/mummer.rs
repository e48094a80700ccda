//! `mummer`. Expected texts are those of MUMmer 3.23, with each header's matches sorted.

use serde_json::{Value, json};

use crate::support::{Sandbox, dna, edge_cases};

const ONE_RECORD: &str = ">r1 first\nACGTTGCANNNNNNNNGGATCCATacgttgc\n";
const QUERY: &str = ">q1 x y\nTTACGTTGCANNNNNNNCCTAGGAATGCTACGG\n>empty\n>q2\nGGATCCATTGGATCCA\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with("one.fa", ONE_RECORD);
    sandbox.write("two.fa", format!("{ONE_RECORD}>longer_name with words\nTTGACCGTAGCA\n"));
    sandbox.write("q.fa", QUERY);
    sandbox
}

/// The output with the lines under each header sorted.
fn sorted(output: &str) -> String {
    let mut lines: Vec<_> = output.split_inclusive('\n').collect();
    lines.split_mut(|line| line.starts_with('>')).for_each(<[_]>::sort_unstable);
    lines.concat()
}

#[track_caller]
fn assert_prints(arguments: &str, expected: &[&str]) {
    let run = sandbox().run(&format!("mummer {arguments} q.fa"));
    assert_eq!(sorted(run.success()).lines().collect::<Vec<_>>(), expected);
}

#[test]
fn kinds_of_uniqueness() {
    let (first, second) = ("      17         1         8", "      17        10         7");
    let (long, lower_case) = ("       1         3        15", "      24         2         8");
    for flag in ["", "-mumreference", "-mumcand", "--mumcand"] {
        let expected = ["> q1", long, lower_case, "> empty", "> q2", first, second];
        assert_prints(&format!("{flag} -l 7 one.fa"), &expected);
    }
    assert_prints("-mum -l 7 one.fa", &["> q1", long, lower_case, "> empty", "> q2", first]);
    let up_to_n = "       1         3         8";
    let expected = ["> q1", up_to_n, lower_case, "> empty", "> q2", first, second];
    assert_prints("-maxmatch -n -l 7 one.fa", &expected);
}

#[test]
fn names_strands_and_lengths() {
    assert_prints(
        "-mum -b -c -L -l 8 two.fa",
        &[
            "> q1  Len = 33",
            "  r1                  1         3        15",
            "  r1                 24         2         8",
            "> q1 Reverse  Len = 33",
            "  longer_name         5        33         8",
            "> empty  Len = 0",
            "> empty Reverse  Len = 0",
            "> q2  Len = 16",
            "  r1                 17         1         8",
            "> q2 Reverse  Len = 16",
        ],
    );
    let line = "  longer_name         5         1         8";
    let expected = ["> q1 Reverse", line, "ccgtagca", "> empty Reverse", "> q2 Reverse"];
    assert_prints("-r -s -l 8 two.fa", &expected);
    assert_prints(
        "-F -l 9 one.fa",
        &["> q1", "  r1         1         3        15", "> empty", "> q2"],
    );
}

#[test]
fn the_first_base_alone_is_no_mum() {
    let sandbox = Sandbox::with("r.fa", ">r\nACCCT\n");
    sandbox.write("q.fa", ">q\nGAGTG\n");
    let (first, last) = ("       1         2         1\n", "       5         4         1\n");
    assert_eq!(sandbox.run("mummer -mum -l 1 r.fa q.fa").success(), format!("> q\n{last}"));
    let candidates = sandbox.run("mummer -l 1 r.fa q.fa");
    assert_eq!(sorted(candidates.success()), format!("> q\n{first}{last}"));
}

#[test]
fn json_counts_from_zero() {
    let expected = json!({
        "query": "q1", "strand": "-", "doc": 1, "name": "longer_name",
        "offset": 4, "query_offset": 32, "length": 8, "text": "CCGTAGCA",
    });
    assert_eq!(sandbox().json("mummer -r -c -s -l 8 two.fa q.fa"), [expected]);
}

#[test]
fn recorded_cases() {
    for (inputs, expected) in edge_cases("fasta_matches") {
        let sandbox = Sandbox::with("r.fa", inputs["ref_fasta"].as_str().unwrap());
        sandbox.write("q.fa", inputs["query_fasta"].as_str().unwrap());
        let runs = inputs["runs"].as_array().unwrap().iter().zip(expected.as_array().unwrap());
        for (run, expected) in runs {
            let flag = |key: &str, flag| if run[key] == true { flag } else { "" };
            let (mode, len) = (run["mode"].as_str().unwrap(), &run["min_len"]);
            let (both, acgt) = (flag("both_strands", "-b"), flag("acgt_only", "-n"));
            let run = sandbox.run(&format!("mummer -{mode} -F -l {len} {both} {acgt} r.fa q.fa"));
            let (mut found, mut records, mut header) = (Vec::new(), 0, "");
            for line in run.success().lines() {
                if let Some(title) = line.strip_prefix("> ") {
                    header = title;
                    records += usize::from(!title.ends_with(" Reverse"));
                } else {
                    let columns = Vec::from_iter(line.split_whitespace()).join(" ");
                    found.push(format!("{} {header} {columns}", records - 1));
                }
            }
            let spell = |found: &Value| {
                let keys =
                    ["query_record", "query_name", "ref_name", "ref_pos", "query_pos", "len"];
                keys.map(|key| found[key].to_string().replace('"', "")).join(" ")
            };
            let mut expected: Vec<_> = expected.as_array().unwrap().iter().map(spell).collect();
            found.sort();
            expected.sort();
            assert_eq!(found, expected);
        }
    }
}

#[test]
fn threads_files_and_standard_input_give_the_same_output() {
    let genome = dna(20_000, 1) + &"N".repeat(40_000);
    let read = |number: usize| format!(">read{number}\n{}\n", &genome[number * 90..][..150]);
    let (reads, whole) = (String::from_iter((0..200).map(read)), format!(">whole\n{genome}\n"));
    let sandbox = Sandbox::with("r.fa", &whole);
    sandbox.write("reads.fa", &reads).write("all.fa", reads + &whole);
    let expected = sandbox.run("mummer -maxmatch -b r.fa all.fa");
    // One match for each read, and two runs of N meet on every diagonal that is long enough.
    assert_eq!(expected.success().lines().count(), 2 * 201 + 200 + 2 * (2 * 40_000 - 39));
    for threads in [2, 3, 64] {
        let line = format!("mummer -maxmatch -b -threads {threads} r.fa reads.fa -");
        assert!(sandbox.pipe(&line, whole.as_bytes()) == expected, "{threads} threads");
    }
}

#[test]
fn an_index_as_the_reference() {
    let sandbox = sandbox();
    sandbox.run("build two.fa -o two.idx").success();
    let [file, index] = ["fa", "idx"].map(|kind| format!("mummer -b -s -l 5 two.{kind} q.fa"));
    assert_eq!(sandbox.run(&index).success(), sandbox.run(&file).success());

    sandbox.run("build two.fa -o small.idx --search-only").success();
    sandbox.run("mummer small.idx q.fa").assert_error(&["small.idx", "search-only"]);
    sandbox.run("build two.fa -o text.idx --format text").success();
    sandbox.run("mummer text.idx q.fa").assert_error(&["text.idx", "text"]);
}

#[test]
fn names_keep_all_but_control_codes() {
    let sandbox = Sandbox::with("r.fa", ">a\"\\\x1b[0m\nGATTACA\n");
    let expected = "> a\"\\\\x1b[0m\n  a\"\\\\x1b[0m         1         1         7\n";
    assert_eq!(sandbox.run("mummer -F -l 7 r.fa r.fa").success(), expected);
}

#[test]
fn bad_flags_and_files() {
    let sandbox = sandbox();
    for (arguments, words) in [
        ("-mum -maxmatch one.fa q.fa", ["-mum", "-maxmatch"]),
        ("-b -r one.fa q.fa", ["-b", "-r"]),
        ("-c one.fa q.fa", ["-b", "-r"]),
        ("-l 0 one.fa q.fa", ["-l", "0"]),
        ("one.fa q.fa missing.fa", ["missing.fa", ""]),
        ("-qthreads 2 one.fa q.fa", ["-qthreads", ""]),
        ("-k 2 one.fa q.fa", ["-k", ""]),
        ("-save x one.fa q.fa", ["-save", ""]),
    ] {
        sandbox.run(&format!("mummer {arguments}")).assert_error(&words);
    }
    assert!(sandbox.run("mummer -help").success().contains("-maxmatch"));
}

#[test]
fn only_this_command_takes_long_flags_with_one_dash() {
    let sandbox = Sandbox::with("-mum", ">r\nGATTACA\n");
    let run = sandbox.run("mummer -l 7 -- -mum -mum");
    assert_eq!(run.success(), "> r\n       1         1         7\n");
    sandbox.write("mummer", "-mum");
    assert_eq!(sandbox.column("count -e=-mum mummer", "count"), json!([1]));
}

#[test]
fn strides_shards_and_several_indexes_give_the_same_output() {
    let (first, second) = (dna(3000, 1), dna(2000, 2));
    let records =
        [format!(">a\n{first}NNNNNNNN\n"), format!(">b\n{second}{}\n", &first[900..1200])];
    let sandbox = Sandbox::with("r.fa", records.concat());
    let query = format!(">q\n{}NNNNNNNN{}{}\n", &first[500..], &second[..700], &first[2500..2600]);
    sandbox.write("a.fa", &records[0]).write("b.fa", &records[1]).write("q.fa", query);
    for build in ["a.fa -o a --stride 5", "b.fa -o b", "r.fa -o shards --shards --stride 2"] {
        sandbox.run(&format!("build {build}")).success();
    }
    for flags in ["-mum -b -c -l 7", "-b -n -s -l 25", "-maxmatch -b -l 8"] {
        let run = |reference| sandbox.run(&format!("mummer {flags} {reference} q.fa"));
        let expected = run("r.fa");
        assert!(expected.success().lines().count() > 4);
        for reference in ["r.fa --stride 4", "r.fa --stride 64", "a --also b", "shards -threads 2"]
        {
            assert_eq!(run(reference).success(), expected.success(), "{flags} {reference}");
        }
    }
}

#[test]
fn a_file_without_sequence_gives_status_one() {
    let sandbox = sandbox();
    for content in ["", "\n", ">only\n>headers\n"] {
        sandbox.write("none.fa", content);
        for arguments in [["mummer", "none.fa", "q.fa"], ["mummer", "one.fa", "none.fa"]] {
            let output = sandbox.command(&arguments).output().unwrap();
            assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b""[..]));
            assert!(String::from_utf8_lossy(&output.stderr).contains("none.fa"));
        }
    }
}

#[test]
fn comments_are_residues_and_names_are_bytes() {
    let sandbox = Sandbox::with("r.fa", b"xy\n>caf\xe9\n;a\nGATTACA\n");
    sandbox.write("q.fa", b">\xe9t\xe9\n;note\nGATTACA\n");
    let output = sandbox.command(&["mummer", "-F", "-l", "7", "r.fa", "q.fa"]).output().unwrap();
    assert_eq!(output.stdout, b"> \xe9t\xe9\n  caf\xe9         5         6         7\n");
}

#[test]
#[cfg(unix)]
fn under_its_name_the_program_is_the_command() {
    let sandbox = sandbox();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_mccreight"), sandbox.path("mummer")).unwrap();
    let (mut command, line) =
        (std::process::Command::new(sandbox.path("mummer")), "-mum -b -l 7 one.fa q.fa");
    command.args(line.split(' ')).current_dir(sandbox.path(""));
    assert_eq!(
        String::from_utf8_lossy(&command.output().unwrap().stdout),
        sandbox.run(&format!("mummer {line}")).success()
    );
}

#[test]
fn a_plot_has_each_strand_and_keeps_names_as_text() {
    let sandbox = Sandbox::with("r.fa", ">a<b&\x01\nTTGACCGTAGCA\n");
    sandbox.write("q.fa", ">read\nGACCGATGCTAC\n").write("plot.svg", "notes");
    let lines = sandbox.run("mummer -b -l 5 r.fa q.fa");
    assert_eq!(sandbox.run("mummer -b -l 5 r.fa q.fa --plot plot.svg").stdout, lines.stdout);
    let read = |name| std::fs::read_to_string(sandbox.path(name)).unwrap();
    // A base is 60 pixels, and the query runs upwards.
    for part in ["M120.0 0.0L420.0 -300.0", "M360.0 -720.0L720.0 -360.0", ">a&#60;b&#38;\u{fffd}<"]
    {
        assert!(read("plot.svg").contains(part), "{part}");
    }
    assert_eq!(read("plot.svg.bak"), "notes");
}
