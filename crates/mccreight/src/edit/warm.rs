//! Fetches the memory that a run of deletions or insertions is about to touch. It changes nothing.
//!
//! In a large tree an edit is a hundred or more cache misses, each waiting for the one before. But
//! the splitters lie in unrelated parts of the tree, so their misses can be made to overlap.

use core::iter::successors;

use super::{
    EditableTree,
    nodes::{Fork, Kind},
    rope::PositionLabel,
};
use crate::Symbol;

/// How many suffixes are fetched for at once.
pub(super) const BATCH_LEN: usize = 16;
/// A descent is given up after this many misses, so that a suffix costs a constant.
const MAX_ROUNDS: usize = 40;
/// A shorter text is in the cache anyway.
const MIN_TEXT_LEN: usize = 1 << 14;

/// What a descent from the root has just asked for.
#[derive(Clone, Copy)]
enum Awaited {
    Fork(Fork),
    ArcsOf(Fork),
    PlaceOf(PositionLabel),
    ChunkOf(PositionLabel),
    Nothing,
}

impl<S: Symbol> EditableTree<S> {
    /// Fetches the surroundings of the next leaves from `first` up to `end`.
    pub(super) fn warm_deletions(&self, first: PositionLabel, end: PositionLabel) {
        let batch = self.batch(first, end);
        let heads = || batch.iter().flatten().map(|&leaf| self.nodes.head(leaf));
        heads().for_each(|head| self.nodes.prefetch(head.node()));
        for head in heads().filter(|&head| head != Fork::ROOT) {
            self.nodes.prefetch(self.nodes.parent(head).node());
            if !self.nodes.prefetch_arcs(head) {
                self.nodes.children(head).for_each(|child| self.nodes.prefetch(child));
            }
        }
        for head in heads().filter(|&head| head != Fork::ROOT) {
            self.nodes.prefetch_arcs(self.nodes.parent(head));
        }
    }

    /// Fetches the paths of the next suffixes from `first` up to `end`. It takes them down from the
    /// root side by side, reading only the first symbol of each arc.
    pub(super) fn warm_insertions(&self, first: PositionLabel, end: PositionLabel) {
        let batch = self.batch(first, end);
        let mut descents = [Awaited::Fork(Fork::ROOT); BATCH_LEN];
        for _ in 0..MAX_ROUNDS {
            let mut is_done = true;
            for (awaited, &suffix) in descents.iter_mut().zip(batch.iter().flatten()) {
                *awaited = self.descend(*awaited, suffix);
                is_done &= matches!(awaited, Awaited::Nothing);
            }
            if is_done {
                break;
            }
        }
    }

    #[inline]
    fn descend(&self, awaited: Awaited, suffix: PositionLabel) -> Awaited {
        match awaited {
            Awaited::Fork(fork) if self.nodes.prefetch_arcs(fork) => Awaited::ArcsOf(fork),
            Awaited::Fork(fork) | Awaited::ArcsOf(fork) => {
                let symbol = self.text.symbol(suffix, self.nodes.depth(fork));
                let Some(child) = symbol.and_then(|symbol| self.nodes.child(fork, symbol)) else {
                    return Awaited::Nothing;
                };
                self.nodes.prefetch(child);
                match child.into() {
                    Kind::Fork(fork) => Awaited::Fork(fork),
                    Kind::Leaf(leaf) => {
                        self.text.prefetch_place(leaf);
                        Awaited::PlaceOf(leaf)
                    }
                }
            }
            Awaited::PlaceOf(leaf) => {
                self.text.prefetch_chunk(leaf);
                Awaited::ChunkOf(leaf)
            }
            Awaited::ChunkOf(leaf) => {
                self.text.prefetch_symbols(leaf);
                Awaited::Nothing
            }
            Awaited::Nothing => Awaited::Nothing,
        }
    }

    fn batch(
        &self,
        first: PositionLabel,
        end: PositionLabel,
    ) -> [Option<PositionLabel>; BATCH_LEN] {
        let first = Some(first).filter(|_| self.text.len() >= MIN_TEXT_LEN);
        let labels = successors(first, |&label| self.text.next(label));
        let mut labels = labels.take_while(|&label| label != end).fuse();
        core::array::from_fn(|_| labels.next())
    }
}
