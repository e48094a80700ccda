//! Folders of shards, strides, several indexes as one, and removing documents.

use std::fs;

use serde_json::json;

use crate::support::{Sandbox, dna};

fn genomes() -> Sandbox {
    let shared = dna(90, 1);
    let sandbox = Sandbox::with(
        "a.fa",
        format!(">one\n{}{shared}\n>empty\n>two\n{}\n", dna(200, 2), dna(70, 3)),
    );
    sandbox.write("b.fa", format!(">three\n{shared}NN{}\n", dna(100, 2)));
    sandbox
}

fn shard_files(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let names = fs::read_dir(sandbox.path(folder)).unwrap().map(|it| it.unwrap().file_name());
    let names = names.map(|name| format!("{folder}/{}", name.display()));
    let mut shards = Vec::from_iter(names.filter(|name| name.ends_with(".mcc")));
    shards.sort();
    shards
}

#[test]
fn every_form_of_an_index_prints_the_same() {
    let sandbox = genomes();
    let forms = [
        "--stride 3",
        "--compact",
        "--shards --shard-length 40 --threads 2",
        "--shards --shard-length 99 --stride 8 --compact --leaf-counts",
    ];
    for (number, form) in forms.iter().enumerate() {
        sandbox.run(&format!("build a.fa b.fa -o form{number} {form}")).success();
        sandbox.run(&format!("verify form{number}")).success();
    }
    sandbox.run("build a.fa -o a --stride 2").success();
    sandbox.run("build b.fa -o b --shards --shard-length 50").success();
    sandbox.run("build a b -o joined").success();
    let long = format!("find {} --context 3", dna(90, 1));
    let queries = [
        "count -e A -e ACG -k 1",
        "find ACN --iupac --both-strands --bed",
        &long,
        "complete AC --top 0",
        "dedup --min-length 20",
        "overlap --min-length 20",
        "overlap b.fa --min-length 9 --in",
    ];
    for query in queries {
        let files = if query.ends_with("--in") { "a.fa --in b.fa" } else { "a.fa b.fa" };
        let expected = sandbox.run(&format!("{query} {files}"));
        assert_ne!(expected.success(), "", "{query}");
        for source in ["form0", "form1", "form2", "form3", "joined", &files.replace(".fa", "")] {
            assert_eq!(sandbox.run(&format!("{query} {source}")), expected, "{query} {source}");
        }
    }
    let stats = &sandbox.json("stats form3")[0];
    assert_eq!(
        [&stats["stride"], &stats["documents"], &stats["alphabet"], &stats["format_version"]],
        [8, 4, 5, 2]
    );
    assert_eq!(stats["shards"], shard_files(&sandbox, "form3").len());
}

#[test]
fn what_needs_every_suffix_in_one_tree_says_what_to_build() {
    let sandbox = genomes();
    sandbox.run("build a.fa -o sparse --stride 4").success();
    sandbox.run("build a.fa -o folder --shards --shard-length 50").success();
    for command in ["repeats", "common", "dot"] {
        sandbox.run(&format!("{command} sparse")).assert_error(&["--stride 1"]);
        sandbox.run(&format!("{command} folder")).assert_error(&["without --shards"]);
    }
    sandbox.run("build sparse --stride 1 -o full").success();
    assert_eq!(sandbox.run("repeats full"), sandbox.run("repeats a.fa"));
    sandbox.run("build a.fa -o x --stride 65").assert_error(&["--stride"]);
}

#[test]
fn a_refusal_names_a_stride_that_fits_and_shards_fit_too() {
    let sandbox = Sandbox::with("a", dna(3_000_000, 1));
    let refused = sandbox.run("build a -o index --max-memory 20M");
    refused.assert_error(&["would fit"]);
    let stride = refused.stderr.split("--stride ").nth(1).unwrap().split(' ').next().unwrap();
    sandbox.run(&format!("build a -o index --max-memory 20M --stride {stride}")).success();
    sandbox
        .pipe("build - -o folder --max-memory 20M --shards", dna(3_000_000, 1).as_bytes())
        .success();
    assert!(shard_files(&sandbox, "folder").len() > 1);
    assert_eq!(sandbox.run("count ACGTAC folder"), sandbox.run("count ACGTAC index"));
}

