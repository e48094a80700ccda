//! `dedup`, `overlap`, token ids, folding, lines and context.

use std::fs;

use serde_json::json;

use crate::support::Sandbox;

const CORPUS: &str = "{\"id\": 7, \"text\": \"caf\\u00e9 au lait, s'il vous pla\u{ee}t\", \"n\": 1.50}\r\n\n\
                      {\"text\": \"un caf\u{e9} au lait, merci\", \"id\": \"b\"}\n\
                      {\"id\": \"c\", \"text\": \"caf\u{e9} au lait, \"}\n";

fn read(sandbox: &Sandbox, name: &str) -> String {
    fs::read_to_string(sandbox.path(name)).unwrap()
}

#[test]
fn dedup_lists_ranges_and_writes_the_rest_back() {
    let sandbox = Sandbox::with("c.jsonl", CORPUS);
    let run = sandbox
        .run("dedup c.jsonl --format jsonl --min-length 10 --json -o out.jsonl --drop-empty");
    let first = json!({"doc": 1, "name": "c.jsonl:3", "offset": 3, "length": 15, "char_offset": 3, "char_length": 14});
    assert_eq!((&run.json()[0], run.json().len()), (&first, 2));
    assert!(
        run.stderr.contains("removed: 30 of 69 symbols") && run.stderr.contains("dropped: 1"),
        "{run:?}"
    );
    let expected = CORPUS.lines().next().unwrap().to_owned()
        + "\r\n\n{\"text\": \"un merci\", \"id\": \"b\"}\n";
    assert_eq!(read(&sandbox, "out.jsonl"), expected);

    let flags = "--format jsonl --min-length 10 --drop-empty -o -";
    assert_eq!(sandbox.pipe(&format!("dedup - {flags}"), CORPUS.as_bytes()).success(), expected);
    sandbox.run("build c.jsonl --format jsonl -o index --shards --shard-length 9").success();
    assert_eq!(
        sandbox.run("dedup c.jsonl --index index --min-length 10 --drop-empty -o -").success(),
        expected
    );
    sandbox.run("dedup index --min-length 10 -o x").assert_error(&["--index"]);
    sandbox
        .run("dedup out.jsonl --index index --min-length 99 -o x")
        .assert_error(&["not that of these files"]);
    assert!(!sandbox.path("x").exists());
}

#[test]
fn dedup_cuts_no_character_and_loses_no_file() {
    let sandbox = Sandbox::with("a", "éabcè ĩabcé aaaaaaaa");
    assert_eq!(sandbox.run("dedup a --min-length 4 -o -").success(), "éabcè ĩé a");
    sandbox.run("dedup a --min-length 4 -o ./a").assert_error(&["also the input"]);
    assert!(
        sandbox.write("b", "precious").run("dedup a --min-length 4 -o b").stderr.contains("b.bak")
    );
    assert_eq!(read(&sandbox, "b.bak"), "precious");
}

#[test]
fn overlap_says_how_much_and_where() {
    let sandbox = Sandbox::with("c.jsonl", CORPUS);
    sandbox.write("essay", "Je veux un café au lait.").write("short", "merci");
    sandbox.run("build c.jsonl --format jsonl --id-field id -o index").success();
    let passage =
        json!({"offset": 8, "length": 16, "source_doc": 1, "source_name": "b", "source_offset": 0});
    let rows = sandbox.json("overlap essay short --in index --min-length 10");
    assert_eq!(
        rows[0],
        json!({"doc": 0, "name": "essay", "length": 25, "covered": 16, "passages": [passage]})
    );
    assert_eq!(rows[1]["covered"], 5);
    assert_eq!(sandbox.json("overlap essay short --in index --min-length 10 --format text"), rows);
    assert_eq!(sandbox.json("overlap essay short --in c.jsonl --min-length 10 --format jsonl --id-field id --query-format text"), rows);

    let pairs = sandbox.run("overlap index --min-length 10 --top 3 --json");
    let pairs = Vec::from_iter(
        pairs.json().iter().map(|it| json!([it["name"], it["other_name"], it["covered"]])),
    );
    assert_eq!(pairs, [json!(["c", "7", 15]), json!(["c", "b", 15]), json!(["b", "7", 15])]);
}

