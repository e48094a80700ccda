//! Matching statistics: the kernel's hints, with those that it capped finished one by one.

use alloc::vec::Vec;

use super::{Anchor, Batching, Hint, Suffix, find_hints};
use crate::NodeId;
use crate::bits::Instructions;
use crate::navigate::Locus;
use crate::tables::{Corpus, Tables};

/// Yields the locus of the longest match at each position of a query.
#[derive(Clone, Debug)]
pub(crate) struct Matcher<'a> {
    tree: &'a Tables,
    query: Corpus,
    /// No match is reported as longer than this.
    max_len: usize,
    batching: Batching,
    position: usize,
    /// The hints of the positions from `batch_start` on.
    hints: Vec<Hint>,
    batch_start: usize,
    /// The last node passed at the position before, and the length matched there.
    previous: (Anchor, usize),
}

impl<'a> Matcher<'a> {
    /// `query` must be encoded by the tree's corpus, and the tree must have links.
    pub(crate) fn new(tree: &'a Tables, query: Corpus, max_len: usize, batching: Batching) -> Self {
        let cap = batching.cap.min(max_len.try_into().unwrap_or(u16::MAX));
        Self {
            tree,
            query,
            max_len,
            batching: Batching { cap, ..batching },
            position: 0,
            hints: Vec::new(),
            batch_start: 0,
            previous: (Anchor::ROOT, 0),
        }
    }

    pub(crate) fn remaining(&self) -> usize {
        self.query.steps() - 1 - self.position
    }

    #[inline(never)]
    fn search_batch(&mut self) {
        let len = self.remaining().min(self.batching.len());
        // A short query is not worth many descents from the root.
        let cursors = self.batching.cursors.min(len.div_ceil(self.batching.run.div_ceil(8)));
        let batching = Batching { cursors, ..self.batching };
        self.hints.resize(len, Hint::default());
        self.batch_start = self.position;
        let cpu = Instructions::detect();
        find_hints(self.tree, &self.query, self.position, &mut self.hints, batching, cpu);
    }

    #[inline(never)]
    fn finish_capped(&mut self, hint: Hint) -> Locus {
        let (above, len) = self.previous;
        let mut suffix = Suffix::new(&self.query, self.position);
        suffix.len = suffix.len.min(self.max_len);
        let from = Some(hint.above()).filter(|node| node.depth + 1 >= above.depth);
        let from = from.unwrap_or_else(|| self.tree.follow_link(above));
        let known = hint.len().max(len.saturating_sub(1));
        let point = self.tree.scan(self.tree.rescan(from, suffix, known), suffix);
        self.previous = (point.above, point.depth);
        Locus { node: point.below(), depth: point.depth }
    }
}

impl Iterator for Matcher<'_> {
    type Item = Locus;

    #[inline]
    fn next(&mut self) -> Option<Locus> {
        if self.position - self.batch_start == self.hints.len() {
            if self.remaining() == 0 {
                return None;
            }
            self.search_batch();
        }
        let hint = &self.hints[self.position - self.batch_start];
        let (above, depth) = (hint.above(), hint.len());
        let locus = if depth == self.batching.cap.into() && depth < self.max_len {
            self.finish_capped(*hint)
        } else {
            self.previous = (above, depth);
            let at_node = NodeId::internal(above.node);
            let node =
                core::hint::select_unpredictable(depth == above.depth, at_node, hint.child());
            Locus { node, depth }
        };
        self.position += 1;
        Some(locus)
    }
}
