//! Indexes of format version 2 that hold more than a tree. They are never written anew.

use std::{fs, path::Path};

use crate::support::Sandbox;

/// Each index, the flags that it was built with from `a` and `b`, and a pattern. From the folder,
/// `a:2` was then removed.
const INDEXES: [[&str; 3]; 4] = [
    ["folded.mcc", "--ignore-case", "STRASSE"],
    [
        "records.mcc",
        "--format jsonl --words --ignore-punctuation --id-field id --stride 2",
        "river",
    ],
    ["tokens.mcc", "--format u16 --separator 8202 --compact --leaf-counts", "8827"],
    ["folder", "--format lines --ignore-case --shards --shard-length 32 --stride 3", "straße"],
];

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        fs::copy(from, to).unwrap();
        return;
    }
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}

#[test]
fn each_opens_verifies_answers_and_takes_an_add() {
    let sandbox = Sandbox::new();
    copy(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("../mccreight-harness/golden/v2/index"),
        &sandbox.path(""),
    );
    for [index, flags, pattern] in INDEXES {
        sandbox.run(&format!("build a b -o fresh-{index} {flags}")).success();
        if index == "folder" {
            sandbox.run("remove fresh-folder a:2").success();
        }
        for _ in ["as it is", "with more"] {
            sandbox.run(&format!("verify {index}")).success();
            for query in [&format!("find {pattern} --context 999 --json"), "dedup --min-length 2"] {
                let [frozen, fresh] =
                    ["", "fresh-"].map(|it| sandbox.run(&format!("{query} {it}{index}")));
                assert!(!frozen.success().is_empty() && frozen == fresh, "{frozen:?} {fresh:?}");
            }
            for prefix in ["", "fresh-"] {
                sandbox.run(&format!("add {prefix}{index} b")).success();
            }
        }
    }
}