#[test]
fn the_page_keeps_text_as_text() {
    let text = "<script>alert(\"&\")</script>\u{202e}\0";
    let sandbox = Sandbox::with("<b>", text);
    sandbox.write("other", text).write("page", "precious");
    for _ in 0..2 {
        sandbox.run("overlap <b> --in other --min-length 9 --html page").success();
    }
    let page = read(&sandbox, "page");
    assert_eq!(
        page.matches(
            "<mark>&lt;script&gt;alert(&quot;&amp;&quot;)&lt;/script&gt;\\u{202e}\\u{0}</mark>"
        )
        .count(),
        2
    );
    assert!(!page.contains("<script") && !page.contains("<b>") && page.contains("100.0%"));
    assert_eq!(
        (read(&sandbox, "page.bak"), sandbox.path("page.2.bak").exists()),
        ("precious".into(), false)
    );
}

#[test]
fn tokens_go_in_as_ids_and_come_out_as_lists() {
    let ids = [5_u16, 600, 7, 0, 5, 600, 8, 0, 5, 600, 7];
    let sandbox = Sandbox::with("t", ids.map(u16::to_le_bytes).concat());
    sandbox.run("build t --format u16 --separator 0 -o index").success();
    assert_eq!(
        sandbox.json("count 5,600 index"),
        [json!({"pattern": "5,600", "count": 3, "tokens": [5, 600]})]
    );
    assert_eq!(sandbox.column("find 600 index --context 1", "after"), json!([[7], [8], [7]]));
    assert_eq!(sandbox.column("repeats index", "tokens"), json!([[5, 600, 7], [5, 600]]));
    assert_eq!(sandbox.run("complete 600 index").success(), "2\t600 7\n1\t600 8\n");
    assert_eq!(sandbox.run("count 70000 index").success(), "70000\t0\n");
    sandbox.run("count five index").assert_error(&["'five'"]);
    let tree =
        mccreight::SuffixTree::<u16>::read_from(fs::File::open(sandbox.path("index")).unwrap());
    assert_eq!(mccreight::Navigate::count(&tree.unwrap(), [600]), 3);
}

#[test]
fn folding_is_remembered_and_lines_are_those_of_the_file() {
    let sandbox = Sandbox::with("a", "Maße\r\nDie MASSE, bitte!\n");
    sandbox.run("build a -o index --ignore-case").success();
    let expected = "masse\t0\ta\t0\t1\t1\tMaße\nmasse\t0\ta\t11\t2\t5\tDie MASSE, bitte!\n";
    assert_eq!(sandbox.run("find masse index --line").success(), expected);
    assert_eq!(sandbox.column("find MASSE a --format lines --line", "line"), json!([2]));
    assert_eq!(sandbox.column("find bitte index --context 3", "before"), json!(["E, "]));
    let words =
        sandbox.run_args(&["count", "masse bitte", "a", "--words", "-i", "--ignore-punctuation"]);
    assert_eq!(words.success(), "masse bitte\t1\n");
    sandbox.run("count x a --ignore-punctuation").assert_error(&["words"]);
    sandbox.run("build a -o exact").success();
    sandbox.run("count x exact --ignore-case").assert_error(&["exact: ", "case"]);
    sandbox.run("count x exact index").assert_error(&["index: ", "case"]);
}

#[test]
fn primers_are_found_on_both_strands() {
    let sandbox = Sandbox::with("g.fa", ">chr\nTTGAATTCGGACTTA\n");
    sandbox.write("p.fa", ">site\ngaattc\n>probe\nARG\nUCC\n");
    let expected = "chr\t2\t8\tsite\t0\t+\nchr\t2\t8\tsite\t0\t-\nchr\t8\t14\tprobe\t0\t-\n";
    assert_eq!(sandbox.run("find -f p.fa g.fa --both-strands --iupac --bed").success(), expected);
    let counts = sandbox.json("count -f p.fa g.fa --both-strands -k 2");
    assert_eq!(counts[1], json!({"pattern": "ARGUCC", "count": 1, "pattern_name": "probe"}));
    assert!(sandbox.run("count AAGTCC g.fa").stderr.contains("--both-strands"));
    assert!(sandbox.run("count GGAYT g.fa").stderr.contains("--iupac"));
    assert_eq!(
        sandbox.pipe("count AAGAC - --both-strands", b">rna\nGUCUU\n").success(),
        "AAGAC\t1\n"
    );
}
