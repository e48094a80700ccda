//! `mccreight clones`.

use serde_json::{Value, json};

use crate::support::Sandbox;

const SUM: &str = "\
fn sum(items: &[u32]) -> u32 {
    let mut total = 0;
    for item in items { total += item; }
    total
}
";

const RENAMED: &str = "\
// The same, in other words.
fn add(values: &[u64]) -> u64 { let mut acc = 0; /* so far */
    for v in values {
        acc += v;
    }

    acc }
";

fn place(name: &str, first_line: usize, last_line: usize) -> Value {
    json!({"name": name, "first_line": first_line, "last_line": last_line})
}

#[test]
fn a_renamed_copy_is_found_whatever_its_comments_and_layout() {
    let sandbox = Sandbox::with("a.rs", SUM);
    sandbox.write("b.rs", RENAMED);
    let places = [place("a.rs", 1, 5), place("b.rs", 2, 7)];
    let expected = [json!({"tokens": 31, "count": 2, "occurrences": places})];
    assert_eq!(sandbox.json("clones a.rs b.rs --min-tokens 31"), expected);
    assert_eq!(
        sandbox.run("clones a.rs b.rs --min-tokens 20").stdout,
        "31\t2\ta.rs:1:5 b.rs:2:7\n"
    );
    assert_eq!(sandbox.run("clones a.rs b.rs --min-tokens 32").success(), "");
}

#[test]
fn an_inconsistent_renaming_or_another_keyword_is_no_copy() {
    for (old, new) in [("acc += v", "v += acc"), ("values", "acc"), ("for", "if"), ("+=", "-=")] {
        let sandbox = Sandbox::with("a.rs", SUM);
        sandbox.write("b.rs", RENAMED.replace(old, new));
        assert_eq!(sandbox.run("clones . --min-tokens 28").success(), "", "{new}");
    }
}

#[test]
fn each_language_has_its_own_comments_and_keywords() {
    let sandbox = Sandbox::with("a.py", "def f(a, b):\n    '''Halves.'''\n    return a // b\n");
    sandbox.write("b.py", "def g(fn, int):  # it's the same\n    return fn // int\n");
    sandbox.write("c.c", "int f(int a) { return a; } // a\n");
    sandbox.write("d.h", "/* x */\nint def(int fn)\n{ return fn; }");
    let expected = "12\t2\ta.py:1:3 b.py:1:2\n11\t2\tc.c:1:1 d.h:2:3\n";
    assert_eq!(sandbox.run("clones a.py b.py c.c d.h --min-tokens 8").success(), expected);
    assert_eq!(sandbox.column("clones . --min-tokens 8 --language c", "tokens"), json!([11]));
}

#[test]
fn a_file_as_editors_save_it_gives_the_same_result() {
    let utf16 = RENAMED.encode_utf16().flat_map(u16::to_le_bytes);
    let variants = [
        format!("\u{feff}{}", RENAMED.replace('\n', "\r\n")).into_bytes(),
        RENAMED.replace('\n', "\r").replace("    ", "\t").trim_end().into(),
        [0xff, 0xfe].into_iter().chain(utf16).collect(),
        [b"/* caf\xe9 */", RENAMED.as_bytes()].concat(),
    ];
    for variant in variants {
        let run = Sandbox::with("a.rs", SUM)
            .write("b.rs", variant)
            .run("clones a.rs b.rs --min-tokens 9");
        assert_eq!(run.success(), "31\t2\ta.rs:1:5 b.rs:2:7\n");
    }
}

#[test]
fn a_directory_gives_its_source_files_once_each() {
    let sandbox = Sandbox::with("src/a.rs", SUM);
    sandbox.write("src/notes.txt", SUM).write("docs/a.md", SUM);
    let run = sandbox.run("clones src ./src/a.rs docs --min-tokens 9");
    assert_eq!(run.success(), "");
    assert!(run.stderr.contains("docs: there are no source files"), "{run:?}");
}

#[test]
fn a_file_without_an_extension_takes_the_language_it_is_given() {
    let sandbox = Sandbox::with("a.rs", SUM);
    let run = sandbox.pipe("clones a.rs - --min-tokens 31 --language rust", RENAMED.as_bytes());
    assert_eq!((run.success(), &*run.stderr), ("31\t2\ta.rs:1:5 -:2:7\n", ""));
    assert!(sandbox.pipe("clones -", RENAMED.as_bytes()).stderr.contains("--language"));
}

