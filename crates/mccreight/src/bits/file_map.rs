//! How the system pages a mapped file in.
//!
//! A search jumps about, so at first only the pages that it touches are read. Once the searches
//! have cost about as much as reading the whole file in order would, the system reads ahead.

use core::sync::atomic::{AtomicUsize, Ordering};

use memmap2::Mmap;

/// The bytes that a disk reads in order while the few page faults of one search wait for it.
const BYTES_PER_SEARCH: usize = 1 << 20;

pub(super) struct FileMap {
    map: Mmap,
    searches: AtomicUsize,
}

impl FileMap {
    pub(super) fn new(map: Mmap) -> Self {
        // Here and below, a refusal costs only speed.
        #[cfg(unix)]
        let _ = map.advise(memmap2::Advice::Random);
        Self { map, searches: AtomicUsize::new(0) }
    }

    pub(super) fn expect_searches(&self, searches: usize) {
        let enough = self.map.len() / BYTES_PER_SEARCH;
        if self.searches.load(Ordering::Relaxed) <= enough
            && self.searches.fetch_add(searches, Ordering::Relaxed) + searches > enough
            // Pages that are pushed out again before they are used would make it slower.
            && super::available_memory().is_none_or(|bytes| bytes >= self.map.len() as u64)
        {
            self.read_ahead();
        }
    }

    pub(super) fn read_ahead(&self) {
        #[cfg(unix)]
        let _ = self.map.advise(memmap2::Advice::Normal);
    }
}
