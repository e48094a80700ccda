//! Every question of an index, beside its answer by brute force.

use std::cmp::Reverse;

use mccreight::DocumentId;
use mccreight::analysis::reverse_complement;
use mccreight::index::{Index, IndexError, Overlap, Phrase, Search, Source, Strand};
use mccreight_oracle::{analysis, corpus};

use super::Spelling;
use crate::checks::sample;

pub(super) struct Asker {
    pub(super) index: Index,
    pub(super) spelling: Spelling,
    pub(super) names: Vec<String>,
    pub(super) documents: Vec<Vec<u8>>,
    pub(super) query: Vec<u8>,
}

impl Asker {
    pub(super) fn ask(&self) {
        let min_lens = || sample::among([1, 2, 3, 5, 14]);
        sample::parts([
            &|| self.text(),
            &|| {
                sample::among([(0, false), (1, false), (0, true), (2, true)])
                    .for_each(|it| self.hits(it))
            },
            &|| self.n_grams(),
            &|| min_lens().for_each(|len| self.duplicates(len)),
            &|| min_lens().for_each(|len| self.overlap(len)),
            &|| min_lens().for_each(|len| self.pairs(len)),
        ]);
    }

    fn phrase(&self, symbols: &[u8]) -> Phrase<'static> {
        self.spelling.phrase(symbols)
    }

    /// Pieces of the query and of the documents, short and long.
    fn patterns(&self) -> Vec<&[u8]> {
        let texts = [&self.query].into_iter().chain(self.documents.iter().take(3));
        let pieces = texts
            .flat_map(|text| [1, 2, 3, 6, text.len().max(1)].map(|len| text.chunks(len).take(2)));
        pieces.flatten().take(sample::limit(usize::MAX, 6)).collect()
    }

    fn text(&self) {
        let Self { index, documents, names, .. } = self;
        index.verify().unwrap();
        assert_eq!(
            (index.document_count(), index.len()),
            (documents.len(), documents.concat().len())
        );
        for (number, (document, name)) in documents.iter().zip(names).enumerate() {
            let (id, len) = (DocumentId::new(number), document.len());
            assert_eq!(
                (index.name(id).unwrap(), index.document_len(id).unwrap()),
                (name.clone().into(), len)
            );
            assert_eq!(index.text(id, 0..usize::MAX).unwrap(), self.phrase(document));
            assert_eq!(
                index.text(id, len / 3..len / 2).unwrap(),
                self.phrase(&document[len / 3..len / 2])
            );
        }
        assert!(matches!(
            index.name(DocumentId::new(documents.len())),
            Err(IndexError::Refused(_))
        ));
    }

    fn hits(&self, (mismatches, both_strands): (usize, bool)) {
        let (patterns, both_strands) =
            (self.patterns(), both_strands && self.spelling == Spelling::Dna);
        let on = |pattern: &[u8], strand| {
            let near = analysis::near(&self.documents, pattern, mismatches);
            near.into_iter()
                .map(move |((document, offset), differing)| (document, offset, strand, differing))
        };
        let mut expected = Vec::new();
        for (number, &pattern) in patterns.iter().enumerate() {
            let reverse =
                on(&reverse_complement(pattern), Strand::Reverse).filter(|_| both_strands);
            expected.extend(on(pattern, Strand::Forward).chain(reverse).map(|hit| (number, hit)));
        }
        expected.sort();
        let (search, phrases) =
            (Search::new().mismatches(mismatches).both_strands(both_strands), || {
                patterns.iter().map(|it| self.phrase(it))
            });
        let find = |index: Index, search| {
            let mut found = Vec::new();
            let outcome: Result<_, IndexError> =
                index.find_with(search, phrases(), |number, hit| {
                    assert_eq!(hit.length, patterns[number].len());
                    found.push((
                        number,
                        (hit.document.index(), hit.offset, hit.strand, hit.mismatches),
                    ));
                    Ok(())
                });
            outcome.map(|()| found).unwrap()
        };
        assert_eq!(find(self.index.clone(), search), expected);
        let counts =
            (0..patterns.len()).map(|number| expected.iter().filter(|it| it.0 == number).count());
        assert_eq!(self.index.count_with(search, phrases()).unwrap(), Vec::from_iter(counts));
        if sample::is_whole() && mismatches == 0 {
            let firsts =
                expected.chunk_by(|a, b| a.0 == b.0).flat_map(|hits| hits.iter().take(2).copied());
            assert_eq!(find(self.index.clone(), search.limit(2)), Vec::from_iter(firsts));
            let mut shared = Vec::from_iter(
                (0..3).flat_map(|worker| find(self.index.clone().share(worker, 3), search)),
            );
            shared.sort_by_key(|&(number, _)| number);
            assert_eq!(shared, expected);
        }
    }

    fn n_grams(&self) {
        let Self { index, documents, query, .. } = self;
        for context in self.patterns().into_iter().step_by(3).chain([&[][..]]) {
            let expected = corpus::next_counts(documents, context)
                .into_iter()
                .map(|(next, count)| (self.phrase(&[next]), count));
            assert_eq!(
                Vec::from_iter(index.next_counts(self.phrase(context)).unwrap().iter()),
                Vec::from_iter(expected)
            );
            assert_eq!(
                index.longest_suffix(self.phrase(context)).unwrap(),
                corpus::longest_suffix(documents, context)
            );
        }
        for text in [query].into_iter().chain(documents.first()) {
            let expected =
                (1..=text.len()).map(|end| corpus::longest_suffix(documents, &text[..end]));
            assert_eq!(
                index.longest_suffixes(self.phrase(text)).unwrap(),
                Vec::from_iter(expected)
            );
        }
        if let Some(prefix) = query.get(..1) {
            let completed = index.complete(self.phrase(prefix), Some(2), usize::MAX).unwrap();
            assert!(completed.is_sorted_by_key(|it| Reverse(it.count)));
            let found = completed.into_iter().map(|it| (it.continuation, it.count));
            let expected = analysis::completions(documents, prefix, 2, |_| false).into_iter();
            let expected = std::collections::BTreeMap::from_iter(
                expected.map(|(next, count)| (self.phrase(&next), count)),
            );
            assert_eq!(std::collections::BTreeMap::from_iter(found), expected);
        }
    }

    fn duplicates(&self, min_len: usize) {
        let mut expected = Vec::new();
        for (document, marks) in corpus::duplicated(&self.documents, min_len).iter().enumerate() {
            let mut offset = 0;
            for run in marks.chunk_by(|a, b| a == b) {
                expected.extend(run[0].then_some((document, offset, run.len())));
                offset += run.len();
            }
        }
        let found = self.index.duplicates(min_len).unwrap().map(Result::unwrap);
        assert_eq!(
            Vec::from_iter(found.map(|it| (it.document.index(), it.offset, it.length))),
            expected
        );
    }

    fn overlap(&self, min_len: usize) {
        let texts = [
            self.query.clone(),
            Vec::new(),
            self.documents.concat(),
            self.query.iter().copied().take(2).collect(),
        ];
        let [queries, whole] = [&texts[..], &self.documents].map(|texts| {
            self.spelling
                .builder()
                .build([Source::documents(texts.iter().map(|it| self.phrase(it)))])
                .unwrap()
        });
        let found = self.index.overlap(&queries, min_len).unwrap();
        assert_eq!(found.len(), texts.len());
        for (number, (overlap, text)) in found.iter().zip(&texts).enumerate() {
            assert_eq!((overlap.document.index(), overlap.other), (number, None));
            self.passages(overlap, text, min_len, &corpus::covered(&self.documents, text, min_len));
        }
        assert_eq!(found, whole.overlap(&queries, min_len).unwrap());
    }

    fn pairs(&self, min_len: usize) {
        let (documents, mut expected) = (&self.documents, Vec::new());
        for (own, other) in
            (0..documents.len()).flat_map(|own| (0..documents.len()).map(move |other| (own, other)))
        {
            let marks = corpus::covered(&documents[other..=other], &documents[own], min_len);
            expected.extend((own != other && marks.contains(&true)).then_some((own, other, marks)));
        }
        let share =
            |marks: &[bool]| marks.iter().filter(|&&it| it).count() as f64 / marks.len() as f64;
        expected.sort_by(|a, b| share(&b.2).total_cmp(&share(&a.2)));
        let limit = [usize::MAX, 1, 3][min_len % 3];
        let found = self.index.overlap_pairs(min_len, limit).unwrap();
        assert_eq!(found.len(), expected.len().min(limit));
        for (overlap, (own, other, marks)) in found.iter().zip(expected) {
            assert_eq!(
                (overlap.document.index(), overlap.other),
                (own, Some(DocumentId::new(other)))
            );
            assert!(overlap.passages.iter().all(|it| it.source_document.index() == other));
            self.passages(overlap, &documents[own], min_len, &marks);
        }
    }

    /// The passages are maximal matches, in order, and cover what `marks` has.
    fn passages(&self, overlap: &Overlap, text: &[u8], min_len: usize, marks: &[bool]) {
        let mut covered = vec![false; text.len()];
        for it in &overlap.passages {
            let (source, (from, at)) =
                (&self.documents[it.source_document.index()], (it.source_offset, it.offset));
            assert_eq!(text[at..at + it.length], source[from..from + it.source_length]);
            assert!(it.length >= min_len.min(text.len()));
            assert!(at == 0 || from == 0 || text[at - 1] != source[from - 1]);
            assert!(
                text.get(at + it.length)
                    .is_none_or(|next| source.get(from + it.length) != Some(next))
            );
            covered[at..at + it.length].fill(true);
        }
        assert!(overlap.passages.is_sorted_by(|a, b| a.offset < b.offset));
        assert_eq!(covered, marks);
        assert_eq!(
            (overlap.length, overlap.covered),
            (text.len(), marks.iter().filter(|&&it| it).count())
        );
    }
}
