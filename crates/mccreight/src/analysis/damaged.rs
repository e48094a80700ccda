//! Every analysis on a tree that answers nonsense, as a damaged index may.

use alloc::vec::{IntoIter, Vec};
use core::{hash::BuildHasher, ops::Range};

use rustc_hash::FxBuildHasher;

use crate::analysis::{self, Uniqueness};
use crate::navigate::{Complete, Locus, sealed};
use crate::{DocumentId, Error, Navigate, NodeId, Occurrence};

const NODES: usize = 24;
const TEXT: &[u8] = b"ab\xd0\xb0aabab\xe2aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab";
/// Varied enough to be searched by seeds.
const QUERY: [u8; 48] = *b"aaaaaaaaaaaaaaaaaaaaaaaabcdefghijklmnopqrstuvwxy";

/// Has cycles, depths that shrink, and places outside the text, all fixed by its seed.
struct Nonsense(usize);

impl Nonsense {
    fn below(&self, bound: usize, question: (u8, NodeId, usize)) -> usize {
        (FxBuildHasher.hash_one((self.0, question)) >> 8) as usize % bound
    }

    fn node(&self, question: (u8, NodeId, usize)) -> NodeId {
        NodeId::from_bits(self.below(NODES, question) as u64)
    }

    fn number(&self, usual: usize, kind: u8, node: NodeId) -> usize {
        let huge = self.below(8, (kind, node, 0)) == 0;
        if huge { usize::MAX } else { self.below(usual, (kind, node, 1)) }
    }
}

impl sealed::Tree for Nonsense {
    fn node_limit(&self) -> usize {
        4 * NODES
    }
}

impl Complete for Nonsense {
    fn heads(&self) -> Option<impl ExactSizeIterator<Item = usize> + Clone> {
        let lengths = (0..NODES).map(|step| self.below(9, (7, NodeId::ROOT, step)));
        self.0.is_multiple_of(2).then_some(lengths)
    }
}

impl Navigate for Nonsense {
    type Symbol = u8;
    type Children<'a> = IntoIter<NodeId>;
    type Symbols<'a> = IntoIter<u8>;
    type Occurrences<'a> = IntoIter<Occurrence>;

    fn len(&self) -> usize {
        2 * TEXT.len()
    }

    fn document_count(&self) -> usize {
        2
    }

    fn document_len(&self, document: DocumentId) -> Option<usize> {
        (document.index() < 2).then_some(TEXT.len())
    }

    fn text(&self, _: DocumentId, range: Range<usize>) -> IntoIter<u8> {
        Vec::from_iter(TEXT.iter().copied().take(range.end).skip(range.start)).into_iter()
    }

    fn child(&self, node: NodeId, symbol: u8) -> Option<NodeId> {
        Some(self.node((0, node, symbol.into())))
    }

    fn children(&self, node: NodeId) -> IntoIter<NodeId> {
        let children = (0..self.below(6, (1, node, 0))).map(|rank| self.node((2, node, rank)));
        Vec::from_iter(children).into_iter()
    }

    fn depth(&self, node: NodeId) -> usize {
        self.number(6, 3, node)
    }

    fn path(&self, node: NodeId, range: Range<usize>) -> IntoIter<u8> {
        self.text(DocumentId::new(0), range.start..range.end.min(self.depth(node)))
    }

    fn suffix_link(&self, node: NodeId) -> Result<Option<NodeId>, Error> {
        Ok(Some(self.node((4, node, 0))))
    }

    fn occurrence(&self, node: NodeId) -> Occurrence {
        Occurrence::new(DocumentId::new(self.number(3, 5, node)), self.number(60, 6, node))
    }

    fn locate_at(&self, locus: Option<Locus>) -> IntoIter<Occurrence> {
        let mut walk = locus.map(|locus| self.traverse(locus.node));
        Vec::from_iter(core::iter::from_fn(|| walk.as_mut()?.next_occurrence())).into_iter()
    }
}

#[test]
fn every_analysis_ends() {
    for seed in 0..1000 {
        let tree = &Nonsense(seed);
        let repeats = || analysis::repeats(tree).min_count(seed % 3);
        let results = [
            repeats().longest().len(),
            repeats().supermaximal().into_iter().count(),
            repeats().whole_characters().barriers(|b| b == b'b').longest_first(usize::MAX).count(),
            analysis::common(tree, 2).longest().len(),
            analysis::completions(tree, "a", usize::MAX).count(),
            analysis::completions(tree, "", 2).whole_characters().count(),
            analysis::documents_containing(tree, "a").count(),
            analysis::documents_ending_with(tree, "a").count(),
            analysis::locate_with_mismatches(tree, "abaab", seed % 6).count(),
            analysis::unique_substrings(tree).shortest().len(),
            analysis::suffix_array(tree).count(),
            analysis::matches(tree, TEXT, 2, Uniqueness::InBoth).unwrap().count(),
            analysis::matches(tree, TEXT, 2, Uniqueness::Any).unwrap().count() / TEXT.len(),
            analysis::matches(tree, &QUERY, 24, Uniqueness::InText).unwrap().count() / QUERY.len(),
            (analysis::distinct_substrings(tree) >> usize::BITS) as usize,
        ];
        assert!(results.iter().all(|&count| count <= 4 * NODES + 1), "{seed}: {results:?}");
    }
}
