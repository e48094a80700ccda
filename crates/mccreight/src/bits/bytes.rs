//! The buffer under every table.

#![allow(unsafe_code)]

use alloc::{sync::Arc, vec::Vec};
use core::{fmt, ops::Range, ptr::NonNull, slice};

#[cfg(feature = "std")]
use super::file_map::FileMap;
#[cfg(all(feature = "std", target_os = "linux"))]
use super::pages::Pages;
use super::{low_mask, prefetch};
use crate::Error;

/// Owned buffers start on a cache line, so that a bucket or a block costs one miss.
const LINE: usize = 64;

/// Little-endian bytes that are owned, mapped or borrowed, behind one pointer.
///
/// Reads out of bounds give zero, so that an offset from a damaged file can do no harm. Only owned
/// bytes can be written; resizing makes them owned.
pub(crate) struct Bytes {
    /// Valid for reads of `len` bytes while `owner` lives, and for writes if it is owned.
    start: NonNull<u8>,
    len: usize,
    /// The offsets below this have eight readable bytes.
    read_limit: usize,
    /// The offsets below this have eight writable bytes.
    write_limit: usize,
    /// The offsets below this have a readable cache line.
    line_limit: usize,
    owner: Owner,
}

enum Owner {
    /// The bytes start at the vector's first cache line.
    Heap(Vec<u8>),
    #[cfg(all(feature = "std", target_os = "linux"))]
    Pages(Pages),
    /// A caller's vector, which is only read.
    Given(Vec<u8>),
    /// A read-only part of another buffer.
    View(Arc<Bytes>),
    #[cfg(feature = "std")]
    File(FileMap),
    /// Whoever made the buffer keeps the bytes alive.
    Borrowed,
}

// SAFETY: the pointer stands for a `Vec<u8>`, a map or a `&[u8]`, all `Send`.
unsafe impl Send for Bytes {}
// SAFETY: nothing is written through `&self`.
unsafe impl Sync for Bytes {}

impl Bytes {
    pub(crate) const fn new() -> Self {
        let owner = Owner::Heap(Vec::new());
        Self {
            start: NonNull::dangling(),
            len: 0,
            read_limit: 0,
            write_limit: 0,
            line_limit: 0,
            owner,
        }
    }

    pub(crate) fn zeroed(len: usize) -> Result<Self, Error> {
        let mut bytes = Self::new();
        bytes.resize(len)?;
        Ok(bytes)
    }

    /// Zeros that will not grow, and so take no more pages than they fill.
    pub(crate) fn exact(len: usize) -> Result<Self, Error> {
        let mut bytes = Self::new();
        bytes.resize_exact(len)?;
        Ok(bytes)
    }

    /// [`resize`](Self::resize), without rounding up to a huge page.
    pub(crate) fn resize_exact(&mut self, len: usize) -> Result<(), Error> {
        self.resize(len).map(|()| self.truncate(len))
    }

    pub(crate) fn copy_of(source: &[u8]) -> Result<Self, Error> {
        let mut bytes = Self::zeroed(source.len())?;
        bytes.as_mut_slice().copy_from_slice(source);
        Ok(bytes)
    }

    /// Read-only bytes in the allocation of `source`, which need not start on a cache line.
    pub(crate) fn from_vec(mut source: Vec<u8>) -> Self {
        source.shrink_to_fit();
        Self::read_only(NonNull::from(&source[..]), Owner::Given(source))
    }

    /// A read-only part of `whole`, if `range` is within it.
    pub(crate) fn view(whole: &Arc<Self>, range: Range<usize>) -> Option<Self> {
        let part = NonNull::from(whole.as_slice().get(range)?);
        Some(Self::read_only(part, Owner::View(Arc::clone(whole))))
    }

    /// # Safety
    /// The file must not be changed or cut short while the result, or a view of it, lives.
    #[cfg(feature = "std")]
    pub(crate) unsafe fn mapped(file: &std::fs::File) -> std::io::Result<Self> {
        // SAFETY: the caller's promise is the one that `map` asks for.
        let map = unsafe { memmap2::Mmap::map(file) }?;
        Ok(Self::read_only(NonNull::from(&map[..]), Owner::File(FileMap::new(map))))
    }

