//! Arrays that grow without doubling or moving, and a pool of records with stable numbers.

use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use crate::bits::prefetch;

const PAGE_LEN: usize = 1024;
/// The last page grows by this fraction of the whole array, so a short array wastes little too.
const GROWTH_DIVISOR: usize = 32;

/// Asks for a record of at most a cache line, which may straddle two.
#[inline]
pub(super) fn prefetch_whole<T>(record: &T) {
    let start = core::ptr::from_ref(record).cast::<u8>();
    prefetch(start);
    prefetch(start.wrapping_add(size_of::<T>() - 1));
}

/// An array in pages of a fixed size.
#[derive(Clone, Debug)]
pub(super) struct Pages<T> {
    pages: Vec<Vec<T>>,
    len: usize,
}

impl<T> Pages<T> {
    pub(super) const fn new() -> Self {
        Self { pages: Vec::new(), len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn push(&mut self, item: T) {
        if self.len.is_multiple_of(PAGE_LEN) {
            self.pages.push(Vec::new());
        }
        let page = &mut self.pages[self.len / PAGE_LEN];
        if page.len() == page.capacity() {
            page.reserve_exact((self.len / GROWTH_DIVISOR + 1).min(PAGE_LEN - page.len()));
        }
        page.push(item);
        self.len += 1;
    }

    /// The bytes of the array, and those that each item `owns`.
    pub(super) fn bytes(&self, owns: impl Fn(&T) -> usize) -> usize {
        let capacity: usize = self.pages.iter().map(Vec::capacity).sum();
        let owned: usize = self.pages.iter().flatten().map(owns).sum();
        self.pages.capacity() * size_of::<Vec<T>>() + capacity * size_of::<T>() + owned
    }
}

impl<T> Index<usize> for Pages<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        &self.pages[index / PAGE_LEN][index % PAGE_LEN]
    }
}

impl<T> IndexMut<usize> for Pages<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.pages[index / PAGE_LEN][index % PAGE_LEN]
    }
}

/// A record that can hold a link of the free list while it is not in use.
pub(super) trait Record {
    fn vacant(next: u32) -> Self;
    fn next_vacant(&self) -> u32;
}

/// Records that keep their numbers. The number of a removed record is the next to be given out.
#[derive(Clone, Debug)]
pub(super) struct Pool<T> {
    records: Pages<T>,
    /// The head of the free list, which ends with the length of `records`.
    vacant: u32,
}

impl<T: Record> Pool<T> {
    pub(super) const fn new() -> Self {
        Self { records: Pages::new(), vacant: 0 }
    }

    /// Every number that was ever given out is below this.
    pub(super) fn limit(&self) -> usize {
        self.records.len()
    }

    pub(super) fn insert(&mut self, record: T) -> u32 {
        let number = self.vacant;
        if number as usize == self.records.len() {
            self.records.push(record);
            self.vacant += 1;
        } else {
            self.vacant = core::mem::replace(&mut self[number], record).next_vacant();
        }
        number
    }

    pub(super) fn remove(&mut self, number: u32) -> T {
        let next = core::mem::replace(&mut self.vacant, number);
        core::mem::replace(&mut self[number], T::vacant(next))
    }

    /// The bytes of the pool, and those that each record `owns`.
    pub(super) fn bytes(&self, owns: impl Fn(&T) -> usize) -> usize {
        self.records.bytes(owns)
    }
}

impl<T> Index<u32> for Pool<T> {
    type Output = T;

    #[inline]
    fn index(&self, number: u32) -> &T {
        &self.records[number as usize]
    }
}

impl<T> IndexMut<u32> for Pool<T> {
    #[inline]
    fn index_mut(&mut self, number: u32) -> &mut T {
        &mut self.records[number as usize]
    }
}