#[test]
fn documents_are_replaced_and_removed_in_a_file_and_in_a_folder() {
    for form in ["", "--shards --shard-length 6"] {
        let sandbox = Sandbox::with("a", "x one\nx two\nx three\n");
        sandbox
            .write("b", "x four\n")
            .run(&format!("build a b -o index --format lines --words {form}"))
            .success();
        let names = || sandbox.column("find x index", "name");
        sandbox.run("remove index a:2").success();
        assert_eq!(names(), json!(["a:1", "a:3", "b:1"]));
        sandbox.run("remove index b a:2").assert_error(&["index: ", "'a:2'"]);
        assert!(sandbox.run("add index b").stderr.contains("--replace"));
        assert_eq!(names(), json!(["a:1", "a:3", "b:1", "b:1"]));
        let replaced = sandbox.write("b", "y\nfive x\n").run("add index b --replace");
        assert_eq!((replaced.success(), &*replaced.stderr), ("", ""));
        assert_eq!(
            sandbox.run("find x index").success(),
            "x\t0\ta:1\t0\nx\t1\ta:3\t0\nx\t3\tb:2\t1\n"
        );
        sandbox.run("remove index a b").success();
        assert_eq!(sandbox.run("count x index").success(), "x\t0\n");
        sandbox.run("add index a").success();
        assert_eq!(sandbox.run("verify index").status + sandbox.run("find three index").status, 0);
    }
}

#[test]
fn a_missing_swapped_or_damaged_shard_is_named() {
    let sandbox = genomes();
    sandbox.run("build a.fa -o d --shards --shard-length 100").success();
    let shards = shard_files(&sandbox, "d");
    let (name, own) = (&*shards[0], fs::read(sandbox.path(&shards[0])).unwrap());
    fs::remove_file(sandbox.path(name)).unwrap();
    sandbox.run("count A d").assert_error(&[name]);
    for other in &shards[1..] {
        sandbox
            .write(name, fs::read(sandbox.path(other)).unwrap())
            .run("count A d")
            .assert_error(&[name]);
    }
    let mut flipped = own.clone();
    flipped[own.len() / 2] ^= 1;
    sandbox.write(name, flipped);
    for line in ["verify d", "dedup d --min-length 9", "build d -o copy"] {
        sandbox.run(line).assert_error(&[name]);
    }
    sandbox.write(name, own).run("verify d").success();
}

#[test]
fn a_manifest_is_checked_and_names_nothing_outside() {
    let sandbox = genomes();
    sandbox.run("build a.fa -o d --shards").success();
    let manifest = fs::read_to_string(sandbox.path("d/manifest.mccreight")).unwrap();
    let id = &shard_files(&sandbox, "d")[0]["d/shard-".len()..][..32];
    let body = &manifest[..manifest.len() - 9];
    let forge = |body: String| format!("{body}{:08x}\n", crc32fast::hash(body.as_bytes()));
    let faults = [
        forge(body.replace(id, "../../a.fa")),
        forge(body.replace("\"removed\":[]", "\"removed\":[[0,9]]")),
        manifest.replace("\"documents\":3", "\"documents\":2"),
        body.into(),
    ];
    for fault in faults {
        sandbox.write("d/manifest.mccreight", fault).run("count A d").assert_error(&["manifest"]);
    }
    sandbox.write("d/manifest.mccreight", forge(body.replace("shards 2", "shards 99")));
    sandbox.run("count A d").assert_error(&["newer"]);
    sandbox
        .write("d/manifest.mccreight", manifest.replace('\n', "\r\n"))
        .run("count A d")
        .success();
}

#[test]
fn only_files_that_the_index_wrote_are_cleaned_up() {
    let sandbox = genomes();
    sandbox.write("d/notes", "mine").write("d/shard-1.mcc", "mine too");
    sandbox.run("build d -o d --shards").assert_error(&["holds the input"]);
    sandbox.run("build b.fa -o a.fa --shards").assert_error(&["directory"]);
    for input in ["a.fa", "b.fa"] {
        sandbox.run(&format!("build {input} -o d --shards")).success();
        assert_eq!(shard_files(&sandbox, "d").len(), 2);
    }
    assert_eq!(fs::read(sandbox.path("d/notes")).unwrap(), b"mine");
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_index() {
    let sandbox = genomes();
    sandbox.write("big.fa", format!(">big\n{}\n", dna(9000, 5)));
    for form in ["-o file", "-o folder --shards --shard-length 4000"] {
        let index = form.split(' ').nth(1).unwrap();
        sandbox.run(&format!("build a.fa {form}")).success();
        let before = sandbox.run(&format!("find ACG {index}"));
        // The limit is in blocks of 512 bytes. Without the trap, passing it kills the program.
        for (trap, blocks) in [("trap '' XFSZ;", 0), ("trap '' XFSZ;", 8), ("", 1), ("", 8)] {
            for line in [format!("add {index} big.fa"), format!("build big.fa {form}")] {
                let script = format!(
                    "{trap} ulimit -c 0; ulimit -f {blocks}; exec '{}' {line}",
                    env!("CARGO_BIN_EXE_mccreight")
                );
                let run = std::process::Command::new("sh")
                    .args(["-c", &script])
                    .current_dir(sandbox.path(""))
                    .output();
                assert!(!run.unwrap().status.success(), "{script}");
                assert_eq!(sandbox.run(&format!("find ACG {index}")), before);
            }
        }
    }
}
