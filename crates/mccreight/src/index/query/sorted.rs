//! Puts occurrences in order, in a small fraction of the memory of their tree.

use alloc::vec::{self, Vec};

use bitvec::vec::BitVec;

use crate::Occurrence;
use crate::index::tree::Tree;
use crate::tables::PackedText;

/// Places in one tree, by document and then by offset.
pub(super) enum Sorted<'a> {
    Few(vec::IntoIter<Occurrence>),
    /// A bit for each position of the text.
    Many {
        marks: BitVec,
        next: usize,
        text: &'a PackedText,
    },
}

impl<'a> Sorted<'a> {
    pub(super) fn new(tree: &'a Tree, mut places: impl Iterator<Item = Occurrence>) -> Self {
        let text = &tree.suffix.tables.text;
        // With more than this many, the list would take half the room of the bits.
        let few = text.len() / (16 * size_of::<Occurrence>());
        let mut list: Vec<_> = places.by_ref().take(few).collect();
        let Some(next) = places.next() else {
            list.sort_unstable();
            return Self::Few(list.into_iter());
        };
        let mut marks = BitVec::repeat(false, text.len());
        for place in list.into_iter().chain([next]).chain(places) {
            // The places in a damaged tree may be anywhere.
            let position = tree.start(place.document).saturating_add(place.offset);
            if position < marks.len() {
                marks.set(position, true);
            }
        }
        Self::Many { marks, next: 0, text }
    }
}

impl Iterator for Sorted<'_> {
    type Item = Occurrence;

    fn next(&mut self) -> Option<Occurrence> {
        match self {
            Self::Few(list) => list.next(),
            Self::Many { marks, next, text } => {
                *next += marks[*next..].first_one()? + 1;
                Some(text.occurrence(*next - 1))
            }
        }
    }
}
