//! Each search against the oracle.

use alloc::{vec, vec::Vec};

use mccreight_oracle::{analysis as naive, search as scanned};
use quickcheck::{Gen, QuickCheck};

use super::{documents_of, text_of};
use crate::analysis::Match;
use crate::budget::Budget;
use crate::sparse::{self, Keep, Piece, Search};
use crate::{Builder, Occurrence, SuffixTree};

const BARRIER: u8 = 3;

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items
}

fn pair(place: Occurrence) -> (usize, usize) {
    (place.document.index(), place.offset)
}

fn trees(documents: &[Vec<u8>], strides: &[usize]) -> Vec<SuffixTree> {
    let build = |&stride| Builder::new().stride(stride).build(text_of(documents)).unwrap();
    strides.iter().map(build).collect()
}

/// All strings of up to `max_len` symbols below `letters`.
fn strings(letters: u32, max_len: u32) -> impl Iterator<Item = Vec<u8>> {
    (0..=max_len).flat_map(move |len| {
        let digits =
            move |n: u32| (0..len).map(|at| (n / letters.pow(at) % letters) as u8).collect();
        (0..letters.pow(len)).map(digits)
    })
}

fn check_patterns(documents: &[Vec<u8>], trees: &[SuffixTree], patterns: &[&[u8]]) {
    let expected: Vec<_> =
        patterns.iter().map(|pattern| scanned::locate(documents, pattern)).collect();
    for tree in trees {
        assert!(sparse::count_many(tree, patterns).into_iter().eq(expected.iter().map(Vec::len)));
        let mut located = Vec::new();
        sparse::locate_many(tree, patterns, |_, found| located.push(sorted(found.map(pair))));
        assert_eq!(located, expected, "stride {} of {documents:?}", tree.stride());
    }
    for (pattern, places) in patterns.iter().zip(&expected) {
        for tree in trees {
            let case = (tree.stride(), documents, pattern);
            assert_eq!(sorted(sparse::locate(tree, pattern).map(pair)), *places, "{case:?}");
            assert_eq!(sparse::count(tree, pattern), places.len(), "{case:?}");
        }
    }
}

fn check_near(documents: &[Vec<u8>], trees: &[SuffixTree], pattern: &[u8], limit: usize) {
    // Symbol 2 of a pattern stands for either of the first two.
    let set = |symbol: &u8| if *symbol == 2 { vec![0, 1] } else { vec![*symbol] };
    let of_sets = scanned::suffixes(documents).filter_map(|(place, suffix)| {
        let pairs = pattern.iter().zip(suffix.get(..pattern.len())?);
        let mismatches = pairs.filter(|(wanted, symbol)| !set(wanted).contains(symbol)).count();
        (mismatches <= limit).then_some((place, mismatches))
    });
    let expected = [naive::near(documents, pattern, limit), of_sets.collect()];
    for tree in trees {
        let flat = |near: crate::analysis::NearOccurrence| (pair(near.occurrence), near.mismatches);
        let found = [
            sorted(sparse::locate_near(tree, pattern, limit).map(flat)),
            sorted(sparse::locate_near_sets(tree, pattern.iter().map(set), limit).map(flat)),
        ];
        assert_eq!(found, expected, "{:?}", (tree.stride(), documents, pattern, limit));
    }
}

fn matches(tree: &SuffixTree, query: &[u8], min_len: usize, keep: Keep) -> Vec<Match> {
    // The length of the queries chooses between pieces, a filter and neither.
    let query_len = [0, query.len(), 1 << 20][(query.len() + min_len) % 3];
    let (search, mut found) =
        (Search { min_len, keep, query_len, budget: Budget::UNLIMITED }, Vec::new());
    Piece::for_each(&tree.tables, search, |piece| {
        piece.search(
            query,
            |symbol| symbol == BARRIER,
            &|_| true,
            |fragment| {
                found.push(fragment);
                Ok(())
            },
        )?;
        if piece.is_whole() {
            let as_found = found.clone();
            sparse::join(&mut found);
            assert_eq!(as_found, found);
        }
        Ok(())
    })
    .unwrap();
    sparse::join(&mut found);
    found
}

fn check_matches(documents: &[Vec<u8>], trees: &[SuffixTree], query: &[u8], min_len: usize) {
    let mut expected = naive::maximal_matches(documents, query, |symbol| symbol == BARRIER);
    expected.retain(|found| found.2 >= min_len);
    let mut once = expected.clone();
    once.retain(|&(_, at, len)| scanned::locate(documents, &query[at..][..len]).len() == 1);
    let flat =
        |found: &[Match]| sorted(found.iter().map(|m| (pair(m.occurrence), m.query_offset, m.len)));
    for tree in trees {
        let case = (tree.stride(), documents, query, min_len);
        let all = matches(tree, query, min_len, Keep::All);
        assert_eq!(flat(&all), expected, "{case:?}");
        let mut unique = matches(tree, query, min_len, Keep::Longest);
        sparse::keep_unique_in_text(&mut unique);
        assert_eq!(flat(&unique), once, "{case:?}");
    }
}

