//! The analyses against their definitions.

#[cfg(test)]
mod excerpts;
#[cfg(all(test, feature = "libsais"))]
mod libsais;
mod repeats;
#[cfg(test)]
mod tests;

use mccreight::analysis::{self, Uniqueness};
use mccreight::navigate::Complete;
use mccreight::{DocumentId, Occurrence, SuffixTree, Symbol};
use mccreight_oracle::analysis as brute;
use mccreight_oracle::search::{self, Place};

use super::{decode::Decoder, sample};

/// Characters of every width, many of which share their first or their last bytes.
const CHARACTERS: [char; 8] = ['а', 'б', 'Ѱ', 'a', '€', '₭', '😀', '😁'];

/// Documents, and what to ask about them.
#[derive(Clone, Debug)]
pub struct Case<S> {
    /// The text.
    pub documents: Vec<Vec<S>>,
    /// The query of the matches. Its prefixes are the patterns of the other analyses.
    pub query: Vec<S>,
    /// The symbol that acts as a barrier.
    pub barrier: Option<S>,
}

impl<S: Symbol> Case<S> {
    /// Checks every analysis on the packed tree of the documents.
    pub fn check(&self) {
        let tree = SuffixTree::from_documents(&self.documents).unwrap();
        let ids: Vec<_> = (0..self.documents.len()).map(DocumentId::new).collect();
        sample::parts([&|| self.check_tree(&tree, &ids), &|| self.check_phrases(&tree)]);
    }

    fn check_phrases(&self, tree: &SuffixTree<S>) {
        let phrases: Vec<_> = analysis::lz77(tree)
            .map(|phrase| (plain(phrase.start), phrase.len, phrase.source.map(plain)))
            .collect();
        assert_eq!(phrases, brute::lz77(&self.documents), "lz77 of {self:?}");
    }

    /// Checks the analyses of any tree that holds the documents under the ascending `ids`.
    pub fn check_tree(&self, tree: &impl Complete<Symbol = S>, ids: &[DocumentId]) {
        let subject = Subject { case: self, tree, ids };
        let mut lens = [0, 1, 2, 3, 6, usize::MAX].map(|len| len.min(self.query.len())).to_vec();
        lens.dedup();
        let patterns = || sample::among(&lens).map(|&len| &self.query[..len]);
        sample::parts([
            &|| subject.check_repeats(),
            &|| subject.check_substrings(),
            &|| subject.check_matches(),
            &|| patterns().for_each(|pattern| subject.check_documents(pattern)),
            &|| patterns().for_each(|pattern| subject.check_completions(pattern)),
            &|| patterns().for_each(|pattern| subject.check_mismatches(pattern)),
        ]);
    }

    fn is_barrier(&self) -> impl Fn(S) -> bool + Copy + Send + Sync {
        move |symbol| Some(symbol) == self.barrier
    }

    /// The same case over other symbols.
    pub fn map<R>(&self, rename: impl Fn(S) -> R + Copy) -> Case<R> {
        let renamed = |string: &Vec<S>| string.iter().copied().map(rename).collect();
        Case {
            documents: self.documents.iter().map(renamed).collect(),
            query: renamed(&self.query),
            barrier: self.barrier.map(rename),
        }
    }
}

impl Case<u8> {
    /// Puts a character for each letter, and checks the analyses that keep characters whole.
    pub fn check_as_utf8(&self) {
        let character = |letter: u8| usize::from(letter.wrapping_sub(b'a')) % CHARACTERS.len();
        repeats::check_characters(&self.map(|letter| CHARACTERS[character(letter)]));
    }
}

struct Subject<'a, T: Complete> {
    case: &'a Case<T::Symbol>,
    tree: &'a T,
    ids: &'a [DocumentId],
}

