//! Repeats and common passages, of symbols and of UTF-8 characters.

use std::cmp::Reverse;

use mccreight::analysis::{self, Repeat, Repeats};
use mccreight::navigate::Complete;
use mccreight::{DocumentId, SuffixTree};
use mccreight_oracle::analysis::{self as brute, Substrings};
use mccreight_oracle::search::Place;

use super::{Case, Subject, sample, sorted};

/// The strings that a search may report, and the two kinds that it picks among them.
struct Strings<S> {
    all: Substrings<S>,
    maximal: Substrings<S>,
    supermaximal: Substrings<S>,
}

impl<S: Ord + Copy> Strings<S> {
    fn new(case: &Case<S>) -> Self {
        let all = brute::substrings(&case.documents, |symbol| Some(symbol) == case.barrier);
        Self { maximal: brute::maximal(&all), supermaximal: brute::supermaximal(&all), all }
    }
}

/// The strings that `keep` accepts, from best to worst.
fn ranked<S: Copy>(
    strings: &Substrings<S>,
    keep: impl Fn(&[S], &[Place]) -> bool,
) -> Vec<(Vec<S>, Vec<Place>)> {
    let kept = strings.iter().filter(|(string, places)| keep(string, places));
    let mut kept: Vec<_> = kept.map(|(string, places)| (string.clone(), places.clone())).collect();
    kept.sort_by_key(|(string, places)| (Reverse((string.len(), places.len())), places[0]));
    kept
}

impl<'a, T: Complete> Subject<'a, T> {
    pub(super) fn check_repeats(&self) {
        let Self { case, .. } = *self;
        self.check_searches(&Strings::new(case), |search| match case.barrier {
            Some(_) => search.barriers(case.is_barrier()),
            None => search,
        });
    }

    fn check_searches(
        &self,
        strings: &Strings<T::Symbol>,
        rules: impl Fn(Repeats<'a, T>) -> Repeats<'a, T>,
    ) {
        let tree = self.tree;
        for (least, min_len) in sample::among([(2, 0), (1, 1), (2, 3), (3, 2), (self.ids.len(), 1)])
        {
            let often = |string: &[T::Symbol], places: &[Place]| {
                string.len() >= min_len && places.len() >= least
            };
            let repeats = || rules(analysis::repeats(tree).min_count(least).min_len(min_len));
            let shared = |string: &[T::Symbol], places: &[Place]| {
                string.len() >= min_len && brute::documents_of(places).len() >= least
            };
            let common = || rules(analysis::common(tree, least).min_len(min_len));
            let supermaximal = || repeats().supermaximal();
            sample::parts([
                &|| self.check_search(repeats, &ranked(&strings.maximal, often)),
                &|| self.check_longest(repeats(), ranked(&strings.all, often)),
                &|| {
                    if least > 1 {
                        self.check_search(supermaximal, &ranked(&strings.supermaximal, often));
                    }
                },
                &|| self.check_search(common, &ranked(&strings.maximal, shared)),
                &|| self.check_longest(common(), ranked(&strings.all, shared)),
            ]);
        }
    }

    fn check_search(
        &self,
        search: impl Fn() -> Repeats<'a, T>,
        expected: &[(Vec<T::Symbol>, Vec<Place>)],
    ) {
        let all = sorted(search());
        assert_eq!(self.spell(&all), expected, "all in {:?}", self.case);
        for limit in sample::among([0, 1, 3, usize::MAX]) {
            let best: Vec<_> = search().longest_first(limit).collect();
            assert_eq!(best, all[..limit.min(all.len())], "best {limit} in {:?}", self.case);
        }
    }

    /// The longest of all strings that qualify must be found, although only maximal ones are tried.
    fn check_longest(&self, search: Repeats<'a, T>, mut all: Vec<(Vec<T::Symbol>, Vec<Place>)>) {
        let longest = all.first().map(|(string, _)| string.len());
        all.retain(|(string, _)| Some(string.len()) == longest);
        assert_eq!(self.spell(&search.longest()), all, "longest in {:?}", self.case);
    }

    fn spell(&self, repeats: &[Repeat]) -> Vec<(Vec<T::Symbol>, Vec<Place>)> {
        let spell = |repeat: &Repeat| {
            let places = sorted(self.tree.locate_at(Some(repeat.locus)).map(|o| self.place(o)));
            assert_eq!((repeat.count, self.place(repeat.first)), (places.len(), places[0]));
            (repeat.symbols(self.tree).collect(), places)
        };
        repeats.iter().map(spell).collect()
    }
}

fn encode(characters: &[char]) -> Vec<u8> {
    String::from_iter(characters).into_bytes()
}

/// Works out the answers on characters, and expects them from the tree of their bytes.
pub(super) fn check_characters(case: &Case<char>) {
    // Barriers are bytes, so only the ASCII letter can be one.
    let case = Case { barrier: case.barrier.and(Some('a')), ..case.clone() };
    let bytes = Case {
        documents: case.documents.iter().map(|document| encode(document)).collect(),
        query: encode(&case.query),
        barrier: case.barrier.and(Some(b'a')),
    };
    let in_bytes = |strings: Substrings<char>| {
        let place =
            |&(number, offset): &Place| (number, encode(&case.documents[number][..offset]).len());
        strings.iter().map(|(s, places)| (encode(s), places.iter().map(place).collect())).collect()
    };
    let Strings { all, maximal, supermaximal } = Strings::new(&case);
    let strings = Strings {
        all: in_bytes(all),
        maximal: in_bytes(maximal),
        supermaximal: in_bytes(supermaximal),
    };
    let tree = SuffixTree::from_documents(&bytes.documents).unwrap();
    let ids: Vec<_> = (0..bytes.documents.len()).map(DocumentId::new).collect();
    Subject { case: &bytes, tree: &tree, ids: &ids }
        .check_searches(&strings, |search| search.whole_characters().barriers(bytes.is_barrier()));

    let prefix = &case.query[..case.query.len().min(1)];
    for max_len in sample::among(1..4) {
        let expected =
            brute::completions(&case.documents, prefix, max_len, |c| Some(c) == case.barrier);
        let found = analysis::completions(&tree, encode(prefix), max_len).whole_characters();
        assert_eq!(
            sorted(found.barriers(bytes.is_barrier()).map(|c| (c.symbols, c.count))),
            sorted(expected.iter().map(|(rest, count)| (encode(rest), *count))),
            "{max_len} characters after {prefix:?} in {case:?}"
        );
    }
}
