//! Memory as the kernel sees it. Mappings and limits are the whole process's, so this is one test,
//! with a process to itself.

#![cfg(target_os = "linux")]

use std::{fs, path::Path};

use mccreight::{Error, Navigate, OnlineTree, SuffixTree};
use mccreight_harness::words;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

#[test]
fn memory_as_the_kernel_sees_it() {
    memory_usage_is_the_heap_and_the_mapped_pages();
    a_refused_allocation_is_an_error();
    an_on_line_tree_goes_on_after_a_refused_allocation();
}

/// The size in a line such as `Size: 12 kB`, if the line starts with `name`.
fn bytes(line: &str, name: &str) -> Option<usize> {
    Some(line.strip_prefix(name)?.trim_end_matches("kB").trim().parse::<usize>().ok()? * 1024)
}

/// The size of the mappings that have asked for huge pages, which only the tree's tables do.
fn table_pages() -> usize {
    let (mut size, mut total) = (0, 0);
    for line in fs::read_to_string("/proc/self/smaps").unwrap().lines() {
        size = bytes(line, "Size:").unwrap_or(size);
        if line.starts_with("VmFlags:") && line.split(' ').any(|flag| flag == "hg") {
            total += size;
        }
    }
    total
}

fn memory_usage_is_the_heap_and_the_mapped_pages() {
    let text = words::random(b"acgt", 600_000, 1);
    let (mut tree, before) = (None, table_pages());
    let heap = allocation_counter::measure(|| tree = SuffixTree::new(&text).ok()).bytes_current;
    let unseen = tree.as_ref().unwrap().memory_usage().total() - heap as usize;
    assert!(unseen > 1 << 20, "the arc table should have pages of its own");
    // A kernel without huge pages does not mark the mappings.
    if Path::new("/sys/kernel/mm/transparent_hugepage").exists() {
        // Each mapping is rounded up to a page, which is 64 KiB at most.
        assert!((unseen..unseen + (128 << 10)).contains(&(table_pages() - before)));
    }
    drop(tree);
    assert_eq!(table_pages(), before);
}

/// Does `work` while the process may take only `spare` more bytes.
fn with_spare_memory<T>(spare: usize, work: impl FnOnce() -> T) -> T {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let used = status.lines().find_map(|line| bytes(line, "VmData:")).unwrap();
    let usual = getrlimit(Resource::Data);
    setrlimit(Resource::Data, Rlimit { current: Some((used + spare) as u64), ..usual }).unwrap();
    let output = work();
    setrlimit(Resource::Data, usual).unwrap();
    output
}

fn a_refused_allocation_is_an_error() {
    let text = words::random(b"acgt", 4_000_000, 2);
    let refused = with_spare_memory(12 << 20, || SuffixTree::new(&text).err());
    assert!(matches!(refused, Some(Error::OutOfMemory { .. })), "{refused:?}");
}

fn an_on_line_tree_goes_on_after_a_refused_allocation() {
    let text = words::random(b"acgt", 4_000_000, 3);
    let mut online = OnlineTree::new();
    online.push(&text[..200_000]).unwrap();
    let push_the_rest =
        || text[200_000..].chunks(10_000).find_map(|piece| online.push(piece).err());
    let refused = with_spare_memory(3 << 19, push_the_rest);
    assert!(matches!(refused, Some(Error::OutOfMemory { .. })), "{refused:?}");

    let text = &text[..online.len() + 1000];
    online.push(&text[online.len()..]).unwrap();
    let (resumed, at_once) = (online.finish().unwrap(), SuffixTree::new(text).unwrap());
    assert!(resumed.head_lengths().eq(at_once.head_lengths()));
    assert_eq!(resumed.count(""), text.len() + 1);
}