#[test]
fn only_the_longest_twenty_are_printed_unless_asked() {
    let line = |n: usize| (0..10 + n).map(|at| format!("{} ", 100 * n + at)).collect::<String>();
    let sandbox = Sandbox::with("a.c", (0..25).map(line).collect::<Vec<_>>().join(";\n"));
    sandbox.write("b.c", (0..25).map(line).collect::<Vec<_>>().join(",\n"));
    let run = sandbox.run("clones . --min-tokens 10 --json");
    let lens: Vec<_> = run.json().iter().map(|row| row["tokens"].clone()).collect();
    assert_eq!(lens, Vec::from_iter((15..35).rev()));
    assert!(run.stderr.contains("more results"));
    assert_eq!(sandbox.json("clones . --min-tokens 10 --top 0").len(), 25);
}

#[test]
fn a_long_table_is_no_copy_of_itself() {
    let sandbox = Sandbox::with("a.c", format!("int t[] = {{{}}};", "0, ".repeat(50_000)));
    assert_eq!(sandbox.run("clones a.c --top 0").success(), "");
}

#[test]
fn no_string_or_comment_hides_the_code_after_it() {
    let code = |name: &str| format!("\n{name}({name} + 1, {name} * 2, {name} - 3)\n");
    for (extension, awkward) in [
        ("ts", "s.replace(/[/`]/g, '');"),
        ("mts", "`src/${deep ? `lib/*` : 'x'}.js`;"),
        ("jsx", "f(<p>Matches docs/* only</p>);"),
        ("cs", "@$\"copy {d}\n  from data/* now\";"),
        ("cs", "\"\"\"\"\n  open with \"\"\" here\n  \"\"\"\";"),
        ("py", "s = f\"{d[\"'''\"]} and {f\"{x}\"}\""),
        ("kt", "/* /* */ \" */ val s = \"${m[\"/*\"]}\""),
        ("c", "// see dir\\\n   a/* b"),
    ] {
        let sandbox = Sandbox::with(&format!("a.{extension}"), awkward.to_owned() + &code("x"));
        let run =
            sandbox.write(&format!("b.{extension}"), code("y")).run("clones . --min-tokens 14");
        let line = awkward.lines().count() + 1;
        let expected = format!("14\t2\t./a.{extension}:{line}:{line} ./b.{extension}:2:2\n");
        assert_eq!((run.success(), &*run.stderr), (&*expected, ""));
    }
}

#[test]
fn a_comment_that_is_left_open_is_warned_of() {
    let run = Sandbox::with("a.rs", format!("\n/* /* */\n{SUM}")).run("clones a.rs");
    assert!(run.success().is_empty() && run.stderr.contains("warning: a.rs: line 2"), "{run:?}");
}

#[test]
fn lists_of_imports_are_no_copies() {
    let imports = |from: &str| String::from_iter((0..20).map(|n| format!("import {from}.C{n};\n")));
    let sandbox = Sandbox::with("A.java", imports("java.util") + "class A {}");
    sandbox.write("B.java", imports("org.shop") + "enum B { X }");
    assert_eq!(sandbox.run("clones . --min-tokens 5").success(), "");
}

#[test]
fn what_is_left_out_of_a_directory_is_named() {
    let sandbox = Sandbox::with("d/a.rs", SUM);
    sandbox.write("d/A.rb", SUM).write("d/B.rb", SUM).write("d/Makefile", "all:");
    sandbox.write("d/film.ts", b"G@\0\x10\xff").write("d/cut.rs", b"\xff\xfea\0\0\xd8");
    sandbox.run("clones d").assert_error(&["cut.rs"]);
    let run = sandbox.run("clones d --skip-unreadable --min-tokens 9");
    assert_eq!(run.success(), "");
    for part in ["2 *.rb, 1 without extension", "film.ts: left out", "cut.rs: left out"] {
        assert!(run.stderr.contains(part), "{run:?}");
    }
}

#[test]
fn files_can_be_excluded_by_glob_or_as_git_does() {
    let sandbox = Sandbox::with("a.rs", SUM);
    sandbox.write("vendor/b.rs", RENAMED).write(".gitignore", "vendor/\n");
    let run = sandbox.run("clones . --min-tokens 31");
    assert!(!run.success().is_empty() && run.stderr.contains("--gitignore"), "{run:?}");
    for flag in ["--gitignore", "--exclude vendor", "--exclude b.*"] {
        assert_eq!(sandbox.run(&format!("clones . --min-tokens 31 {flag}")).success(), "");
    }
}

#[test]
fn errors_name_their_cause() {
    let sandbox = Sandbox::with("a.rs", SUM);
    sandbox.run("clones a.rs gone.rs").assert_error(&["gone.rs"]);
    sandbox.run("clones a.rs --min-tokens 0").assert_error(&["--min-tokens"]);
    sandbox.run("clones a.rs --max-memory 1M").assert_error(&["estimated", "--max-memory"]);
}
