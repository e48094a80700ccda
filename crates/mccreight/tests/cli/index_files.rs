//! `build`, `add`, `verify`, and an index as the source of the other commands.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};

use mccreight::SuffixTree;
use serde_json::json;

use crate::support::{Run, Sandbox, dna};

const FORMATS: [&str; 6] = ["auto", "bytes", "text", "lines", "words", "fasta"];
const QUERIES: [&str; 7] =
    ["count AC", "find AC", "find AC -k 1", "complete AC", "repeats", "common --min-docs 2", "dot"];

/// Two files that can be read in every format.
fn two_files() -> Sandbox {
    let sandbox = Sandbox::with("a", ">one é\nAC GT ac\nAC GT\n>two\nAC TT\n");
    sandbox.write("b", ">three è\nNN AC GT\n\nTT");
    sandbox
}

fn read(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    fs::read(sandbox.path(name)).unwrap()
}

#[test]
fn an_index_built_at_once_or_added_to_answers_as_its_files_do() {
    let sandbox = two_files();
    for format in FORMATS {
        assert_eq!(sandbox.run(&format!("build a b -o whole --format {format}")).success(), "");
        sandbox.run(&format!("build a -o grown --format {format}")).success();
        sandbox.run("add grown b").success();
        for index in ["whole", "grown"] {
            assert_eq!(sandbox.run(&format!("verify {index}")).success(), format!("{index}\tok\n"));
        }
        for query in QUERIES {
            let expected = sandbox.run(&format!("{query} a b --format {format}"));
            assert_ne!(expected.success(), "", "{query} {format}");
            assert_eq!(sandbox.run(&format!("{query} whole")), expected);
            assert_eq!(sandbox.run(&format!("{query} grown --format {format}")), expected);
        }
    }
}

#[test]
fn an_index_goes_through_a_pipe() {
    let sandbox = two_files();
    sandbox.run("build a -o index").success();
    let index = sandbox.command(&["build", "a", "-o", "-"]).output().unwrap().stdout;
    assert_eq!(index, read(&sandbox, "index"));
    assert_eq!(sandbox.pipe("find AC -", &index), sandbox.run("find AC a"));
    assert_eq!(sandbox.pipe("verify -", &index).success(), "-\tok\n");
    sandbox.pipe("find AC - --max-memory 100", &index).assert_error(&["--max-memory"]);
    sandbox.pipe("find AC -", &index[..100]).assert_error(&["truncated"]);
}

#[test]
fn threads_do_not_change_the_file() {
    let sandbox = Sandbox::with("a", dna(60_000, 1));
    sandbox.run("build a -o one").success();
    sandbox.run("build a -o two --threads 2").success();
    assert!(read(&sandbox, "one") == read(&sandbox, "two"));
}

#[test]
fn a_search_only_index_is_smaller_and_takes_no_more_documents() {
    let sandbox = Sandbox::with("a", dna(5000, 1));
    sandbox.run("build a -o full").success();
    for source in ["a", "full"] {
        sandbox.run(&format!("build {source} -o small --search-only")).success();
        assert!(read(&sandbox, "small").len() < read(&sandbox, "full").len());
        for query in ["find ACG", "repeats", "complete AC"] {
            assert_eq!(sandbox.run(&format!("{query} small")), sandbox.run(&format!("{query} a")));
        }
        sandbox.run("add small a").assert_error(&["small: ", "--search-only"]);
    }
    sandbox.run("build small -o copy").success();
    assert_eq!(read(&sandbox, "copy"), read(&sandbox, "small"));
}

#[test]
fn side_tables_are_stored_and_outlive_an_add() {
    let sandbox = two_files();
    let tables = |name: &str| {
        sandbox.run(&format!("verify {name}")).success();
        let tree = SuffixTree::<u8>::read_from(&read(&sandbox, name)[..]).unwrap();
        (tree.has_leaf_counts(), tree.has_ancestors())
    };
    sandbox.run("build a -o counts --leaf-counts").success();
    sandbox.run("add counts b").success();
    assert_eq!(tables("counts"), (true, false));
    sandbox.run("build counts -o both --ancestors").success();
    assert_eq!(tables("both"), (true, true));
    assert_eq!(sandbox.run("count -e AC -e T both"), sandbox.run("count -e AC -e T a b"));
}

