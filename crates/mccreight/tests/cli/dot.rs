//! `dot`.

use crate::support::Sandbox;

/// The arcs as `parent label child`, and the suffix links as `from to`.
fn drawn(text: &str, options: &str) -> (Vec<String>, Vec<String>) {
    let run = Sandbox::with("a", text).run(&format!("dot a {options}"));
    let (mut arcs, mut links) = (Vec::new(), Vec::new());
    for line in run.success().lines() {
        let Some((nodes, attributes)) = line.trim().split_once(" [") else { continue };
        let Some((from, to)) = nodes.split_once(" -> ") else { continue };
        match attributes.strip_prefix("label=\"") {
            Some(label) => arcs.push(format!("{from} {} {to}", label.trim_end_matches("\"];"))),
            None => links.push(format!("{from} {to}")),
        }
    }
    (arcs, links)
}

#[test]
fn nodes_are_named_by_step() {
    let (arcs, links) = drawn("ababc", "");
    let root = ["0 ⊣ 11", "0 ab 2", "0 b 3", "0 c⊣ 10"];
    assert_eq!(arcs, [root, ["2 abc⊣ 6", "2 c⊣ 8", "3 abc⊣ 7", "3 c⊣ 9"]].concat());
    assert_eq!(links, ["2 3", "3 0"]);
}

#[test]
fn a_step_shows_the_tree_so_far() {
    assert_eq!(drawn("ababc", "--step 0").0, ["0 ababc⊣ 6"]);
    let (arcs, links) = drawn("ababc", "--step 2");
    assert_eq!(arcs, ["0 ab 2", "0 babc⊣ 7", "2 abc⊣ 6", "2 c⊣ 8"]);
    assert!(links.is_empty(), "the newest node has no link yet");
    assert_eq!(drawn("ababc", "--step 3").1, ["2 3"]);
    Sandbox::with("a", "ababc").run("dot a --step 7").assert_error(&["6 steps"]);
}

#[test]
fn labels_stay_data() {
    let arcs = drawn("\"\\N\n&lt;", "--step 0").0;
    assert_eq!(arcs, [r#"0 \\\"\\\\N\\n&amp;lt;⊣ 9"#]);
}

#[test]
fn a_large_tree_is_refused_but_its_first_steps_are_not() {
    let text = "a".repeat(5000);
    Sandbox::with("a", &text).run("dot a").assert_error(&["2000", "--step"]);
    assert_eq!(drawn(&text, "--step 1").0.len(), 3);
}