#[test]
fn all_short_texts_at_strides_one_to_five() {
    let patterns: Vec<_> = strings(2, 5).collect();
    let patterns: Vec<_> = patterns.iter().map(Vec::as_slice).collect();
    // Symbol 2 ends a document.
    for (turn, text) in strings(3, 5).chain(strings(2, 8).skip(63)).enumerate() {
        let documents: Vec<_> = text.split(|&symbol| symbol == 2).map(<[u8]>::to_vec).collect();
        let (trees, joined) = (trees(&documents, &[1, 2, 3, 4, 5]), documents.concat());
        let tails: Vec<_> = (0..joined.len()).map(|start| &joined[start..]).collect();
        check_patterns(&documents, &trees, &[&patterns[..], &tails].concat());
        for query in [&text[turn % 3 % (text.len() + 1)..], patterns[turn % patterns.len()]] {
            (0..3).for_each(|limit| check_near(&documents, &trees, query, limit));
            (1..6).for_each(|min_len| check_matches(&documents, &trees, query, min_len));
        }
    }
}

#[test]
fn repetitive_texts_at_any_stride() {
    fn property(bytes: Vec<u8>, seed: usize) {
        let documents = documents_of(&bytes, [1, 2, 2, 4, 40][seed % 5]);
        let (trees, mut query) =
            (trees(&documents, &[1, 2, 3, 8, 1 + seed % 64]), documents.concat());
        query.iter_mut().step_by(5 + seed % 150).for_each(|symbol| *symbol = (*symbol + 1) % 4);
        for len in [1, 3, 7, 12, 30, 70, 140] {
            let patterns: Vec<_> = query.windows(len).step_by(37).collect();
            check_patterns(&documents, &trees, &patterns);
            for (limit, pattern) in patterns.iter().take(4).enumerate() {
                check_near(&documents, &trees, pattern, limit);
            }
            check_matches(&documents, &trees, &query[..query.len().min(4 * len + 20)], len);
        }
    }
    let property: fn(Vec<u8>, usize) = property;
    QuickCheck::new().rng(Gen::from_size_and_seed(250, 1976)).tests(20).quickcheck(property);
}

/// Comparing each match, or visiting each occurrence of each seed, would take minutes.
#[test]
fn long_runs_match_on_every_diagonal() {
    const LEN: usize = 60_000;
    for (unit, stride) in [(&[0][..], 1), (&[0], 8), (&[0, 1, 1], 4)] {
        let run = unit.repeat(LEN / unit.len());
        let tree = &trees(core::slice::from_ref(&run), &[stride])[0];
        let found = matches(tree, &run, 21, Keep::All);
        assert_eq!(found.len(), 2 * ((LEN - 21) / unit.len()) + 1);
        assert!(found.iter().all(|m| m.len == LEN - m.query_offset.max(m.occurrence.offset)));
        assert_eq!(sparse::count(tree, &run[..LEN / 2]), LEN / 2 / unit.len() + 1);
    }
}

#[test]
fn a_long_match_is_followed_into_and_out_of_runs() {
    let noise =
        |len: u64, salt: u64| (0..len).map(move |at| (crate::bits::mix(at + salt) % 3) as u8);
    let text_with = |run: usize| {
        noise(9000, 1).chain([0, 1].repeat(run)).chain(noise(3000, 1 << 20)).collect::<Vec<_>>()
    };
    let documents = [text_with(2500), text_with(2400)];
    let trees = trees(&documents, &[1, 5]);
    let query = text_with(2500);
    let expected =
        crate::analysis::matches(&trees[0], &query, 40, crate::analysis::Uniqueness::Any);
    let expected = sorted(expected.unwrap());
    for tree in &trees {
        assert_eq!(sorted(matches(tree, &query, 40, Keep::All).into_iter()), expected);
    }
}

/// Each short run of the query matches the long one everywhere, 2 * 10^7 times in all.
#[test]
fn unique_matches_pass_over_the_gaps_of_an_assembly() {
    let contig =
        |number: u64| (0..40).map(move |at| 4 + (crate::bits::mix(40 * number + at) >> 62) as u8);
    let text: Vec<_> = [0; 100_000].into_iter().chain((0..200).flat_map(contig)).collect();
    let gap = |number: u64| core::iter::repeat_n(0, 15 + number as usize % 90);
    let query: Vec<_> = (0..200).flat_map(|it| gap(it).chain(contig(it))).collect();
    for tree in trees(&[text], &[1, 4]) {
        let mut unique = matches(&tree, &query, 20, Keep::Longest);
        sparse::keep_unique_in_text(&mut unique);
        assert_eq!(
            unique.iter().filter(|found| found.len >= 40 && query[found.query_offset] != 0).count(),
            199
        );
    }
}
