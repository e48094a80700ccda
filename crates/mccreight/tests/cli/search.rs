//! `count`, `find`, `stats` and `complete`.

use serde_json::{Value, json};

use crate::support::{Sandbox, dna, edge_cases};

fn places(rows: &[Value]) -> Value {
    rows.iter().map(|row| json!([row["doc"], row["offset"]])).collect()
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap())
}

#[test]
fn occurrences_overlap_and_stay_within_documents() {
    let sandbox = Sandbox::with("a", "banana");
    sandbox.write("b", "nana");
    assert_eq!(sandbox.run("count -e ana -e anan -e x a b").success(), "ana\t3\nanan\t1\nx\t0\n");
    assert_eq!(
        sandbox.run("find -e nan -e ana a b").success(),
        "nan\t0\ta\t2\nnan\t1\tb\t0\nana\t0\ta\t1\nana\t0\ta\t3\nana\t1\tb\t1\n"
    );
    assert_eq!(
        sandbox.json("find b a"),
        [json!({"pattern": "b", "doc": 0, "name": "a", "offset": 0})]
    );
}

#[test]
fn only_find_has_a_status_for_nothing_found() {
    let sandbox = Sandbox::with("a", "banana");
    assert_eq!(sandbox.run("find x a").status, 1);
    assert_eq!(sandbox.run("find -e x -e b a").status, 0);
    assert_eq!(sandbox.run("count x a").status, 0);
}

#[test]
fn recorded_cases_of_text() {
    for (inputs, expected) in edge_cases("locate") {
        let sandbox = Sandbox::new();
        for (number, document) in strings(&inputs["docs"]).enumerate() {
            sandbox.write(&format!("docs/{number}"), document);
        }
        let rows = |pattern| match sandbox.run_args(&["find", "--json", pattern, "docs"]) {
            run if run.status == 1 => Vec::new(),
            run => run.json(),
        };
        let found: Value =
            strings(&inputs["patterns"]).map(|pattern| places(&rows(pattern))).collect();
        assert_eq!(found, expected);
    }
}

#[test]
fn recorded_cases_of_bytes() {
    for (inputs, expected) in edge_cases("locate_bytes") {
        let sandbox = Sandbox::new();
        for (number, hex) in strings(&inputs["docs_hex"]).enumerate() {
            let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
            let bytes: Vec<u8> = (0..hex.len()).step_by(2).map(byte).collect();
            sandbox.write(&format!("docs/{number}"), bytes);
        }
        sandbox.write("patterns", strings(&inputs["patterns_hex"]).collect::<Vec<_>>().join("\n"));
        for format in ["bytes", "auto"] {
            let rows = sandbox.json(&format!("find --hex -f patterns --format {format} docs"));
            let of = |hex: &str| {
                rows.iter().filter(|row| row["pattern"] == hex).cloned().collect::<Vec<_>>()
            };
            let found: Value =
                strings(&inputs["patterns_hex"]).map(|hex| places(&of(hex))).collect();
            assert_eq!(found, expected);
        }
    }
}

#[test]
fn few_and_many_places_come_in_order() {
    let lines = [dna(3000, 1), String::new(), dna(2000, 2), String::new()];
    let sandbox = Sandbox::with("a", lines.join("\n"));
    for pattern in ["A", "ACG", "ACGTA"] {
        let expected = lines.iter().enumerate().flat_map(|(doc, line)| {
            let offsets = (0..line.len()).filter(|&offset| line[offset..].starts_with(pattern));
            offsets.map(move |offset| json!([doc, offset]))
        });
        let all = places(&sandbox.json(&format!("find {pattern} a --format lines")));
        assert_eq!(all, expected.clone().collect::<Value>());
        let first =
            places(&sandbox.json(&format!("find {pattern} a --format lines --max-count 2")));
        assert_eq!(first, expected.take(2).collect::<Value>());
    }
}

#[test]
fn mismatches_are_allowed_and_counted() {
    let sandbox = Sandbox::with("a", "cat cot dog");
    assert_eq!(sandbox.column("find cot a --mismatches 1", "offset"), json!([0, 4]));
    assert_eq!(sandbox.column("find cot a --mismatches 2", "mismatches"), json!([1, 0, 2]));
    let unknown_word = ["find", "cat emu dog", "a", "--mismatches=1", "--format=words", "--json"];
    assert_eq!(sandbox.run_args(&unknown_word).json()[0]["mismatches"], 1);
}

#[test]
fn a_file_of_patterns_is_read_as_text() {
    let sandbox = Sandbox::with("a", "-n café");
    sandbox.write("utf8", "\u{feff}é\r\n-n\r\n").write("latin1", b"\xe9\n-n");
    assert_eq!(sandbox.column("count -f utf8 a", "pattern"), json!(["é", "-n"]));
    assert_eq!(sandbox.column("count -e -n -f utf8 a", "count"), json!([1, 1, 1]));
    sandbox.write("a", b"-n caf\xe9");
    assert_eq!(
        sandbox.column("count -f utf8 -f latin1 --encoding latin1 a", "count"),
        json!([1, 1, 1, 1])
    );
    assert_eq!(sandbox.pipe("count -f - a", b"caf\n").success(), "caf\t1\n");
}

#[test]
fn bad_patterns_are_errors() {
    let sandbox = Sandbox::with("a", "banana");
    sandbox.write("patterns", "a\n\nb\n");
    sandbox.run_args(&["count", "", "a"]).assert_error(&["empty"]);
    sandbox.run_args(&["complete", "", "a"]).assert_error(&["empty"]);
    sandbox.run_args(&["find", " ", "a", "--format", "words"]).assert_error(&["empty"]);
    sandbox.run("count -f patterns a").assert_error(&["patterns: line 2", "empty"]);
    sandbox.run("count --hex 616 a").assert_error(&["616", "hex"]);
    sandbox.run("count --hex 6g a").assert_error(&["6g", "hex"]);
    sandbox.run("count a").assert_error(&["SOURCE"]);
    sandbox.run("count -f - -").assert_error(&["only once"]);
}

#[test]
fn stats_add_up() {
    let sandbox = Sandbox::with("a", "mississippi");
    let stats = &sandbox.json("stats a")[0];
    assert_eq!([&stats["symbols"], &stats["documents"], &stats["internal_nodes"]], [11, 1, 7]);
    let parts = stats["parts"].as_object().unwrap().values();
    assert_eq!(stats["index_bytes"], parts.map(|bytes| bytes.as_u64().unwrap()).sum::<u64>());
    // 12 steps of 4 log 12 + 3 log 4 + 2 bits.
    assert_eq!(stats["paper_bound_bytes"], 34);
    assert!(sandbox.run("stats a").success().contains("paper's bound"));
}

#[test]
fn completion_goes_to_the_end_of_a_word_or_by_a_length() {
    let sandbox = Sandbox::with("a", "the cat, the cow and the cat, the cañon");
    assert_eq!(sandbox.run("complete c a").success(), "2\tcat\n1\tcañon\n1\tcow\n");
    assert_eq!(sandbox.column("complete ca a --length 1", "continuation"), json!(["t", "ñ"]));
    assert_eq!(
        sandbox.column("complete the a --format words --top 1", "text"),
        json!(["the cat,"])
    );
    sandbox.write("b", ">x\nacgacgact\n");
    assert_eq!(sandbox.run("complete ac b --length 1").success(), "2\tACG\n1\tACT\n");
}
