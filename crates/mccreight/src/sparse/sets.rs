//! A pattern with a set of symbols at each offset.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::Symbol;
use crate::tables::PackedText;

/// The sets, in the codes of one text. Symbols that the text lacks are left out.
#[derive(Clone, Debug)]
pub(super) struct Sets {
    codes: Vec<u64>,
    /// Where each set starts in `codes`, and where the last ends.
    bounds: Vec<usize>,
}

impl Sets {
    pub(super) fn new<S: Symbol>(text: &PackedText, sets: impl Iterator<Item: AsRef<[S]>>) -> Self {
        let (mut codes, mut bounds, mut set) = (Vec::new(), vec![0], Vec::new());
        for symbols in sets {
            set.extend(
                symbols.as_ref().iter().filter_map(|symbol| text.alphabet.code(symbol.to_u32())),
            );
            set.sort_unstable();
            set.dedup();
            codes.append(&mut set);
            bounds.push(codes.len());
        }
        Self { codes, bounds }
    }

    pub(super) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub(super) fn at(&self, offset: usize) -> &[u64] {
        &self.codes[self.bounds[offset]..self.bounds[offset + 1]]
    }

    /// How many of the sets at `offsets` lack the symbol that they meet from `position` on, unless
    /// it is more than `limit`.
    #[inline]
    pub(super) fn mismatches(
        &self,
        offsets: Range<usize>,
        text: &PackedText,
        position: usize,
        limit: usize,
    ) -> Option<usize> {
        offsets.zip(position..).try_fold(0, |mismatches, (offset, at)| {
            let differs = !self.at(offset).contains(&text.codes.get(at));
            Some(mismatches + usize::from(differs)).filter(|&mismatches| mismatches <= limit)
        })
    }
}
