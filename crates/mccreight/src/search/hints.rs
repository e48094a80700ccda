//! A search for many consecutive suffixes at once, by the sweep or the cursors of the kernel.

use core::ops::Range;

use super::Batching;
use super::form::Form;
use super::hint::{Hint, Stop};
use super::queues::MAX_CURSORS;
use crate::bits::Instructions;
use crate::tables::{PackedText, Tables};

/// So many hints of a batch tell what the next will be like.
const SAMPLED_HINTS: usize = 64;
/// The sweep is quicker as long as no more than this share of the matches are long.
const LONG_SHARE: usize = 5;

/// A search for suffixes of `query` in `tree`, which must have links.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search<'a> {
    pub(crate) tree: &'a Tables,
    pub(crate) query: &'a PackedText,
    /// No suffix is matched further than this.
    pub(crate) max_len: u32,
    /// Each suffix is known to be in the tree as far as this position of the query. Within a long
    /// repeat, that spares every run comparing it again.
    pub(crate) reach: usize,
    pub(crate) batching: Batching,
    /// Whether to sweep first; see [`suits_sweep`](Self::suits_sweep).
    pub(crate) is_swept: bool,
    pub(crate) cpu: Instructions,
}

impl Search<'_> {
    /// Whether few enough of the last batch's `hints` were longer than a word for a sweep of the next to pay.
    pub(crate) fn suits_sweep(tree: &Tables, hints: &[Hint]) -> bool {
        let sample = hints.iter().step_by(hints.len() / SAMPLED_HINTS + 1);
        let long = sample.clone().filter(|hint| hint.len() >= tree.text.codes.window_len());
        tree.jump.is_dense() && LONG_SHARE * long.count() <= sample.len()
    }

    /// Fills `hints` for the suffixes from position `first` on, a stride apart. What a run gets
    /// depends on no other run.
    pub(crate) fn find_hints(&self, first: usize, hints: &mut [Hint]) {
        let tree = self.tree;
        match (tree.arcs.may_widen(), tree.stride() == 1 && !tree.arcs.is_compact()) {
            (false, false) => self.search(Form::<false, false>(tree), first, hints),
            (false, true) => self.search(Form::<false, true>(tree), first, hints),
            (true, false) => self.search(Form::<true, false>(tree), first, hints),
            (true, true) => self.search(Form::<true, true>(tree), first, hints),
        }
    }

    fn search<const WIDE: bool, const USUAL: bool>(
        &self,
        tree: Form<'_, WIDE, USUAL>,
        first: usize,
        hints: &mut [Hint],
    ) {
        let left = if self.is_swept { self.sweep(tree, first, hints) } else { hints.len() };
        let mut stretches = [const { 0..0 }; MAX_CURSORS];
        let (mut from, mut dealt, mut taken) = (0, 0, 0);
        while taken < left {
            let stretch = self.next_stretch(first, hints, from);
            (from, taken) = (stretch.end, taken + stretch.len());
            stretches[dealt] = stretch;
            dealt += 1;
            if dealt == self.batching.cursors || taken == left {
                self.run_cursors(tree, first, hints, &stretches[..core::mem::take(&mut dealt)]);
            }
        }
    }

    /// The next suffixes for one cursor: a run, or as much of one as the sweep left unfinished.
    fn next_stretch(&self, first: usize, hints: &mut [Hint], mut from: usize) -> Range<usize> {
        let (is_left, run) = (|hint: &&Hint| hint.stop == Stop::GaveUp, self.batching.run);
        if !self.is_swept {
            hints[from] = Hint::unfinished(self.known_at(first + self.tree.start(from)));
            return from..hints.len().min(from + run);
        }
        from += hints[from..].iter().take_while(|hint| !is_left(hint)).count();
        from..from + hints[from..].iter().take(run - from % run).take_while(is_left).count()
    }

    /// How far the suffix at `start` matches for certain.
    #[inline(always)]
    pub(super) fn known_at(&self, start: usize) -> usize {
        self.reach.saturating_sub(start).min(self.max_len as usize)
    }
}
