//! Building, for timing one change against the last. The report has the comparisons with peers.

use criterion::{Criterion, SamplingMode, Throughput};
use mccreight::{Algorithm, Builder, OnlineTree, SuffixTree, Text};
use mccreight_harness::{baseline::HashMapTree, words};
use mccreight_oracle::segments::SegmentTree;

const LEN: usize = 1_000_000;

fn build(builder: Builder, symbols: &[u8]) -> SuffixTree {
    let mut text = Text::new();
    text.push(symbols).unwrap();
    builder.build(text).unwrap()
}

fn stream(symbols: &[u8]) -> SuffixTree {
    let mut tree = OnlineTree::new();
    symbols.chunks(1 << 16).for_each(|chunk| tree.push(chunk).unwrap());
    tree.finish().unwrap()
}

fn builders(criterion: &mut Criterion) {
    let dna = words::random(b"ACGT", LEN, 1);
    let mut group = criterion.benchmark_group("builder");
    group.throughput(Throughput::Elements(LEN as u64)).sampling_mode(SamplingMode::Flat);
    for (name, builder) in [
        ("batched", Builder::new()),
        ("two threads", Builder::new().threads(2)),
        ("plain", Builder::new().algorithm(Algorithm::Plain)),
        ("with leaf counts", Builder::new().leaf_counts(true)),
    ] {
        group.bench_function(name, |timer| timer.iter(|| build(builder.clone(), &dna)));
    }
    group.bench_function("on-line", |timer| timer.iter(|| stream(&dna)));
    group.bench_function("hash map", |timer| timer.iter(|| HashMapTree::new(dna.clone())));
    group.bench_function("oracle", |timer| timer.iter(|| SegmentTree::from_documents(&[&dna])));
}

fn texts(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("text");
    group.throughput(Throughput::Elements(LEN as u64)).sampling_mode(SamplingMode::Flat);
    for (name, text) in [
        ("random bytes", words::random(&Vec::from_iter(0..=u8::MAX), LEN, 1)),
        ("repetitive", words::repetitive(&words::letters(26), LEN, 1)),
        ("one letter", words::periodic(b"a", LEN)),
        ("fibonacci", words::fibonacci(LEN)),
    ] {
        group.bench_function(name, |timer| timer.iter(|| SuffixTree::new(&text).unwrap()));
    }
    let tokens = words::repetitive(&Vec::from_iter(0..50_000_u32), LEN, 1);
    group.bench_function("tokens", |timer| timer.iter(|| SuffixTree::new(&tokens).unwrap()));
    let dna = words::random(b"ACGT", LEN, 1);
    group.bench_function("short documents", |timer| {
        timer.iter(|| SuffixTree::from_documents(dna.chunks(10)).unwrap());
    });
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    builders(&mut criterion);
    texts(&mut criterion);
    criterion.final_summary();
}
