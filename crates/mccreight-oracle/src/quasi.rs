//! Parameterized strings and grids, by their definitions.

use std::collections::{BTreeSet, HashMap};

use crate::search::{Place, suffixes};

/// Whether a symbol is a parameter, and its name.
pub type Token = (bool, u32);

/// How many tokens at the starts of `a` and `b` match under one one-to-one renaming.
pub fn renamed_prefix_len(a: &[Token], b: &[Token]) -> usize {
    let (mut forward, mut backward) = (HashMap::new(), HashMap::new());
    let matches = |pair: &(&Token, &Token)| match *pair {
        (&(true, x), &(true, y)) => {
            *forward.entry(x).or_insert(y) == y && *backward.entry(y).or_insert(x) == x
        }
        (x, y) => x == y,
    };
    a.iter().zip(b).take_while(matches).count()
}

/// Every place where `pattern` occurs up to renaming, in order.
pub fn locate_renamed(documents: &[Vec<Token>], pattern: &[Token]) -> Vec<Place> {
    let matches = |suffix| renamed_prefix_len(suffix, pattern) == pattern.len();
    suffixes(documents).filter(|(_, suffix)| matches(suffix)).map(|(place, _)| place).collect()
}

/// The length and places of each string that occurs twice or more up to renaming, and less often
/// with a token added at either end.
pub fn maximal_renamed_repeats(documents: &[Vec<Token>]) -> BTreeSet<(usize, Vec<Place>)> {
    let mut repeats = BTreeSet::new();
    for ((document, offset), suffix) in suffixes(documents) {
        let shared: Vec<(Place, usize)> = suffixes(documents)
            .map(|(place, other)| (place, renamed_prefix_len(suffix, other)))
            .collect();
        // At these lengths, one more token on the right loses a place.
        for len in shared.iter().map(|&(_, len)| len).collect::<BTreeSet<_>>() {
            let places: Vec<Place> = shared.iter().filter(|s| s.1 >= len).map(|s| s.0).collect();
            let extends_left = |&(other, at): &Place| {
                let (ours, theirs) = (&documents[document][offset - 1..], &documents[other]);
                at > 0 && renamed_prefix_len(ours, &theirs[at - 1..]) > len
            };
            if len > 0 && places.len() > 1 && !(offset > 0 && places.iter().all(extends_left)) {
                repeats.insert((len, places));
            }
        }
    }
    repeats
}

/// The row and column of the top left cell of every occurrence of `pattern`, in order.
pub fn locate_rectangle<S: Eq>(grid: &[Vec<S>], pattern: &[Vec<S>]) -> Vec<(usize, usize)> {
    let occurs = |&(top, left): &(usize, usize)| {
        pattern.iter().enumerate().all(|(down, cells)| {
            grid.get(top + down).is_some_and(|row| row[left..].starts_with(cells))
        })
    };
    let places = (0..grid.len()).flat_map(|top| (0..grid[top].len()).map(move |left| (top, left)));
    places.filter(occurs).collect()
}
