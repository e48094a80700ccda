//! The paper's `f`: one hash table from `(node, symbol)` to node.
//!
//! A *key* is a node, or a cell of a wide one. It has two [`Bucket`]s, each a cache line of
//! [`Slot`]s. An [`EntryRef`] names an entry wherever it is kept, and a [`SearchEnd`] is where a
//! search found one or would put it.
//!
//! | module | job |
//! |---|---|
//! | `geometry` | the hash function, and the sizes of a table |
//! | `address`, `slots` | names for buckets and for sets of slots |
//! | `buckets` | the bits of a bucket |
//! | `cuckoo`, `stash` | room for an entry whose buckets are full |
//! | `wide` | cells, for nodes with many arcs |
//! | `entries`, `gather`, `glance` | listing the arcs of a node, or of several; looking one up without a branch |
//! | `journal`, `flush` | holding a batch's changes back; making them |
//! | `resize`, `rehash` | rehashing in place |
//! | `echoes`, `compact` | one key for a run of like nodes; converting a table to that form |
//! | `stored`, `audit` | a table in a file; checking one |

mod address;
mod audit;
mod buckets;
mod compact;
mod cuckoo;
mod echoes;
mod entries;
mod flush;
mod gather;
mod geometry;
mod glance;
mod journal;
mod rehash;
mod resize;
mod slots;
mod stash;
mod stored;
mod wide;

use alloc::boxed::Box;

use super::Target;
use crate::bits::Bytes;
use crate::ids::Node;
use buckets::Buckets;
use echoes::Echoes;
use geometry::{BUCKET_BYTES, COLUMNS, Geometry, Key};
use journal::Pending;
use slots::Slot;
use stash::Stash;
use wide::{Block, Cells};

pub(crate) use address::{Bucket, SearchEnd};
pub(crate) use entries::Entries;
pub(crate) use gather::GATHERED;
pub(crate) use glance::{Glance, Overflow};
pub(crate) use journal::Journal;
pub(crate) use resize::Demand;

const ROW_BYTES: usize = COLUMNS * BUCKET_BYTES;

/// What an arc starts with: a symbol's code, or the end of a document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label(u64);

impl Label {
    /// Shared by all end marks, so that more documents do not widen the keys.
    pub(crate) const END: Self = Self(0);
    /// Marks a node whose arcs are spread over cells. It never leaves this module.
    const WIDE: Self = Self(1);

    #[inline(always)]
    pub(crate) const fn of_code(code: u64) -> Self {
        Self(code + 2)
    }

    /// The code of the symbol, unless this is an end mark.
    #[inline(always)]
    pub(crate) const fn code(self) -> Option<u64> {
        self.0.checked_sub(2)
    }
}

/// Where an entry is. Valid until the next insertion or resize.
#[derive(Clone, Copy, Debug)]
pub(crate) enum EntryRef {
    Slot(Slot),
    Stash(usize),
    Journal(Pending),
}

/// The outcome of looking in one bucket.
#[derive(Clone, Copy, Debug)]
enum Probe {
    Found(EntryRef),
    Absent,
    /// The entry can only be there, or further on. No search takes more than four buckets.
    Next(Bucket),
}

/// Maps a node number and a label to a value.
///
/// Insertion cannot fail, but the owner must [`resize`](Self::resize) the table ahead of it:
/// nodes, labels and values have to be within the [`Demand`] that the table meets.
#[derive(Clone, Debug)]
pub(crate) struct ArcTable {
    buckets: Buckets,
    stash: Stash,
    cells: Cells,
    /// The rows of keys that are nodes'. Those after them are cells'.
    node_rows: usize,
    len: usize,
    stashed_after_resize: usize,
    /// Only while changes are held back.
    journal: Option<Box<Journal>>,
    /// Only in a *compact* table, which cannot be changed.
    echoes: Option<Echoes>,
}

impl Default for ArcTable {
    fn default() -> Self {
        Self {
            buckets: Buckets::new(Bytes::new(), Geometry::EMPTY, ROW_BYTES),
            stash: Stash::default(),
            cells: Cells::default(),
            node_rows: 0,
            len: 0,
            stashed_after_resize: 0,
            journal: None,
            echoes: None,
        }
    }
}

