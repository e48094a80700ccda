//! Work that is stopped at every point where it can be, each write among them, loses nothing.
//!
//! A file has no name until it is whole, so a stop leaves the folder as a kill or a full disk would.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use mccreight::DocumentId;
use mccreight::index::{Index, IndexBuilder, IndexError, Monitor, Source};

use super::scratch;

type Outcome = Result<(), IndexError>;

fn contents(path: &Path) -> Vec<String> {
    let index = Index::open(path).unwrap();
    index.verify().unwrap();
    let text =
        |number| index.text(DocumentId::new(number), 0..usize::MAX).unwrap().to_text().into();
    (0..index.document_count()).map(|number| String::from_utf8(text(number)).unwrap()).collect()
}

fn stopping_at(turn: usize) -> IndexBuilder {
    let turns = AtomicUsize::new(0);
    IndexBuilder::new()
        .max_memory(1 << 30)
        .monitor(Monitor::new().cancel_when(move || turns.fetch_add(1, Relaxed) >= turn))
}

fn check(shards: bool, new: &[&str], change: impl Fn(IndexBuilder, &Path) -> Outcome) {
    let old = ["mississippi river", "ohio"];
    for turn in 0.. {
        let scratch = scratch();
        let path = scratch.path().join("index");
        let sources = old.map(|text| Source::document(&text[..1], text));
        stopping_at(usize::MAX).shards(shards).shard_len(16).write(sources, &path).unwrap();
        match change(stopping_at(turn).shards(shards).shard_len(16), &path) {
            Err(IndexError::Cancelled) => assert_eq!(contents(&path), old),
            outcome => {
                outcome.unwrap();
                assert_eq!(contents(&path), new);
                return assert!(turn > 1, "it should have been stopped");
            }
        }
        if turn % 16 == 0 {
            change(stopping_at(usize::MAX).shards(shards).shard_len(16), &path).unwrap();
            assert_eq!(contents(&path), new);
            let files = fs::read_dir(if shards { &path } else { scratch.path() }).unwrap().count();
            assert_eq!(
                files,
                Index::open(&path).unwrap().shard_count() + if shards { 3 } else { 0 }
            );
        }
    }
}

#[test]
fn a_change_that_is_stopped_leaves_the_old_index() {
    for shards in [false, true] {
        let new = || [Source::document("o", "the orinoco delta")];
        check(shards, &["the orinoco delta"], |builder, path| builder.write(new(), path));
        check(shards, &["mississippi river", "the orinoco delta"], |builder, path| {
            builder.replace(true).add(path, new())
        });
        check(shards, &["ohio"], |builder, path| builder.remove(path, ["m"]));
    }
}

#[test]
fn a_build_resumes_from_its_finished_shards() {
    let (folder, builder) =
        (scratch(), IndexBuilder::new().shards(true).shard_len(8).max_memory(1 << 30));
    let sources = || [Source::document("a", "the quick brown fox jumps")];
    let plans = builder.plan(sources(), &folder).unwrap();
    plans[..2].iter().for_each(|plan| drop(builder.build_shard(&folder, plan).unwrap()));
    assert!(Index::open(&folder).unwrap_err().to_string().contains("no build"));
    let shards = || {
        let files = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
        let shards = files.filter(|path| path.extension().is_some_and(|it| it == "mcc"));
        Vec::from_iter(shards.map(|path| (path.metadata().unwrap().modified().unwrap(), path)))
    };
    let finished = shards();
    let old = std::time::UNIX_EPOCH;
    finished.iter().for_each(|(_, path)| fs::File::open(path).unwrap().set_modified(old).unwrap());
    // One of the two is damaged, and must not be trusted.
    fs::write(&finished[0].1, b"rubbish").unwrap();
    builder.write(sources(), &folder).unwrap();
    assert_eq!(
        Vec::from_iter(shards().into_iter().filter(|it| it.0 == old)),
        [(old, finished[1].1.clone())]
    );
    assert_eq!(contents(folder.path()), ["the quick brown fox jumps"]);
}

#[test]
fn a_reader_keeps_its_view() {
    let (folder, builder) = (scratch(), IndexBuilder::new().shards(true).shard_len(4));
    builder.write([Source::document("a", "mississippi")], &folder).unwrap();
    let reader = Index::open(&folder).unwrap();
    builder.write([Source::document("b", "ohio")], &folder).unwrap();
    assert_eq!((reader.count("ssi").unwrap(), contents(folder.path())), (2, vec!["ohio".into()]));
    drop(reader);
    builder.remove(&folder, ["b"]).unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
}
