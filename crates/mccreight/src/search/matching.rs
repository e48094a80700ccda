//! Matching statistics: the kernel's hints, with those that it gave up on finished one by one.

use alloc::vec::Vec;

use super::{Anchor, Batching, Hint, Search, Stop, Suffix};
use crate::bits::Instructions;
use crate::navigate::Locus;
use crate::tables::{PackedText, Tables};

/// Yields the locus of the longest match at each position of a query.
#[derive(Clone, Debug)]
pub(crate) struct Matcher<'a> {
    tree: &'a Tables,
    query: PackedText,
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
    /// `query` must be encoded by the tree's text, and the tree must have links.
    pub(crate) fn new(
        tree: &'a Tables,
        query: PackedText,
        max_len: usize,
        batching: Batching,
    ) -> Self {
        Self {
            tree,
            query,
            max_len,
            batching,
            position: 0,
            hints: Vec::new(),
            batch_start: 0,
            previous: (Anchor::ROOT, 0),
        }
    }

    pub(crate) fn remaining(&self) -> usize {
        self.query.len() - 1 - self.position
    }

    #[inline(never)]
    fn search_batch(&mut self) {
        let len = self.remaining().min(self.batching.len());
        // A short query is not worth many descents from the root.
        let run = len.div_ceil(self.batching.runs).max(self.batching.run.div_ceil(8));
        let search = Search {
            tree: self.tree,
            query: &self.query,
            max_len: self.max_len.try_into().unwrap_or(u32::MAX),
            reach: self.position + self.previous.1.saturating_sub(1),
            batching: Batching { run, ..self.batching },
            is_swept: Search::suits_sweep(self.tree, &self.hints),
            cpu: Instructions::detect(),
        };
        self.hints.resize(len, Hint::default());
        self.batch_start = self.position;
        self.tree.arcs.expect_searches(len);
        search.find_hints(self.position, &mut self.hints);
    }

    #[inline(never)]
    fn match_unaided(&mut self) -> Locus {
        let (above, len) = self.previous;
        let mut suffix = Suffix::new(&self.query, self.position);
        suffix.len = suffix.len.min(self.max_len);
        let (from, known) =
            (self.tree.follow_link(above, suffix, suffix.len), len.saturating_sub(1));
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
        let locus = if hint.stop == Stop::GaveUp || depth == u32::MAX as usize {
            self.match_unaided()
        } else {
            self.previous = (above, depth);
            let at_node = above.node.id();
            let node = core::hint::select_unpredictable(
                depth == above.depth,
                at_node,
                hint.lower.1.node(),
            );
            Locus { node, depth }
        };
        self.position += 1;
        Some(locus)
    }
}
