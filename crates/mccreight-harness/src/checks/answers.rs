//! The answers of any tree against brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use mccreight::{DocumentId, Error, Navigate, NodeId, Occurrence, Symbol};
use mccreight_oracle::search;

use super::sample;

/// Up to this many symbols every substring is a pattern. Longer texts are sampled.
const EXHAUSTIVE_LEN: usize = 12;
const SAMPLES: usize = 24;

/// Questions about some documents, with brute-forced answers. One set can check many trees.
#[derive(Clone, Debug)]
pub struct Answers<S> {
    ids: Vec<DocumentId>,
    documents: Vec<Vec<S>>,
    questions: Vec<Question<S>>,
    /// A string much like the text, and the longest match at each of its offsets.
    query: Vec<S>,
    match_lens: Vec<usize>,
}

#[derive(Clone, Debug)]
struct Question<S> {
    pattern: Vec<S>,
    occurrences: Vec<Occurrence>,
    longest_prefix: usize,
}

impl<S: Symbol + From<u8>> Answers<S> {
    /// The answers for documents that are numbered from 0.
    pub fn new(documents: &[impl AsRef<[S]>]) -> Self {
        Self::with_ids((0..).map(DocumentId::new).zip(documents))
    }

    /// The answers for documents with ascending ids, which may have gaps.
    pub fn with_ids(documents: impl IntoIterator<Item = (DocumentId, impl AsRef<[S]>)>) -> Self {
        let (ids, documents): (Vec<_>, Vec<_>) =
            documents.into_iter().map(|(id, text)| (id, text.as_ref().to_vec())).unzip();
        // Patterns cut from the joined text also try to cross from one document to the next.
        let joined = documents.concat();
        let probes = probe_symbols(&joined);
        let ask = |pattern: Vec<S>| Question {
            occurrences: search::locate(&documents, &pattern)
                .into_iter()
                .map(|(document, offset)| Occurrence::new(ids[document], offset))
                .collect(),
            longest_prefix: search::longest_prefix(&documents, &pattern),
            pattern,
        };
        let questions = patterns(&joined, &probes).into_iter().map(ask).collect();
        let query = query(&joined, &probes);
        let match_lens = search::matching_statistics(&documents, &query);
        Self { ids, documents, questions, query, match_lens }
    }
}

impl<S: Symbol> Answers<S> {
    /// Checks the text, every search and the cursor. The tree need not have a leaf for each suffix.
    pub fn check(&self, tree: &impl Navigate<Symbol = S>) {
        sample::parts([
            &|| self.check_text(tree),
            &|| self.questions.iter().for_each(|question| self.check_search(tree, question)),
            &|| self.check_cursor(tree),
        ]);
    }

    /// Each pattern with its occurrences, in order.
    pub fn searches(&self) -> impl Iterator<Item = (&[S], &[Occurrence])> + Clone {
        self.questions.iter().map(|question| (&question.pattern[..], &question.occurrences[..]))
    }

    /// A query, and the length of the longest match at each of its offsets.
    pub fn matching_statistics(&self) -> (&[S], &[usize]) {
        (&self.query, &self.match_lens)
    }

    fn check_text(&self, tree: &impl Navigate<Symbol = S>) {
        let len: usize = self.documents.iter().map(Vec::len).sum();
        assert_eq!((tree.len(), tree.is_empty()), (len, len == 0), "len");
        assert_eq!(tree.document_count(), self.documents.len(), "document_count");
        let past_last = self.ids.last().map_or(0, |id| id.index() + 1);
        for id in (0..=past_last).chain([usize::MAX]).map(DocumentId::new) {
            let document = self.ids.binary_search(&id).ok().map(|found| &self.documents[found]);
            assert_eq!(tree.document_len(id), document.map(Vec::len), "length of document {id}");
            let text = document.map_or(&[][..], Vec::as_slice);
            let len = text.len();
            for (start, end) in [(0, usize::MAX), (len / 3, len / 2), (len, 0), (len + 1, len + 3)]
            {
                let found: Vec<_> = tree.text(id, start..end).collect();
                let expected = text.get(start..end.min(len)).unwrap_or_default();
                assert_eq!(found, expected, "{start}..{end} of document {id}");
            }
        }
    }