impl ArcTable {
    /// The number of entries: the arcs, and one for each wide node.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Where every search among the arcs of `node` starts.
    #[inline(always)]
    pub(crate) fn home(&self, node: Node) -> Bucket {
        self.buckets.home(Key::new(self.key_number(node), 0))
    }

    /// The same, for a table that is known not to be compact.
    #[inline(always)]
    pub(crate) fn home_as_built(&self, node: Node) -> Bucket {
        self.buckets.home(Key::new(node.step(), 0))
    }

    #[inline(always)]
    pub(crate) fn is_compact(&self) -> bool {
        self.echoes.is_some()
    }

    #[inline(always)]
    fn key_number(&self, node: Node) -> usize {
        match &self.echoes {
            None => node.step(),
            Some(echoes) => echoes.run(node),
        }
    }

    /// The value of an arc of `node` for which the table has `stored`.
    #[inline(always)]
    pub(crate) fn resolve(&self, node: Node, stored: u64) -> u64 {
        if !self.is_compact() {
            return stored;
        }
        stored.wrapping_add(Target::leaf(node.step()).0) & self.buckets.value_mask()
    }

    /// Fetches what [`home`](Self::home) reads, which is nothing unless the table is compact.
    #[inline(always)]
    pub(crate) fn prefetch_key(&self, node: Node) {
        if let Some(echoes) = &self.echoes {
            echoes.prefetch(node);
        }
    }

    /// Lets a mapped table read ahead, if so many more searches make that worth while.
    pub(crate) fn expect_searches(&self, searches: usize) {
        self.buckets.bytes.expect_searches(searches);
    }

    /// Fetches both buckets of `node`.
    #[inline(always)]
    pub(crate) fn prefetch_node(&self, node: Node) {
        self.prefetch_both(self.home(node));
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, bucket: Bucket) {
        self.buckets.prefetch(bucket);
    }

    /// Fetches a key's second bucket too, for when the wait matters more than the bandwidth.
    #[inline(always)]
    pub(crate) fn prefetch_both(&self, home: Bucket) {
        self.buckets.prefetch(home);
        self.buckets.prefetch(self.buckets.other(home));
    }

    /// Takes one step of a search, touching one bucket.
    #[inline(always)]
    fn probe(&self, bucket: Bucket, label: Label) -> Probe {
        if let Some(slot) = self.buckets.find(bucket, label) {
            return Probe::Found(EntryRef::Slot(slot));
        }
        if self.may_widen()
            && !bucket.is_in_cell()
            && let Some(marker) = self.buckets.find(bucket, Label::WIDE)
        {
            return Probe::Next(self.label_home(Block(self.buckets.value(marker)), label));
        }
        if !self.buckets.is_closed(bucket) {
            Probe::Absent
        } else if bucket.is_home() {
            Probe::Next(self.buckets.other(bucket))
        } else if self.stash.entries.is_empty() {
            Probe::Absent
        } else {
            self.probe_stash(bucket, label)
        }
    }

    /// Takes one step of a search, giving the stored value if the search is over and otherwise the next
    /// bucket.
    #[inline(always)]
    pub(crate) fn probe_value(&self, bucket: Bucket, label: Label) -> Result<Option<u64>, Bucket> {
        match self.probe(bucket, label) {
            Probe::Found(entry) => Ok(Some(self.value(entry))),
            Probe::Absent => Ok(None),
            Probe::Next(next) => Err(next),
        }
    }

    #[cold]
    fn probe_stash(&self, bucket: Bucket, label: Label) -> Probe {
        let key = self.buckets.key(bucket);
        if let Some(index) = self.stash.find(key, label) {
            return Probe::Found(EntryRef::Stash(index));
        }
        match self.stash.find(key, Label::WIDE).filter(|_| !bucket.is_in_cell()) {
            Some(at) => Probe::Next(self.label_home(Block(self.stash.entries[at].value), label)),
            None => Probe::Absent,
        }
    }