#[test]
fn an_index_keeps_its_format_and_stands_alone() {
    let sandbox = two_files();
    sandbox.write("notes", "ACGT is DNA").run("build a -o index").success();
    sandbox.run("count AC index --format words").assert_error(&["index: ", "fasta", "words"]);
    sandbox.run("add index b --format text").assert_error(&["index: ", "fasta", "text"]);
    sandbox.run("count AC a index").assert_error(&["index: ", "only SOURCE"]);
    sandbox.run("add index notes").assert_error(&["notes: ", "fasta"]);
    sandbox.run("add a b").assert_error(&["a: not a mccreight index"]);
    sandbox.run("verify a").assert_error(&["a: not a mccreight index"]);

    sandbox.run("build notes -o text").success();
    sandbox.run("add text a").assert_error(&["a: ", "--format"]);
    sandbox.run("add text a --format text").success();
    assert_eq!(sandbox.column("find >two text", "name"), json!(["a"]));
}

#[test]
fn an_output_that_is_an_input_is_refused_under_any_name() {
    let sandbox = Sandbox::with("d/a", "text");
    fs::hard_link(sandbox.path("d/a"), sandbox.path("hard")).unwrap();
    for line in ["build d/a -o d/a", "build d -o d/../d/a", "build d/a -o hard"] {
        sandbox.run(line).assert_error(&["also the input"]);
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("d/a", sandbox.path("soft")).unwrap();
        sandbox.run("build d/a -o soft").assert_error(&["also the input"]);
    }
    let mut redirected = sandbox.command(&["build", "-", "-o", "d/a"]);
    redirected.stdin(File::open(sandbox.path("d/a")).unwrap());
    Run::of(redirected, b"").assert_error(&["also the input"]);
    assert_eq!(read(&sandbox, "d/a"), b"text");

    sandbox.run("build d -o d/index").success();
    sandbox.run("add d/index d/index").assert_error(&["also the input"]);
    for line in ["add d/index d", "build d -o d/index"] {
        sandbox.run(line).success();
        assert_eq!(sandbox.run("count text d").success(), "text\t1\n");
    }
}

#[test]
fn a_failure_leaves_the_old_index_and_nothing_else() {
    let sandbox = two_files();
    sandbox.write("broken", "@read\nACGT\n+\nI").run("build a -o index").success();
    let before = read(&sandbox, "index");
    for verb in ["add index", "build -o index"] {
        sandbox.run(&format!("{verb} b broken")).assert_error(&["broken: line 1"]);
        sandbox.run(&format!("{verb} b missing")).assert_error(&["missing: "]);
        sandbox.run(&format!("{verb} b --max-memory 1M")).assert_error(&["estimated"]);
    }
    assert_eq!(read(&sandbox, "index"), before);
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 4);
}

#[test]
fn an_unwritable_index_is_an_error_before_the_work() {
    let sandbox = Sandbox::with("d/broken", "@read\nACGT\n+\nI");
    let missing = fs::metadata(sandbox.path("nowhere")).unwrap_err().to_string();
    sandbox
        .run("build d -o nowhere/index")
        .assert_error(&["nowhere/index: cannot write", &missing]);
    sandbox.run("build d -o d").assert_error(&["d: ", "directory"]);
    #[cfg(target_os = "linux")]
    sandbox.pipe("build - -o /dev/full", b"text").assert_error(&["/dev/full: ", "space"]);
}

