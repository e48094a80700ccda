//! Puts occurrences in order, in a small fraction of the memory of the index.

use bitvec::vec::BitVec;
use mccreight::{DocumentId, Navigate, Occurrence};

/// The occurrences of a string that is not empty, by document and then by offset.
pub enum Sorted {
    Few(Vec<Occurrence>),
    /// A bit for each place in the text, and the first bit of each document.
    Many {
        marks: BitVec,
        starts: Vec<usize>,
    },
}

impl Sorted {
    pub fn new(tree: &impl Navigate, mut places: impl Iterator<Item = Occurrence>) -> Self {
        // With more than this many, a bit for every place takes less room.
        let few = (tree.len() + tree.document_count()) / (8 * size_of::<Occurrence>());
        let mut list: Vec<_> = places.by_ref().take(few).collect();
        let Some(next) = places.next() else {
            list.sort_unstable();
            return Self::Few(list);
        };
        let mut starts = vec![0];
        let mut end = 0;
        for len in (0..).map_while(|document| tree.document_len(DocumentId::new(document))) {
            // The lengths of a damaged index may add up to anything.
            end = (end + len).min(tree.len());
            starts.push(end);
        }
        let mut marks = BitVec::repeat(false, end);
        for place in list.into_iter().chain([next]).chain(places) {
            let bit = starts.get(place.document.index()).map(|start| start + place.offset);
            if let Some(bit) = bit.filter(|&bit| bit < end) {
                marks.set(bit, true);
            }
        }
        Self::Many { marks, starts }
    }

    pub fn iter(&self) -> Box<dyn Iterator<Item = Occurrence> + '_> {
        match self {
            Self::Few(list) => Box::new(list.iter().copied()),
            Self::Many { marks, starts } => {
                let mut document = 0;
                Box::new(marks.iter_ones().map(move |bit| {
                    while starts[document + 1] <= bit {
                        document += 1;
                    }
                    Occurrence::new(DocumentId::new(document), bit - starts[document])
                }))
            }
        }
    }
}
