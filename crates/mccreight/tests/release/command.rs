//! Every command, flag, JSON key and exit status.

use std::fs::{self, File};
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

/// A folder of small files to run the command in. Standard input is `cat.txt`.
pub struct Shell(TempDir);

impl Shell {
    pub fn new() -> Self {
        let shell = Self(TempDir::new().unwrap());
        shell.write("cat.txt", "the cat sat on the mat\n");
        shell.write("cow.txt", "the cow sat on the cat\n");
        shell.write("ref.fa", ">chr\nTTGACCGTAGCA\n").write("query.fa", ">read\nGACCGATGCTAC\n");
        shell
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    fn run(&self, line: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mccreight"));
        command.args(line.split(' ')).current_dir(self.0.path());
        command.stdin(File::open(self.0.path().join("cat.txt")).unwrap()).output().unwrap()
    }

    #[track_caller]
    pub fn output(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        let output = self.output(&format!("{line} --json"));
        output.lines().map(|row| serde_json::from_str::<Value>(row).unwrap()).collect()
    }

    /// The rows are these, though they may have more keys.
    #[track_caller]
    pub fn assert_json(&self, line: &str, rows: Value) {
        let found = self.json(line);
        assert!(includes(&found, &rows), "{line}: {found} lacks {rows}");
    }

    #[track_caller]
    fn assert_fails(&self, line: &str) {
        let output = self.run(line);
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert!(output.stdout.is_empty() && !output.stderr.is_empty(), "{line}");
    }
}

fn includes(found: &Value, wanted: &Value) -> bool {
    match (found, wanted) {
        (Value::Array(found), Value::Array(wanted)) => {
            found.len() == wanted.len() && found.iter().zip(wanted).all(|(a, b)| includes(a, b))
        }
        (_, Value::Object(wanted)) => {
            wanted.iter().all(|(key, value)| includes(&found[key], value))
        }
        _ => found == wanted,
    }
}

#[test]
fn count_and_find() {
    let shell = Shell::new();
    shell.write("patterns", "cow\n").write("latin1", b"caf\xe9");
    assert_eq!(shell.output("count -e the --pattern dog cat.txt cow.txt"), "the\t4\ndog\t0\n");
    assert_eq!(shell.output("count -f patterns --file patterns cow.txt"), "cow\t1\ncow\t1\n");
    assert_eq!(shell.output("--json count at -"), shell.output("count at cat.txt --json"));
    shell.assert_json("count --hex 6174 cat.txt", json!([{"pattern": "6174", "count": 3}]));
    shell.assert_json("count é latin1 --encoding latin1", json!([{"count": 1}]));

    let cats = "cat\t0\tcat.txt\t4\ncat\t1\tcow.txt\t19\n";
    assert_eq!(shell.output("find cat cat.txt cow.txt"), cats);
    let cow = json!([{"pattern": "cow", "doc": 1, "name": "cow.txt", "offset": 4}]);
    for patterns in ["-e cow", "--pattern cow", "-f patterns", "--file patterns"] {
        shell.assert_json(&format!("find {patterns} cat.txt cow.txt"), cow.clone());
    }
    for options in ["cot -k 1 -m 1", "--hex 636f74 --mismatches 1 --max-count 1"] {
        let line = format!("find {options} cow.txt");
        shell.assert_json(&line, json!([{"offset": 4, "mismatches": 1}]));
    }
}

#[test]
fn formats() {
    let shell = Shell::new();
    for (format, pattern, name, offset) in [
        ("auto", "gacc", "chr", 2),
        ("fasta", "gacc", "chr", 2),
        ("bytes", "GACC", "ref.fa", 7),
        ("text", "GACC", "ref.fa", 7),
        ("lines", "GACC", "ref.fa:2", 2),
        ("words", "TTGACCGTAGCA", "ref.fa", 1),
    ] {
        let line = format!("find {pattern} ref.fa --format {format}");
        shell.assert_json(&line, json!([{"name": name, "offset": offset}]));
    }
}

#[test]
fn whatever_builds_a_tree_takes_the_same_options() {
    let shell = Shell::new();
    let commands =
        "build -o i,add i,count a,find a,stats,complete t,repeats,common cow.txt,dot".split(',');
    for command in commands {
        let line = format!("{command} cat.txt --format text --encoding utf-8 --threads 2");
        shell.output(&format!("{line} --max-memory 1.5G"));
        shell.assert_fails(&format!("{line} --max-memory 1K"));
    }
}

#[test]
fn complete_repeats_and_common() {
    let shell = Shell::new();
    assert_eq!(shell.output("complete c cat.txt cow.txt"), "2\tcat\n1\tcow\n");
    shell.assert_json(
        "complete sat cat.txt cow.txt --format words --length 2 --top 1",
        json!([{"count": 2, "text": "sat on the", "continuation": "on the"}]),
    );

    let repeats = "12\t2\t0:7 1:7\t sat on the \n7\t2\t0:0 1:15\tthe cat\n";
    assert_eq!(shell.output("repeats cat.txt cow.txt --min-length 7 --top 0"), repeats);
    let places = json!([{"doc": 0, "offset": 0}, {"doc": 0, "offset": 15}]);
    let longest = json!([{"length": 4, "count": 2, "occurrences": places, "text": "the "}]);
    shell.assert_json("repeats cat.txt --longest", longest);
    shell.assert_json("repeats cat.txt --min-count 3 --top 1", json!([{"text": "at"}]));

    assert_eq!(shell.output("common cat.txt cow.txt"), "12\t0 1\t7 7\t sat on the \n");
    shell.assert_json(
        "common cat.txt cow.txt ref.fa --format words --min-docs 2 --min-length 2 --top 1",
        json!([{"length": 3, "docs": [0, 1], "offsets": [2, 2], "text": "sat on the"}]),
    );

    shell.write("gaps.fa", ">a\nNNNNNNGAT\n>b\nGATCNNNNNN\n").write("binary", b"a\xff a\xff");
    for command in ["repeats --longest", "common"] {
        shell.assert_json(&format!("{command} gaps.fa --acgt-only"), json!([{"text": "GAT"}]));
    }
    shell.assert_json(
        "complete a binary --format bytes --length 1",
        json!([{"text": "a\u{fffd}", "text_hex": "61ff", "continuation_hex": "ff"}]),
    );
}

#[test]
fn stats_and_dot() {
    let shell = Shell::new();
    shell.assert_json(
        "stats cat.txt cow.txt",
        json!([{"format": "text", "symbols": 46, "documents": 2, "alphabet": 12, "internal_nodes": 31}]),
    );
    let stats = &shell.json("stats cat.txt")[0];
    let parts = stats["parts"].as_object().unwrap();
    assert_eq!(stats["index_bytes"], parts.values().filter_map(Value::as_u64).sum::<u64>());
    assert!(stats["bytes_per_symbol"].is_number() && stats["paper_bound_bytes"].is_u64());
    for part in ["arcs", "depths", "links", "text", "alphabet", "documents", "jump", "attachments"]
    {
        assert!(parts.contains_key(part), "{part}");
    }

    let (whole, early) = (shell.output("dot cat.txt"), shell.output("dot cat.txt --step 1"));
    assert!(whole.starts_with("digraph") && early.matches("->").count() == 2);
}

#[test]
fn build_add_and_verify() {
    let shell = Shell::new();
    assert_eq!(shell.output("build cat.txt -o pets --format words --leaf-counts --ancestors"), "");
    assert_eq!(shell.output("add pets cow.txt --leaf-counts --ancestors"), "");
    assert_eq!(shell.output("verify pets"), "pets\tok\n");
    shell.assert_json("verify pets", json!([{"name": "pets", "status": "ok"}]));
    shell.assert_json("find cow pets", json!([{"doc": 1, "name": "cow.txt", "offset": 1}]));

    shell.write("piped", shell.run("build pets -o -").stdout);
    shell.output("build pets --output small --search-only");
    shell.output("add pets cow.txt --search-only");
    for (index, count) in [("piped", 4), ("small", 4), ("pets", 6)] {
        shell.assert_json(&format!("count the {index}"), json!([{"count": count}]));
    }
    shell.assert_fails("add small cow.txt");
}

#[test]
fn mummer() {
    let shell = Shell::new();
    let mummer = |flags: &str| shell.output(&format!("mummer {flags} -l 5 ref.fa query.fa"));
    let forward = "> read\n       3         1         5\n";
    for mode in ["mum", "mumreference", "mumcand", "maxmatch"] {
        assert_eq!([mummer(&format!("-{mode}")), mummer(&format!("--{mode}"))], [forward; 2]);
    }
    let both = format!("{forward}> read Reverse\n       7        12         6\n");
    assert_eq!(mummer("-n -b -c --threads 2 --max-memory 1G"), both);
    let reverse = "> read Reverse  Len = 12\n  chr         7         1         6\ngtagca\n";
    assert_eq!(mummer("-r -s -F -L"), reverse);
    shell.output("build ref.fa -o ref");
    shell.assert_json(
        "mummer -b -s -l 5 ref query.fa",
        json!([
            {"query": "read", "strand": "+", "doc": 0, "name": "chr", "offset": 2, "query_offset": 0},
            {"strand": "-", "offset": 6, "length": 6, "text": "GTAGCA"},
        ]),
    );
}

#[test]
fn clones_and_grid() {
    let shell = Shell::new();
    shell.write("a.py", "x = f(a, b)\ny = g(c, d)\n").write("board", "ab\nba\n").write("b", "b");
    let place = |line: u32| json!({"name": "a.py", "first_line": line, "last_line": line});
    shell.assert_json(
        "clones . --min-tokens 8 --top 1 --encoding utf-8 --max-memory 1G",
        json!([{"tokens": 8, "count": 2}]),
    );
    shell.assert_json("clones a.py --min-tokens 8", json!([{"occurrences": [place(1), place(2)]}]));
    for language in "c cpp c++ csharp go java javascript typescript python rust".split(' ') {
        let line = format!("clones a.py --min-tokens 8 --language {language}");
        assert_eq!(shell.output(&line), "8\t2\ta.py:1:1 a.py:2:2\n");
    }

    assert_eq!(shell.output("grid b board --encoding utf-8 --max-memory 1G"), "0\t1\n1\t0\n");
    shell.assert_json("grid b board", json!([{"row": 0, "column": 1}, {"row": 1, "column": 0}]));
    assert_eq!(shell.output("grid board b"), "");
}

#[test]
fn help_and_exit_statuses() {
    let shell = Shell::new();
    for line in ["-h", "--help", "help", "help find", "find -h", "mummer --help", "-V", "--version"]
    {
        assert!(shell.output(line).contains("mccreight"), "{line}");
    }
    for name in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(shell.output(&format!("completions {name}")).contains("mccreight"), "{name}");
    }
    assert_eq!(shell.run("find dog cat.txt").status.code(), Some(1));
    for line in ["count a missing", "verify cat.txt", "build cat.txt -o cat.txt", "no-such-command"]
    {
        shell.assert_fails(line);
    }
}
