//! Duplicates, overlap and n-grams, by trying every place.

use std::collections::BTreeMap;

use crate::search::locate;

/// For each symbol of each document, whether it lies within `len` symbols that also start earlier.
pub fn duplicated<S: Eq>(documents: &[Vec<S>], len: usize) -> Vec<Vec<bool>> {
    let mark = |(number, document): (usize, &Vec<S>)| {
        within(document, len, |offset, window| locate(documents, window)[0] < (number, offset))
    };
    documents.iter().enumerate().map(mark).collect()
}

/// For each symbol of `query`, whether it lies within `len` symbols that `sources` hold too, or in
/// a shorter query that they hold whole.
pub fn covered<S: Eq>(sources: &[Vec<S>], query: &[S], len: usize) -> Vec<bool> {
    within(query, len.min(query.len()).max(1), |_, window| !locate(sources, window).is_empty())
}

fn within<S>(text: &[S], len: usize, is_marked: impl Fn(usize, &[S]) -> bool) -> Vec<bool> {
    let mut marks = vec![false; text.len()];
    for (offset, _) in text.windows(len).enumerate().filter(|(at, window)| is_marked(*at, window)) {
        marks[offset..offset + len].fill(true);
    }
    marks
}

/// How often each symbol follows `context`.
pub fn next_counts<S: Ord + Copy>(documents: &[Vec<S>], context: &[S]) -> BTreeMap<S, usize> {
    let mut counts = BTreeMap::new();
    for (document, offset) in locate(documents, context) {
        if let Some(&next) = documents[document].get(offset + context.len()) {
            *counts.entry(next).or_default() += 1;
        }
    }
    counts
}

/// The length of the longest suffix of `context` that occurs with a symbol after it.
pub fn longest_suffix<S: Ord + Copy>(documents: &[Vec<S>], context: &[S]) -> usize {
    let is_followed = |&start: &usize| !next_counts(documents, &context[start..]).is_empty();
    (0..context.len()).find(is_followed).map_or(0, |start| context.len() - start)
}
