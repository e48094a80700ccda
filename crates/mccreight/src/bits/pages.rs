//! Large buffers straight from the kernel.
//!
//! They grow by remapping, so no copy doubles the peak, and they ask for huge pages, which spare
//! random accesses most of their page-table walks.

#![allow(unsafe_code)]

use memmap2::{Advice, MmapMut, RemapOptions};

const HUGE_PAGE: usize = 2 << 20;

/// An anonymous mapping that is zero wherever it has not been written.
#[derive(Debug)]
pub(super) struct Pages(MmapMut);

impl Pages {
    /// Smaller buffers are better off with the global allocator.
    pub(super) const MIN_LEN: usize = HUGE_PAGE / 2;

    pub(super) fn new(len: usize) -> Option<Self> {
        // The kernel aligns a mapping to a huge page only if its length is a multiple of one.
        let map = MmapMut::map_anon(len.checked_next_multiple_of(HUGE_PAGE)?).ok()?;
        // A refusal costs only speed. The advice stays with the mapping as it grows or moves.
        let _ = map.advise(Advice::HugePage);
        Some(Self(map))
    }

    /// Makes room for `len` bytes. On failure nothing changes.
    pub(super) fn grow(&mut self, len: usize) -> Option<()> {
        if len <= self.0.len() {
            return Some(());
        }
        self.remap(len.checked_next_multiple_of(HUGE_PAGE)?)
    }

    /// Gives back the pages past `len` bytes, of which the first `used` may have been written.
    pub(super) fn truncate(&mut self, len: usize, used: usize) {
        // If the kernel refuses, the pages merely stay.
        let _ = self.remap(len.max(1).next_multiple_of(rustix::param::page_size()));
        let stale_end = used.min(self.0.len());
        self.0[len..stale_end].fill(0);
    }

    fn remap(&mut self, len: usize) -> Option<()> {
        // SAFETY: the mapping is anonymous, so memory backs every page of the new length, and
        // `&mut self` rules out references into the old place.
        unsafe { self.0.remap(len, RemapOptions::new().may_move(true)) }.ok()
    }

    pub(super) fn as_mut_slice(&mut self) -> &mut [u8] {
        &mut self.0
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }
}