    /// Tells the file behind these bytes, if there is one, of so many searches to come.
    #[cfg_attr(not(feature = "std"), allow(clippy::only_used_in_recursion))]
    pub(crate) fn expect_searches(&self, searches: usize) {
        match &self.owner {
            Owner::View(whole) => whole.expect_searches(searches),
            #[cfg(feature = "std")]
            Owner::File(map) => map.expect_searches(searches),
            _ => {}
        }
    }

    /// Has the system read ahead in the file behind these bytes, if there is one.
    pub(crate) fn read_ahead(&self) {
        match &self.owner {
            Owner::View(whole) => whole.read_ahead(),
            #[cfg(feature = "std")]
            Owner::File(map) => map.read_ahead(),
            _ => {}
        }
    }

    /// # Safety
    /// The result and its views must not outlive `bytes`. Their clones may: they are copies.
    pub(crate) unsafe fn borrowed(bytes: &[u8]) -> Self {
        Self::read_only(NonNull::from(bytes), Owner::Borrowed)
    }

    fn read_only(bytes: NonNull<[u8]>, owner: Owner) -> Self {
        let len = bytes.len();
        let (read_limit, line_limit) = (len.saturating_sub(7), len.saturating_sub(LINE - 1));
        Self { start: bytes.cast(), len, read_limit, write_limit: 0, line_limit, owner }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The size of the allocation, or the length if there is none.
    pub(crate) fn memory_usage(&self) -> usize {
        match &self.owner {
            Owner::Heap(heap) | Owner::Given(heap) => heap.capacity(),
            #[cfg(all(feature = "std", target_os = "linux"))]
            Owner::Pages(pages) => pages.len(),
            _ => self.len,
        }
    }

    /// The most that [`memory_usage`](Self::memory_usage) is for `len` owned bytes.
    pub(crate) fn max_usage(len: usize) -> usize {
        #[cfg(all(feature = "std", target_os = "linux"))]
        if len >= Pages::MIN_LEN {
            return len.next_multiple_of(2 * Pages::MIN_LEN);
        }
        len + LINE
    }

    /// The most that is held twice while a buffer of `len` bytes changes its size. Large ones are
    /// not copied.
    pub(crate) fn copied(len: u64) -> u64 {
        len.min(1 << 20)
    }

    /// The most that a buffer takes beyond `len` bytes to which it has grown in leaps.
    pub(crate) fn slack(len: u64) -> u64 {
        let grown = usize::try_from(len + len / 8).unwrap_or(usize::MAX / 2);
        (Self::max_usage(grown) as u64).saturating_sub(len)
    }

    /// The most that [`memory_usage`](Self::memory_usage) is for `len` [exact](Self::exact) bytes.
    pub(crate) fn exact_usage(len: usize) -> usize {
        #[cfg(all(feature = "std", target_os = "linux"))]
        if len >= Pages::MIN_LEN {
            return len.next_multiple_of(rustix::param::page_size());
        }
        len + LINE
    }

    fn is_owned(&self) -> bool {
        match self.owner {
            Owner::Heap(_) => true,
            #[cfg(all(feature = "std", target_os = "linux"))]
            Owner::Pages(_) => true,
            _ => false,
        }
    }

    pub(crate) fn is_borrowed(&self) -> bool {
        match &self.owner {
            Owner::View(whole) => whole.is_borrowed(),
            owner => matches!(owner, Owner::Borrowed),
        }
    }

    pub(crate) fn as_slice(&self) -> &[u8] {
        // SAFETY: `start` is valid for `len` initialised bytes, which only `&mut self` changes.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }

    /// Panics unless the bytes are owned.
    pub(crate) fn as_mut_slice(&mut self) -> &mut [u8] {
        assert!(self.is_owned(), "the bytes are read-only");
        // SAFETY: owned bytes are writable, and nothing else points to them.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }

    /// Makes the bytes owned and at least `len` long, in amortised constant time a byte.
    #[inline]
    pub(crate) fn reserve(&mut self, len: usize) -> Result<(), Error> {
        if len < self.write_limit {
            return Ok(());
        }
        self.reserve_more(len)
    }

    /// [`reserve`](Self::reserve) for a final length, which needs no room to grow.
    pub(crate) fn reserve_exact(&mut self, len: usize) -> Result<(), Error> {
        if len < self.write_limit { Ok(()) } else { self.resize_exact(self.len.max(len + 8)) }
    }

    #[cold]
    fn reserve_more(&mut self, len: usize) -> Result<(), Error> {
        let grown = if len > self.len { len.max(self.len + self.len / 8 + LINE) } else { self.len };
        self.resize(grown)
    }

    /// Gives back what lies past `len` bytes. Read-only bytes stay as they are.
    pub(crate) fn shrink_to(&mut self, len: usize) {
        if self.is_owned() && len <= self.len {
            self.truncate(len);
        }
    }

    /// Makes the bytes owned and exactly `len` long; new ones are zero. On failure nothing changes.
    pub(crate) fn resize(&mut self, len: usize) -> Result<(), Error> {
        if self.is_owned() && len <= self.len {
            if len < self.len {
                self.truncate(len);
            }
            return Ok(());
        }
        self.grow(len).ok_or(Error::OutOfMemory { bytes: len as u64 })
    }

    fn grow(&mut self, len: usize) -> Option<()> {
        let old_start = self.start;
        match &mut self.owner {
            #[cfg(all(feature = "std", target_os = "linux"))]
            Owner::Pages(pages) => pages.grow(len)?,
            #[cfg(all(feature = "std", target_os = "linux"))]
            _ if len >= Pages::MIN_LEN => {
                let mut pages = Pages::new(len)?;
                let kept = self.len.min(len);
                pages.as_mut_slice()[..kept].copy_from_slice(&self.as_slice()[..kept]);
                self.owner = Owner::Pages(pages);
            }
            Owner::Heap(heap) => {
                let old_offset = if self.len == 0 { 0 } else { offset_in(heap, old_start) };
                let padded = len.checked_add(LINE)?;
                heap.try_reserve_exact(padded.saturating_sub(heap.len())).ok()?;
                heap.resize(padded, 0);
                realign(heap, old_offset, self.len);
            }
            _ => {
                let mut owned = Self::zeroed(len).ok()?;
                let kept = self.len.min(len);
                owned.as_mut_slice()[..kept].copy_from_slice(&self.as_slice()[..kept]);
                *self = owned;
            }
        }
        self.point_at_owner(len);
        Some(())
    }

    fn truncate(&mut self, len: usize) {
        match &mut self.owner {
            Owner::Heap(heap) if len == 0 => *heap = Vec::new(),
            Owner::Heap(heap) => {
                let old_offset = offset_in(heap, self.start);
                heap.truncate(len + LINE);
                heap.shrink_to_fit();
                realign(heap, old_offset, len);
            }
            #[cfg(all(feature = "std", target_os = "linux"))]
            Owner::Pages(pages) => pages.truncate(len, self.len),
            _ => return,
        }
        self.point_at_owner(len);
    }

    /// Restores the invariant of `start` after an owned allocation has changed.
    fn point_at_owner(&mut self, len: usize) {
        let bytes = match &mut self.owner {
            Owner::Heap(heap) => {
                let offset = line_offset(heap).min(heap.len());
                &mut heap[offset..offset + len]
            }
            #[cfg(all(feature = "std", target_os = "linux"))]
            Owner::Pages(pages) => &mut pages.as_mut_slice()[..len],
            _ => return,
        };
        self.start = NonNull::from(bytes).cast();
        self.len = len;
        self.read_limit = len.saturating_sub(7);
        self.write_limit = self.read_limit;
        self.line_limit = len.saturating_sub(LINE - 1);
    }

    /// The eight bytes at `offset`.
    #[inline(always)]
    pub(crate) fn word(&self, offset: usize) -> u64 {
        if offset >= self.read_limit {
            core::hint::cold_path();
            return 0;
        }
        // SAFETY: eight bytes are readable at any offset below `read_limit`.
        u64::from_le(unsafe { self.start.add(offset).cast::<u64>().read_unaligned() })
    }

    /// The cache line at `offset`.
    #[inline(always)]
    pub(crate) fn line(&self, offset: usize) -> &[u8; LINE] {
        if offset >= self.line_limit {
            core::hint::cold_path();
            return &[0; LINE];
        }
        // SAFETY: the check leaves `LINE` readable bytes, and an array of bytes has no alignment.
        unsafe { self.start.add(offset).cast().as_ref() }
    }

    /// Panics if the line is out of bounds or read-only.
    #[inline(always)]
    pub(crate) fn line_mut(&mut self, offset: usize) -> &mut [u8; LINE] {
        assert!(offset < self.line_limit && self.write_limit != 0);
        // SAFETY: the check leaves `LINE` writable bytes, which nothing else points to.
        unsafe { self.start.add(offset).cast().as_mut() }
    }

    /// Panics if the word is out of bounds or read-only.
    #[inline(always)]
    pub(crate) fn set_word(&mut self, offset: usize, word: u64) {
        assert!(offset < self.write_limit);
        // SAFETY: eight bytes are writable at any offset below `write_limit`.
        unsafe { self.start.add(offset).cast::<u64>().write_unaligned(word.to_le()) }
    }

    /// The bits from offset `bit` on; at least the lowest 57 of them are the buffer's.
    #[inline(always)]
    pub(crate) fn bits(&self, bit: u64) -> u64 {
        self.word((bit / 8) as usize) >> (bit % 8)
    }

    /// Stores `value`, which must fit, in the `width` bits from offset `bit` on.
    #[inline(always)]
    pub(crate) fn set_bits(&mut self, bit: u64, width: u32, value: u64) {
        let (offset, shift) = ((bit / 8) as usize, bit % 8);
        self.set_word(offset, self.word(offset) & !(low_mask(width) << shift) | value << shift);
    }

    /// Stores `value` from offset `bit` on, and zeros in the rest of its word.
    /// Reading back one byte of the last store is quick, where a word that overlaps it would stall.
    #[inline(always)]
    pub(crate) fn append_bits(&mut self, bit: u64, value: u64) {
        let offset = (bit / 8) as usize;
        self.set_word(
            offset,
            u64::from(self.as_slice()[offset]) & low_mask(bit as u32 % 8) | value << (bit % 8),
        );
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, offset: usize) {
        prefetch(self.start.as_ptr().wrapping_add(offset));
    }
}

fn offset_in(heap: &[u8], start: NonNull<u8>) -> usize {
    start.as_ptr().addr() - heap.as_ptr().addr()
}

fn line_offset(heap: &[u8]) -> usize {
    heap.as_ptr().addr().wrapping_neg() % LINE
}

/// Moves `len` bytes to the first cache line of a vector that has been reallocated.
fn realign(heap: &mut [u8], old_offset: usize, len: usize) {
    let offset = line_offset(heap);
    heap.copy_within(old_offset..old_offset + len, offset);
    heap[offset + len..len + LINE].fill(0);
}

impl Default for Bytes {
    fn default() -> Self {
        Self::new()
    }
}

impl Clone for Bytes {
    fn clone(&self) -> Self {
        match &self.owner {
            Owner::View(whole) if !whole.is_borrowed() => {
                Self::read_only(NonNull::from(self.as_slice()), Owner::View(Arc::clone(whole)))
            }
            Owner::Given(source) => Self::from_vec(source.clone()),
            _ => Self::copy_of(self.as_slice()).expect("out of memory while cloning"),
        }
    }
}

impl fmt::Debug for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bytes({})", self.len)
    }
}
