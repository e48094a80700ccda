use alloc::vec;

use tempfile::TempDir;

use super::*;
use crate::SuffixTree;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

/// The files and the warnings, with paths from `folder` on.
fn list(walk: &Walk, folder: &TempDir, paths: &[&str]) -> (String, Vec<String>) {
    let (files, warnings) = walk.files(paths.iter().map(|path| folder.path().join(path))).unwrap();
    let shorten = |text: String| text.replace(&format!("{}/", folder.path().display()), "");
    let files: Vec<_> = files.iter().map(|file| shorten(name(file))).collect();
    (files.join(" "), warnings.iter().map(|warning| shorten(warning.to_string())).collect())
}

#[test]
fn by_products_and_indexes_are_left_out() {
    let folder = folder(&[
        ("d/g.fa", ">a"),
        ("d/g.fa.fai", "a"),
        ("d/lone.fai", "a"),
        ("d/._g.fa", "\0\x05\x16\x07"),
        ("d/._notes", "mine"),
        ("d/.mccreight-x.partial", ""),
        ("d/shards/manifest.mccreight", ""),
        ("d/shards/0", "a"),
        ("e/only", ""),
    ]);
    for index in ["d/index", "e/only"] {
        SuffixTree::new("a").unwrap().save(folder.path().join(index)).unwrap();
    }
    let (files, warnings) = list(&Walk::default(), &folder, &["d"]);
    assert_eq!(files, "d/._notes d/g.fa d/lone.fai");
    assert_eq!(warnings, ["d/index", "d/shards"].map(|n| format!("{n}: left out: it is an index")));
    let named = list(&Walk::default(), &folder, &["d/shards", "d/g.fa.fai", "e"]);
    assert_eq!(named, ("d/shards d/g.fa.fai e/only".into(), vec![]));
}

#[test]
fn globs_match_names_and_paths() {
    let folder = folder(&[("d/#a", ""), ("d/a.log", ""), ("d/e/b.log", ""), ("d/e/c", "")]);
    for (glob, expected) in [
        ("*.log", "d/#a d/e/c"),
        ("e", "d/#a d/a.log"),
        ("./e/*.log", "d/#a d/a.log d/e/c"),
        ("#*", "d/a.log d/e/b.log d/e/c"),
    ] {
        let walk = Walk { exclude: vec![glob.into()], ..Walk::default() };
        assert_eq!(list(&walk, &folder, &["d"]).0, expected, "{glob}");
    }
    let walk = Walk { exclude: vec!["{a".into()], ..Walk::default() };
    assert!(walk.files([folder.path()]).unwrap_err().to_string().contains("{a"));
}

#[test]
fn what_git_ignores_is_left_out_or_warned_of() {
    let folder =
        folder(&[(".git/HEAD", ""), (".gitignore", "out/"), ("d/a", ""), ("d/out/deep/b", "")]);
    let (files, warnings) = list(&Walk::default(), &folder, &["d"]);
    assert_eq!(files, "d/a d/out/deep/b");
    assert_eq!(warnings, ["d/out: read although .gitignore names it"]);
    let walk = Walk { gitignore: true, ..Walk::default() };
    assert_eq!(list(&walk, &folder, &[""]), (".gitignore d/a".into(), vec![]));
}

#[test]
fn a_file_that_two_paths_reach_is_warned_of() {
    let folder = folder(&[("d/b", "b"), ("d/e/a", "a")]);
    let (files, warnings) = list(&Walk::default(), &folder, &["d/e", "d"]);
    assert_eq!((&*files, warnings.len()), ("d/e/a d/b", 1));
    fs::hard_link(folder.path().join("d/b"), folder.path().join("d/c")).unwrap();
    for (paths, expected) in [(&["d/b", "d/b"][..], "d/b d/b"), (&["d"], "d/b d/c d/e/a")] {
        let (files, warnings) = list(&Walk::default(), &folder, paths);
        assert_eq!(files, expected);
        assert!(warnings[0].contains("the same file as d/b"), "{warnings:?}");
    }
}
