//! The analyses, each straight from its definition.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::search::{Place, common_prefix_len, locate, suffixes};

/// Strings, each with all its places in order.
pub type Substrings<S> = BTreeMap<Vec<S>, Vec<Place>>;

/// Every non-empty substring that holds no barrier.
pub fn substrings<S: Ord + Copy>(
    documents: &[Vec<S>],
    is_barrier: impl Fn(S) -> bool,
) -> Substrings<S> {
    let mut all = Substrings::new();
    for (place, suffix) in suffixes(documents) {
        let clear = suffix.iter().take_while(|&&symbol| !is_barrier(symbol)).count();
        for len in 1..=clear {
            all.entry(suffix[..len].to_vec()).or_default().push(place);
        }
    }
    all
}

/// The strings that occur more often than any that is one symbol longer and holds them.
pub fn maximal<S: Ord + Copy>(all: &Substrings<S>) -> Substrings<S> {
    without_parts_of(all, |longer_count, count| longer_count == count)
}

/// The repeats that are part of no longer repeat.
pub fn supermaximal<S: Ord + Copy>(all: &Substrings<S>) -> Substrings<S> {
    let mut kept = without_parts_of(all, |longer_count, _| longer_count > 1);
    kept.retain(|_, places| places.len() > 1);
    kept
}

fn without_parts_of<S: Ord + Copy>(
    all: &Substrings<S>,
    hides: impl Fn(usize, usize) -> bool,
) -> Substrings<S> {
    let mut kept = all.clone();
    for (longer, places) in all.iter().filter(|(longer, _)| longer.len() > 1) {
        for part in [&longer[1..], &longer[..longer.len() - 1]] {
            if hides(places.len(), all[part].len()) {
                kept.remove(part);
            }
        }
    }
    kept
}

/// The numbers of the documents that `places` lie in.
pub fn documents_of(places: &[Place]) -> BTreeSet<usize> {
    places.iter().map(|&(document, _)| document).collect()
}

/// For each place that has one, the length of the shortest string there that occurs only once.
pub fn unique_substrings<S: Ord + Copy>(all: &Substrings<S>) -> Vec<(Place, usize)> {
    let mut shortest = BTreeMap::new();
    // A string sorts before those that start with it.
    for (string, places) in all.iter().filter(|(_, places)| places.len() == 1) {
        shortest.entry(places[0]).or_insert(string.len());
    }
    shortest.into_iter().collect()
}

/// What follows the occurrences of `prefix`, and how often: commonest first, then in order.
pub fn completions<S: Ord + Copy>(
    documents: &[Vec<S>],
    prefix: &[S],
    max_len: usize,
    is_barrier: impl Fn(S) -> bool,
) -> Vec<(Vec<S>, usize)> {
    let mut counts = BTreeMap::<Vec<S>, usize>::new();
    for (document, offset) in locate(documents, prefix) {
        let rest = documents[document][offset + prefix.len()..].iter().copied().take(max_len);
        let rest = rest.enumerate().take_while(|&(index, s)| index == 0 || !is_barrier(s));
        *counts.entry(rest.map(|(_, symbol)| symbol).collect()).or_default() += 1;
    }
    let mut ranked: Vec<_> = counts.into_iter().filter(|(rest, _)| !rest.is_empty()).collect();
    ranked.sort_by_key(|&(_, count)| Reverse(count));
    ranked
}

/// The places that differ from `pattern` in at most `limit` symbols, and in how many.
pub fn near<S: Eq>(documents: &[Vec<S>], pattern: &[S], limit: usize) -> Vec<(Place, usize)> {
    suffixes(documents)
        .filter(|(_, suffix)| suffix.len() >= pattern.len())
        .map(|(place, suffix)| (place, suffix.iter().zip(pattern).filter(|(a, b)| a != b).count()))
        .filter(|&(_, mismatches)| mismatches <= limit)
        .collect()
}

/// The non-empty suffixes in order, each with the length that it shares with the one before.
pub fn suffix_array<S: Ord>(documents: &[Vec<S>]) -> Vec<(Place, usize)> {
    let mut sorted: Vec<_> = suffixes(documents).filter(|(_, suffix)| !suffix.is_empty()).collect();
    sorted.sort_by_key(|&(place, suffix)| (suffix, place));
    let mut before: &[S] = &[];
    let row = |(place, suffix)| {
        (place, common_prefix_len(std::mem::replace(&mut before, suffix), suffix))
    };
    sorted.into_iter().map(row).collect()
}

/// Every maximal exact match, as its place, its offset in `query` and its length, in order.
pub fn maximal_matches<S: Eq + Copy>(
    documents: &[Vec<S>],
    query: &[S],
    is_barrier: impl Fn(S) -> bool,
) -> Vec<(Place, usize, usize)> {
    let agree = |a: S, b: S| a == b && !is_barrier(a);
    let mut found = Vec::new();
    for ((document, offset), suffix) in suffixes(documents) {
        for start in 0..query.len() {
            let len =
                suffix.iter().zip(&query[start..]).take_while(|&(&a, &b)| agree(a, b)).count();
            let grows_left =
                offset > 0 && start > 0 && agree(documents[document][offset - 1], query[start - 1]);
            if len > 0 && !grows_left {
                found.push(((document, offset), start, len));
            }
        }
    }
    found
}

/// The LZ77 phrases, as their places, lengths and earliest sources.
pub fn lz77<S: Eq>(documents: &[Vec<S>]) -> Vec<(Place, usize, Option<Place>)> {
    let mut phrases = Vec::new();
    for (number, document) in documents.iter().enumerate() {
        let mut offset = 0;
        while offset < document.len() {
            let best = suffixes(documents)
                .take_while(|&(place, _)| place < (number, offset))
                .map(|(place, suffix)| (common_prefix_len(suffix, &document[offset..]), place))
                .filter(|&(len, _)| len > 0)
                .min_by_key(|&(len, place)| (Reverse(len), place));
            let len = best.map_or(1, |(len, _)| len);
            phrases.push(((number, offset), len, best.map(|(_, source)| source)));
            offset += len;
        }
    }
    phrases
}
