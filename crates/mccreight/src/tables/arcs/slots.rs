//! Slots, and sets of them as a comparison of tags gives them.

use super::address::{Bucket, SearchEnd};
use super::geometry::{BUCKET_BYTES, MAX_SLOTS};

const FIRST_TAG: usize = BUCKET_BYTES - MAX_SLOTS as usize;

/// A slot, named by the position of its tag among the bucket's last sixteen bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(super) offset: usize,
    pub(super) lane: u32,
}

impl Slot {
    #[inline(always)]
    pub(super) fn tag_index(self) -> usize {
        FIRST_TAG + (self.lane % MAX_SLOTS) as usize
    }
}

/// A set of the slots of one bucket.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slots {
    pub(super) offset: usize,
    pub(super) lanes: u32,
}

impl Slots {
    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.lanes == 0
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.lanes.count_ones() as usize
    }

    /// The slot of `search_end`, which is a hit.
    #[inline(always)]
    pub(super) fn at(search_end: SearchEnd) -> Self {
        Self { offset: search_end.bucket().offset(), lanes: 1 << search_end.lane() }
    }

    /// A search that ends at the first of the slots, which are of `bucket`.
    #[inline(always)]
    pub(super) fn search_end(self, bucket: Bucket) -> SearchEnd {
        SearchEnd::new(bucket, self.lanes)
    }

    /// These slots if `keep`, and otherwise none.
    #[inline(always)]
    pub(super) fn only_if(self, keep: bool) -> Self {
        Self { lanes: self.lanes * u32::from(keep), ..self }
    }

    #[inline(always)]
    pub(super) fn without_first(self) -> Self {
        Self { lanes: self.lanes & self.lanes.wrapping_sub(1), ..self }
    }

    /// The first of the slots or, without a branch, one that is harmless to read if there are none.
    #[inline(always)]
    pub(super) fn first_or_any(self) -> Slot {
        Slot { offset: self.offset, lane: (self.lanes | 1 << MAX_SLOTS).trailing_zeros() }
    }
}

impl Iterator for Slots {
    type Item = Slot;

    #[inline(always)]
    fn next(&mut self) -> Option<Slot> {
        let slot = (!self.is_empty()).then(|| self.first_or_any());
        *self = self.without_first();
        slot
    }
}
