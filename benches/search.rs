//! Searching and walking, for timing one change against the last.

use criterion::{Criterion, Throughput};
use mccreight::{Navigate, NodeId, SuffixTree};
use mccreight_harness::words;

const LEN: usize = 4_000_000;
/// Enough that one iteration does not leave the answers to the next in the cache.
const PATTERNS: usize = 50_000;

fn searches(criterion: &mut Criterion, name: &str, alphabet: &[u8], frequent_len: usize) {
    let text = words::random(alphabet, LEN, 1);
    let tree = SuffixTree::new(&text).unwrap();
    let query = words::random(alphabet, 20 * PATTERNS, 2);
    let present: Vec<_> = text.chunks(LEN / PATTERNS).map(|chunk| &chunk[..20]).collect();
    let frequent: Vec<_> = present[..500].iter().map(|pattern| &pattern[..frequent_len]).collect();

    let mut group = criterion.benchmark_group(name);
    let mut bench = |name, elements: usize, work: &dyn Fn() -> usize| {
        group.throughput(Throughput::Elements(elements as u64));
        group.bench_function(name, |timer| timer.iter(work));
    };
    bench("count", PATTERNS, &|| present.iter().map(|pattern| tree.count(pattern)).sum());
    bench("count absent", PATTERNS, &|| query.chunks(20).map(|pattern| tree.count(pattern)).sum());
    bench("count_many", PATTERNS, &|| tree.count_many(&present).sum());
    bench("locate", tree.count_many(&frequent).sum(), &|| {
        frequent.iter().flat_map(|pattern| tree.locate(pattern)).map(|hit| hit.offset).sum()
    });
    bench("matching_statistics", query.len(), &|| {
        tree.matching_statistics(&query).unwrap().map(|locus| locus.depth).sum()
    });
    bench("traverse", LEN, &|| tree.traverse(NodeId::ROOT).take(LEN).count());
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    searches(&mut criterion, "dna", b"ACGT", 7);
    searches(&mut criterion, "letters", &words::letters(26), 3);
    criterion.final_summary();
}
