//! `repeats` and `common`.

use serde_json::{Value, json};

use crate::support::{Sandbox, dna, edge_cases};

#[test]
fn repeats_come_longest_first_with_their_places() {
    let sandbox = Sandbox::with("a", "mississippi");
    assert_eq!(sandbox.column("repeats a", "text"), json!(["issi", "i", "s", "p"]));
    let places = json!([{"doc": 0, "offset": 1}, {"doc": 0, "offset": 4}]);
    assert_eq!(
        sandbox.json("repeats a --min-length 2"),
        [json!({"text": "issi", "length": 4, "count": 2, "occurrences": places})]
    );
    assert_eq!(sandbox.run("repeats a --longest").success(), "4\t2\t0:1 0:4\tissi\n");
    assert_eq!(sandbox.column("repeats a --longest --min-count 3", "text"), json!(["i", "s"]));
}

#[test]
fn recorded_cases_of_the_longest_repeat() {
    for (inputs, expected) in edge_cases("longest_repeat") {
        let sandbox = Sandbox::with("a", inputs["text"].as_str().unwrap());
        let bytes = sandbox.column("repeats --longest --format bytes a", "text_hex");
        assert_eq!(bytes, expected["byte_mode_hex"]);
        for format in ["text", "lines", "auto"] {
            let text = sandbox.column(&format!("repeats --longest --format {format} a"), "text");
            assert_eq!(text, expected["char_mode"]);
        }
    }
}

#[test]
fn the_best_twenty_are_printed_and_more_are_mentioned() {
    let sandbox = Sandbox::with("a", "a".repeat(31));
    for (top, rows, more) in
        [("", 20, true), ("--top 29", 29, true), ("--top 30", 30, false), ("--top 0", 30, false)]
    {
        let run = sandbox.run(&format!("repeats a {top}"));
        assert_eq!((run.success().lines().count(), run.stderr.contains("more")), (rows, more));
    }
}

#[test]
fn all_ties_are_printed() {
    let letters: String = ('a'..='z').collect();
    let sandbox = Sandbox::with("a", &letters);
    sandbox.write("b", letters.chars().rev().collect::<String>());
    assert_eq!(sandbox.json("common a b").len(), 26);
    assert_eq!(sandbox.json("repeats --longest a b").len(), 26);
    assert_eq!(sandbox.json("common a b --min-length 1").len(), 20);
}

#[test]
fn columns_abbreviate_what_json_gives_whole() {
    let text = "é".repeat(100);
    let sandbox = Sandbox::with("a", format!("{text}\n").repeat(7));
    let expected = format!("200\t7\t0:0 1:0 2:0 3:0 4:0 …\t{}…\n", "é".repeat(60));
    assert_eq!(sandbox.run("repeats a --format lines --longest").success(), expected);
    let row = &sandbox.json("repeats a --format lines --longest")[0];
    assert_eq!((&row["text"], row["occurrences"].as_array().unwrap().len()), (&json!(text), 7));
}

#[test]
fn columns_do_not_seek_every_place_of_every_repeat_of_a_run() {
    let sandbox = Sandbox::with("a", "N".repeat(500));
    let run = sandbox.run("repeats a --top 0");
    assert_eq!(run.success().lines().count(), 499);
    assert_eq!(run.success().lines().last(), Some("1\t500\t0:0 …\tN"));
}

#[test]
fn common_passages_name_their_documents() {
    let sandbox = Sandbox::with("a", "a stitch in time\njust in time in time\ntwine\n");
    let rows = |options: &str| sandbox.json(&format!("common a --format lines {options}"));
    assert_eq!(
        rows(""),
        [json!({"text": "in", "length": 2, "docs": [0, 1, 2], "offsets": [9, 5, 2]})]
    );
    let passage = json!({"text": " in time", "length": 8, "docs": [0, 1], "offsets": [8, 4]});
    assert_eq!(rows("--min-docs 2 --min-length 3"), [passage]);
    assert_eq!(rows("--min-docs 4"), [] as [Value; 0]);
}

#[test]
fn passages_of_words_count_words() {
    let sandbox = Sandbox::with("a", "to be or\nnot  to be");
    sandbox.write("b", "or not to go");
    assert_eq!(sandbox.run("common a b --format words").success(), "3\t0 1\t2 0\tor not to\n");
    assert_eq!(sandbox.column("repeats a --format words", "text"), json!(["to be"]));
    sandbox.run("repeats a --format words --acgt-only").assert_error(&["only DNA"]);
}

#[test]
fn acgt_only_keeps_runs_of_n_out() {
    let (shared, gap) = (dna(30, 1), "n".repeat(100));
    let sandbox = Sandbox::with("a", format!(">a\n{shared}{gap}\n>b\n{gap}{shared}\n"));
    for command in ["common", "repeats --longest"] {
        assert_eq!(sandbox.column(&format!("{command} a"), "length"), json!([100]));
        assert_eq!(sandbox.column(&format!("{command} a --acgt-only"), "text"), json!([shared]));
    }
}
