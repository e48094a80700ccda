//! Files and patterns as people really have them, each with the answers that will do.

use serde_json::Value;

use crate::support::{Run, Sandbox};

#[test]
fn no_ordinary_input_is_silently_misread() {
    let mut failures = Vec::new();
    for line in include_str!("../data/ordinary-input.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let sandbox = Sandbox::new();
        for (name, content) in case["files"].as_object().unwrap() {
            match content.as_str() {
                Some(text) => sandbox.write(name, text),
                None => sandbox.write(name, from_base64(content["base64"].as_str().unwrap())),
            };
        }
        let run = sandbox.run_args(&strings(&case["args"]));
        if !holds(&case["expected"], &run) {
            failures.push(format!("{}: {run:?}", case["what"]));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn holds(expected: &Value, run: &Run) -> bool {
    expected.as_object().unwrap().iter().all(|(key, value)| match &**key {
        "status" => *value == run.status,
        "stdout" => *value == run.stdout,
        "stdout_contains" => strings(value).iter().all(|part| run.stdout.contains(part)),
        "stderr_contains" => {
            strings(value).iter().all(|part| run.stderr.to_lowercase().contains(part))
        }
        "any_of" => value.as_array().unwrap().iter().any(|choice| holds(choice, run)),
        _ => panic!("unknown key {key}"),
    })
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

fn from_base64(text: &str) -> Vec<u8> {
    let digits: Vec<_> = ('A'..='Z').chain('a'..='z').chain('0'..='9').chain(['+', '/']).collect();
    let sextets = text.chars().filter_map(|digit| digits.iter().position(|&known| known == digit));
    let bits: Vec<_> =
        sextets.flat_map(|sextet| (0..6).rev().map(move |at| sextet >> at & 1)).collect();
    bits.chunks_exact(8).map(|byte| byte.iter().fold(0, |sum, &bit| sum << 1 | bit as u8)).collect()
}
