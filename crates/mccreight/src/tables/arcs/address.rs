//! Positions in the table, each in one word, because the search kernel moves them about a lot.
//!
//! A bucket's offset leaves the lowest six bits free for a lane and two flags. The top byte is a tag.

use super::geometry::{BUCKET_BYTES, MAX_SLOTS};

/// The bit of a tag that says that the entry is in its key's second bucket.
pub(super) const SECOND: u8 = 0x08;

const HIT: u64 = 1 << 4;
const IN_CELL: u64 = 1 << 5;
const TAG_SHIFT: u32 = 56;
const OFFSET_MASK: u64 = (1 << TAG_SHIFT) - BUCKET_BYTES as u64;

/// One of the two buckets of a key.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bucket(u64);

impl Bucket {
    /// `tag` is that of the key's entries there, without label bits.
    #[inline(always)]
    pub(super) fn new(offset: usize, tag: u8) -> Self {
        Self(u64::from(tag) << TAG_SHIFT | offset as u64)
    }

    #[inline(always)]
    pub(super) fn offset(self) -> usize {
        (self.0 & OFFSET_MASK) as usize
    }

    #[inline(always)]
    pub(super) fn tag(self) -> u8 {
        (self.0 >> TAG_SHIFT) as u8
    }

    #[inline(always)]
    pub(super) fn is_home(self) -> bool {
        self.tag() & SECOND == 0
    }

    /// The same key's other bucket, which is at `offset`.
    #[inline(always)]
    pub(super) fn other(self, offset: usize) -> Self {
        Self((self.0 & !OFFSET_MASK ^ u64::from(SECOND) << TAG_SHIFT) | offset as u64)
    }

    /// Whether the key is a cell's. A cell never leads to further cells, even in a damaged file.
    #[inline(always)]
    pub(super) fn is_in_cell(self) -> bool {
        self.0 & IN_CELL != 0
    }

    #[inline(always)]
    pub(super) fn in_cell(self) -> Self {
        Self(self.0 | IN_CELL)
    }
}

/// Where a search ended: at an entry, or in the bucket that would take it. Valid until an entry
/// moves.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SearchEnd(u64);

impl SearchEnd {
    /// For an entry that is not in the table, wherever it belongs.
    pub(super) const NEW: Self = Self(0);
    /// For an entry that is in the stash.
    pub(crate) const STASHED: Self = Self(HIT);

    /// For a search that has yet to look in `bucket`.
    #[inline(always)]
    pub(crate) fn before(bucket: Bucket) -> Self {
        Self(bucket.0)
    }

    /// At the lowest of `lanes` or, if there is none, at no entry.
    #[inline(always)]
    pub(super) fn new(bucket: Bucket, lanes: u32) -> Self {
        // With no lane the count is sixteen, which sets the flag that is then flipped.
        Self(bucket.0 | u64::from((lanes | 1 << MAX_SLOTS).trailing_zeros()) ^ HIT)
    }

    #[inline(always)]
    pub(super) fn is_hit(self) -> bool {
        self.0 & HIT != 0
    }

    /// Whether the search ended in a bucket.
    #[inline(always)]
    pub(super) fn is_known(self) -> bool {
        self.bucket().tag() != 0
    }

    #[inline(always)]
    pub(crate) fn bucket(self) -> Bucket {
        Bucket(self.0 & !(IN_CELL - 1))
    }

    /// The entry's lane, if it is a hit.
    #[inline(always)]
    pub(super) fn lane(self) -> u32 {
        self.0 as u32 % MAX_SLOTS
    }
}
