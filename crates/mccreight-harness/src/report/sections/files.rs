//! Index files: their size, and searching one in place.

use std::{fs, process::Command};

use mccreight::{DocumentId, Navigate, SuffixTree};

use super::{Engine, Section};
use crate::report::{
    Result,
    engines::{OURS, packed},
    measure::{PATTERN_LEN, Trial, process, timed},
    page::{Page, row},
    results::Figures,
};

const INPUTS: &[&str] = &["ecoli", "chrx"];
const DATA_LIMIT_KIB: usize = 4096;
const PATTERNS: usize = 2000;

pub const SECTION: Section = Section {
    name: "files",
    title: "Index files",
    engines: &[Engine::new(OURS, INPUTS, measure).running_command()],
    write,
};

/// Stretches from all over the first document. A run of N would measure counting, not opening.
fn patterns(tree: &SuffixTree) -> Vec<Vec<u8>> {
    let first = DocumentId::new(0);
    let len = tree.document_len(first).unwrap_or(0).saturating_sub(PATTERN_LEN);
    let starts = (0..PATTERNS).map(|index| len / PATTERNS * index);
    let stretches = starts.map(|at| tree.text(first, at..at + PATTERN_LEN).collect::<Vec<_>>());
    stretches.filter(|pattern| !pattern.contains(&b'N')).collect()
}

/// The counts in the JSON lines of `mccreight count`.
fn counts(output: &str) -> Result<Vec<usize>> {
    let count = |line| {
        let row: serde_json::Value = serde_json::from_str(line)?;
        Ok(row["count"].as_u64().ok_or("a line has no count")? as usize)
    };
    output.lines().map(count).collect()
}

fn measure(trial: &mut Trial) -> Result {
    let folder = tempfile::tempdir()?;
    let [index, list] = ["index", "patterns"].map(|name| folder.path().join(name));
    let (tree, build_ns) = timed(|| -> Result<_> {
        let tree = packed::build(OURS, &trial.input)?;
        tree.save(&index)?;
        Ok(tree)
    });
    let tree = tree?;
    let file_bytes = fs::metadata(&index)?.len() as usize;
    trial.record("file_bytes", file_bytes as f64);
    trial.record_each("file_to_tree", file_bytes, tree.memory_usage().total());
    let patterns = patterns(&tree);
    let expected: Vec<_> = tree.count_many(&patterns).collect();
    drop(tree);

    for (pattern, &count) in patterns.iter().zip(&expected).step_by(PATTERNS / 10) {
        let mut command = process::mccreight()?;
        command.args(["count", "--json", str::from_utf8(pattern)?]).arg(&index);
        let finished = process::run(&mut command)?;
        assert_eq!(counts(&finished.output)?, [count]);
        trial.record("command_ns", finished.nanoseconds as f64);

        let before = process::resident_bytes()?;
        let mapped = trial.time("open_ns", 1, || -> Result<_> {
            #[expect(unsafe_code)]
            // SAFETY: the file is in this process's own folder, and nothing writes to it.
            let mapped = unsafe { SuffixTree::<u8>::map(&fs::File::open(&index)?) }?;
            assert_eq!(mapped.count(pattern), count);
            Ok(mapped)
        })?;
        trial.record("resident_bytes", process::resident_bytes()?.saturating_sub(before) as f64);
        drop(mapped);
    }

    fs::write(&list, patterns.join(&b'\n'))?;
    let mut limited = Command::new("sh");
    limited.args(["-c", &format!("ulimit -d {DATA_LIMIT_KIB} && exec \"$@\""), "sh"]);
    limited.arg(process::mccreight()?.get_program()).args(["count", "--json", "-f"]);
    assert_eq!(counts(&process::run(limited.args([&list, &index]))?.output)?, expected);
    trial.record_each("file_to_limit", file_bytes, DATA_LIMIT_KIB << 10);

    let added = folder.path().join("added.fa");
    fs::write(&added, [&b">added\n"[..], &patterns.concat()].concat())?;
    let finished = process::run(process::mccreight()?.arg("add").args([index, added]))?;
    trial.record_each("add_to_build", finished.nanoseconds, build_ns);
    Ok(())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(format!(
        "The tree is saved, and then mapped while the file is in the page cache. The system maps \
         cached pages around each one that is touched, and they count as resident. For the data \
         limit, `mccreight count` answers about {PATTERNS} patterns under `ulimit -d \
         {DATA_LIMIT_KIB}`, and its counts are checked. `add` is given those patterns as one record."
    ));
    let measures = [
        ("file_bytes", "file, MB", 1e-6),
        ("file_to_tree", "file / tree in memory", 1.0),
        ("open_ns", "map and count one pattern, ms", 1e-6),
        ("resident_bytes", "resident after that, MB", 1e-6),
        ("command_ns", "`mccreight count`, the whole process, ms", 1e-6),
        ("file_to_limit", "file / data limit", 1.0),
        ("add_to_build", "`mccreight add` / building and saving", 1.0),
    ];
    let rows = measures.map(|(metric, title, unit)| {
        let [small, large] = [0, 1].map(|at| figures.get(OURS, INPUTS[at], metric) * unit);
        row![title, small, large]
    });
    page.table(&["", INPUTS[0], INPUTS[1]], rows);
    Ok(())
}