    /// Finishes a search that has got as far as `bucket`.
    #[inline(always)]
    pub(crate) fn find_from(&self, mut bucket: Bucket, label: Label) -> Option<EntryRef> {
        loop {
            match self.probe(bucket, label) {
                Probe::Found(entry) => return Some(entry),
                Probe::Absent => return None,
                Probe::Next(next) => bucket = next,
            }
        }
    }

    #[inline(always)]
    pub(crate) fn find(&self, node: Node, label: Label) -> Option<EntryRef> {
        if let Some(pending) = self.journal.as_ref().and_then(|journal| journal.find(node, label)) {
            return pending.map(EntryRef::Journal);
        }
        self.find_from(self.home(node), label)
    }

    #[inline(always)]
    pub(crate) fn get(&self, node: Node, label: Label) -> Option<u64> {
        self.find(node, label).map(|entry| self.resolve(node, self.value(entry)))
    }

    /// Whether `node` has any arc.
    #[inline(always)]
    pub(crate) fn has_entries(&self, node: Node) -> bool {
        self.refs(self.home(node)).next().is_some()
    }

    /// The value as it is stored; see [`resolve`](Self::resolve).
    #[inline(always)]
    pub(crate) fn value(&self, entry: EntryRef) -> u64 {
        match entry {
            EntryRef::Slot(slot) => self.buckets.value(slot),
            EntryRef::Stash(index) => self.stash.entries[index].value,
            EntryRef::Journal(pending) => self.journal.as_ref().map_or(0, |it| it.value(pending)),
        }
    }

    #[inline(always)]
    fn label(&self, entry: EntryRef) -> Label {
        match entry {
            EntryRef::Slot(slot) => self.buckets.label(slot),
            EntryRef::Stash(index) => self.stash.entries[index].label,
            EntryRef::Journal(_) => unreachable!("only the table's own entries are listed"),
        }
    }

    #[inline(always)]
    pub(crate) fn set_value(&mut self, entry: EntryRef, value: u64) {
        match entry {
            EntryRef::Slot(slot) => self.buckets.set_value(slot, value),
            EntryRef::Stash(index) => self.stash.entries[index].value = value,
            EntryRef::Journal(pending) => {
                self.journal.iter_mut().for_each(|journal| journal.set_value(pending, value));
            }
        }
    }

    /// Adds an arc that `node` does not have.
    #[inline(always)]
    pub(crate) fn insert(&mut self, node: Node, label: Label, value: u64) {
        if let Some(journal) = &mut self.journal {
            return journal.change(node, label, value, SearchEnd::NEW);
        }
        let home = self.home(node);
        let home = if self.may_widen() { self.home_for_new_arc(home, label) } else { home };
        self.insert_at(home, label, value);
    }

    /// Adds an arc to a node that has none.
    #[inline(always)]
    pub(crate) fn insert_first(&mut self, node: Node, label: Label, value: u64) {
        match &mut self.journal {
            Some(journal) => journal.birth_if(true, node, label, value),
            None => self.insert_at(self.home(node), label, value),
        }
    }

    #[inline(always)]
    fn insert_at(&mut self, home: Bucket, label: Label, value: u64) {
        // Only a damaged tree names a key that has no bucket.
        if home.offset() >= self.buckets.bytes.len() {
            return;
        }
        self.len += 1;
        if let Some(homeless) = self.buckets.insert(home, label, value) {
            self.stash.insert(homeless);
        }
    }

    fn remove(&mut self, entry: EntryRef) {
        self.len = self.len.saturating_sub(1);
        match entry {
            EntryRef::Slot(slot) => self.buckets.remove(slot),
            EntryRef::Stash(index) => drop(self.stash.entries.remove(index)),
            EntryRef::Journal(_) => unreachable!("only the table's own entries are moved"),
        }
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.buckets.bytes.shrink_to(self.buckets.bytes.len());
        self.stash.entries.shrink_to_fit();
        self.cells.free = alloc::vec::Vec::new();
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let echoes = self.echoes.as_ref().map_or(0, Echoes::memory_usage);
        self.buckets.bytes.memory_usage()
            + self.stash.memory_usage()
            + self.cells.memory_usage()
            + echoes
    }
}