#[test]
fn every_writer_waits_for_the_lock_and_an_add_keeps_what_it_then_finds() {
    let sandbox = two_files();
    sandbox.write("c", ">four\nAC");
    for (line, expected) in
        [("add index c", "a b c"), ("build c -o index", "c"), ("remove index three", "a")]
    {
        sandbox.run("build a -o index").success();
        sandbox.run("build a b -o next").success();
        let other = File::open(sandbox.path("index")).unwrap();
        other.lock().unwrap();
        let mut writer = sandbox.command(&Vec::from_iter(line.split(' '))).spawn().unwrap();
        let message =
            BufReader::new(writer.stderr.take().unwrap()).lines().next().unwrap().unwrap();
        assert!(message.contains("waiting"), "{message}");
        fs::rename(sandbox.path("next"), sandbox.path("index")).unwrap();
        other.unlock().unwrap();
        assert!(writer.wait().unwrap().success());
        assert_eq!(sandbox.run("find AC index"), sandbox.run(&format!("find AC {expected}")));
    }
}

#[test]
fn a_file_that_is_no_index_is_kept_under_another_name() {
    let sandbox = two_files();
    for (text, kept) in [("first", "out.txt.bak"), ("second", "out.txt.2.bak")] {
        let run = sandbox.write("out.txt", text).run("build -o out.txt a");
        assert!(run.status == 0 && run.stderr.contains(kept), "{run:?}");
        assert_eq!(read(&sandbox, kept), text.as_bytes());
    }
    for _ in ["an index", "an empty file"] {
        assert_eq!(sandbox.run("build -o out.txt a").stderr, "");
        sandbox.write("out.txt", "");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_redirected_standard_output_is_written_and_not_replaced() {
    let sandbox = two_files();
    let mut log =
        File::options().create(true).append(true).read(true).open(sandbox.path("log")).unwrap();
    let mut command = sandbox.command(&["build", "a", "-o", "/dev/stdout"]);
    command.stdout(log.try_clone().unwrap());
    Run::of(command, b"").success();
    assert!(SuffixTree::<u8>::read_from(&mut log).is_ok());
}

#[test]
fn a_tree_that_a_program_saved_is_an_index_without_names() {
    let sandbox = Sandbox::with("a", "nan");
    SuffixTree::new("banana").unwrap().save(sandbox.path("bytes")).unwrap();
    sandbox.run("add bytes a").success();
    assert_eq!(sandbox.run("find nan bytes").success(), "nan\t0\t\t2\nnan\t1\ta\t0\n");

    SuffixTree::new([7_u16, 8]).unwrap().save(sandbox.path("u16")).unwrap();
    SuffixTree::new([7_u32, 8]).unwrap().save(sandbox.path("u32")).unwrap();
    for index in ["u16", "u32"] {
        sandbox.run(&format!("verify {index}")).success();
        assert_eq!(sandbox.run(&format!("count 7,8 {index}")).success(), "7,8\t1\n");
        sandbox.run(&format!("count x {index}")).assert_error(&[index, "tokens"]);
    }
}

#[test]
fn damage_is_reported_by_whole_walks_and_breaks_no_search() {
    let sandbox = two_files();
    for format in ["lines", "words"] {
        sandbox.run(&format!("build a b -o index --format {format}")).success();
        let sound = read(&sandbox, "index");
        // Sections start every 64 bytes, and their first bytes matter most.
        for at in (64..sound.len()).step_by(64) {
            let mut damaged = sound.clone();
            damaged[at..at + 2].iter_mut().for_each(|byte| *byte = !*byte);
            sandbox.write("bad", damaged);
            for line in ["verify bad", ["repeats bad", "add bad a", "dot bad"][at / 64 % 3]] {
                sandbox.run(line).assert_error(&["bad: "]);
            }
            for query in ["find AC -k 1", "find AC", "complete AC"] {
                let run = sandbox.run(&format!("{query} bad"));
                assert!(run.status <= 2 && !run.stderr.contains("internal error"), "{run:?}");
            }
        }
        sandbox.write("cut", &sound[..sound.len() - 1]);
        sandbox.run("count AC cut").assert_error(&["cut: ", "truncated"]);
    }
}