    fn check_search(&self, tree: &impl Navigate<Symbol = S>, question: &Question<S>) {
        let Question { pattern, occurrences, longest_prefix } = question;
        let case = format_args!("{pattern:?} in {:?}", self.documents);
        let mut found: Vec<_> = tree.locate(pattern).collect();
        found.sort_unstable();
        assert_eq!(&found, occurrences, "locate {case}");
        assert_eq!(tree.count(pattern), occurrences.len(), "count {case}");
        assert_eq!(tree.contains(pattern), !occurrences.is_empty(), "contains {case}");
        assert_eq!(tree.first_occurrence(pattern), found.first().copied(), "first {case}");

        let locus = tree.longest_prefix(pattern);
        assert_eq!(locus.depth, *longest_prefix, "longest_prefix {case}");
        let path: Vec<_> = tree.path(locus.node, 0..locus.depth).collect();
        assert_eq!(path, pattern[..locus.depth], "path to {case}");
        assert_eq!(tree.locus(pattern), (!found.is_empty()).then_some(locus), "locus {case}");
    }

    /// Slides a cursor along the query, keeping the longest match at each offset.
    fn check_cursor(&self, tree: &impl Navigate<Symbol = S>) {
        let has_links = tree.suffix_link(NodeId::ROOT).is_ok();
        let mut cursor = tree.cursor();
        for (start, &match_len) in self.match_lens.iter().enumerate() {
            let rest = &self.query[start..];
            let case = format_args!("cursor on {rest:?} in {:?}", self.documents);
            let kept = cursor.locus().depth;
            assert_eq!(cursor.locus(), tree.longest_prefix(&rest[..kept]), "shortened {case}");
            let added = rest[kept..].iter().take_while(|&&symbol| cursor.extend(symbol)).count();
            assert_eq!(kept + added, match_len, "{case}");
            assert_eq!(cursor.locus(), tree.longest_prefix(rest), "extended {case}");
            if !has_links {
                return assert_eq!(cursor.drop_first(), Err(Error::NoSuffixLinks));
            }
            assert_eq!(cursor.drop_first(), Ok(match_len > 0), "{case}");
        }
    }
}

/// A few symbols of `text` from either end of its alphabet, and up to two that are not in it.
pub(super) fn probe_symbols<S: Symbol + From<u8>>(text: &[S]) -> Vec<S> {
    let used: BTreeSet<S> = text.iter().copied().collect();
    let mut unused = (0..=u8::MAX).map(S::from).filter(|symbol| !used.contains(symbol));
    let mut probes: BTreeSet<S> = unused.next().into_iter().chain(unused.next_back()).collect();
    probes.extend(used.iter().take(3).chain(used.iter().rev().take(3)));
    probes.into_iter().collect()
}

/// Substrings of `text`, and near misses of them.
fn patterns<S: Symbol>(text: &[S], probes: &[S]) -> BTreeSet<Vec<S>> {
    let mut rng = Rng::with_seed(text.len() as u64);
    let mut substrings = BTreeSet::from([&text[..0], text]);
    if text.len() <= sample::limit(EXHAUSTIVE_LEN, 1) {
        substrings.extend((1..text.len()).flat_map(|len| text.windows(len)));
    } else {
        for _ in 0..sample::limit(SAMPLES, 1) {
            let longest = text.len().min(1 << rng.u32(1..8));
            let len = rng.usize(1..=longest);
            substrings.insert(&text[rng.usize(..=text.len() - len)..][..len]);
        }
        // The last suffixes are the ones that an on-line tree has no leaves for.
        let lens = sample::among([1, 2, 3, 5, 8, text.len() / 2]);
        substrings.extend(lens.map(|len| &text[text.len().saturating_sub(len)..]));
    }
    let mut patterns: BTreeSet<_> = sample::among(probes).map(|&probe| vec![probe]).collect();
    for substring in sample::among(substrings) {
        let mut miss = substring.to_vec();
        let offset = if rng.bool() { miss.len() } else { rng.usize(..=miss.len()) };
        miss.splice(offset..miss.len().min(offset + 1), [probes[rng.usize(..probes.len())]]);
        patterns.extend([substring.to_vec(), miss]);
    }
    patterns
}

/// Passages of `text` with other symbols between them. The first passage ends the text.
fn query<S: Symbol>(text: &[S], probes: &[S]) -> Vec<S> {
    let mut rng = Rng::with_seed(text.len() as u64);
    let mut query = text[text.len().saturating_sub(sample::limit(24, 4))..].to_vec();
    for _ in 0..sample::limit(3, 1) {
        query.push(probes[rng.usize(..probes.len())]);
        query.extend(text[rng.usize(..=text.len())..].iter().take(sample::limit(12, 6)));
    }
    query
}