impl<T: Complete> Subject<'_, T> {
    fn number(&self, document: DocumentId) -> usize {
        self.ids.binary_search(&document).expect("a document of the tree")
    }

    fn place(&self, occurrence: Occurrence) -> Place {
        (self.number(occurrence.document), occurrence.offset)
    }

    fn check_substrings(&self) {
        let Self { case, tree, .. } = *self;
        let all = brute::substrings(&case.documents, |_| false);
        assert_eq!(analysis::distinct_substrings(tree), all.len() as u128, "distinct of {case:?}");

        let plain = |unique: analysis::UniqueSubstring| (self.place(unique.occurrence), unique.len);
        let mut expected = brute::unique_substrings(&all);
        let found = sorted(analysis::unique_substrings(tree).map(plain));
        assert_eq!(found, expected, "unique substrings of {case:?}");
        let least = expected.iter().map(|&(_, len)| len).min();
        expected.retain(|&(_, len)| Some(len) == least);
        let found: Vec<_> =
            analysis::unique_substrings(tree).shortest().into_iter().map(plain).collect();
        assert_eq!(found, expected, "shortest unique substrings of {case:?}");

        let rows: Vec<_> =
            analysis::suffix_array(tree).map(|row| (self.place(row.start), row.lcp)).collect();
        assert_eq!(rows, brute::suffix_array(&case.documents), "suffix array of {case:?}");
    }

    fn check_documents(&self, pattern: &[T::Symbol]) {
        let Self { case, tree, .. } = *self;
        let check = |found: analysis::Documents<'_, T>, holds: &dyn Fn(&[T::Symbol]) -> bool| {
            let expected = (0..case.documents.len()).filter(|&n| holds(&case.documents[n]));
            let found = sorted(found.map(|document| self.number(document)));
            assert_eq!(found, sorted(expected), "documents with {pattern:?} in {case:?}");
        };
        check(analysis::documents_starting_with(tree, pattern), &|text| text.starts_with(pattern));
        check(analysis::documents_ending_with(tree, pattern), &|text| text.ends_with(pattern));
        check(analysis::documents_containing(tree, pattern), &|text| {
            !search::locate(&[text], pattern).is_empty()
        });
    }

    fn check_completions(&self, prefix: &[T::Symbol]) {
        let Self { case, tree, .. } = *self;
        for (max_len, limit) in
            sample::among([(0, 9), (1, 0), (1, 9), (3, 2), (usize::MAX, usize::MAX)])
        {
            let mut expected =
                brute::completions(&case.documents, prefix, max_len, case.is_barrier());
            expected.truncate(limit);
            let found = analysis::completions(tree, prefix, max_len).barriers(case.is_barrier());
            let found: Vec<_> =
                found.commonest(limit).into_iter().map(|c| (c.symbols, c.count)).collect();
            assert_eq!(found, expected, "{max_len} symbols after {prefix:?} in {case:?}");
        }
    }

    fn check_mismatches(&self, pattern: &[T::Symbol]) {
        let Self { case, tree, .. } = *self;
        for limit in sample::among([0, 1, 2, 3, usize::MAX]) {
            let found = analysis::locate_with_mismatches(tree, pattern, limit)
                .map(|near| (self.place(near.occurrence), near.mismatches));
            let expected = brute::near(&case.documents, pattern, limit);
            assert_eq!(sorted(found), expected, "{pattern:?} within {limit} in {case:?}");
        }
    }

    fn check_matches(&self) {
        let Self { case, tree, .. } = *self;
        let mut expected = brute::maximal_matches(&case.documents, &case.query, case.is_barrier());
        let query_alone = [case.query.clone()];
        for (uniqueness, unique_in) in [
            (Uniqueness::Any, None),
            (Uniqueness::InText, Some(&case.documents[..])),
            (Uniqueness::InBoth, Some(&query_alone[..])),
        ] {
            expected.retain(|&(_, start, len)| {
                let string = &case.query[start..start + len];
                unique_in.is_none_or(|text| search::locate(text, string).len() == 1)
            });
            for min_len in sample::among([0, 2, 3, 7, 12]) {
                let found = analysis::matches(tree, &case.query, min_len, uniqueness).unwrap();
                let found = found.barriers(case.is_barrier());
                assert_eq!(
                    sorted(found.map(|m| (self.place(m.occurrence), m.query_offset, m.len))),
                    sorted(expected.iter().copied().filter(|&(.., len)| len >= min_len)),
                    "{uniqueness:?} matches of {min_len} in {case:?}"
                );
            }
        }
    }
}

fn plain(occurrence: Occurrence) -> Place {
    (occurrence.document.index(), occurrence.offset)
}

fn sorted<I: Ord>(items: impl IntoIterator<Item = I>) -> Vec<I> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    items
}

/// Decodes `data` into a case and checks it.
pub fn fuzz(data: &[u8]) {
    let mut decoder = Decoder::new(data, sample::limit(120, 24));
    let (kind, alphabet_len) = (decoder.below(3), decoder.alphabet_len());
    let barrier = decoder.string(alphabet_len, 1).pop();
    let query = decoder.string(alphabet_len, 24);
    let case = Case { documents: decoder.documents(alphabet_len), query, barrier };
    match kind {
        0 => case.check(),
        1 => case.map(|letter| u32::from(letter).wrapping_mul(0x9E37_79B9)).check(),
        _ => case.check_as_utf8(),
    }
}
