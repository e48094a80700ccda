//! Listing the arcs of a node.

use core::ops::Range;

use super::address::Bucket;
use super::slots::Slots;
use super::wide::Block;
use super::{ArcTable, EntryRef, Label};
use crate::ids::Node;

/// Where the entries of one key are: at home, in the second bucket, in the stash.
#[derive(Clone, Debug)]
pub(super) struct EntryRefs<'a> {
    table: &'a ArcTable,
    slots: Slots,
    /// The bucket that `slots` is of, until all that can follow it has been looked at.
    bucket: Option<Bucket>,
    stashed: Range<usize>,
}

impl Iterator for EntryRefs<'_> {
    type Item = EntryRef;

    #[inline(always)]
    fn next(&mut self) -> Option<EntryRef> {
        let buckets = &self.table.buckets;
        loop {
            if let Some(slot) = self.slots.next() {
                return Some(EntryRef::Slot(slot));
            }
            match self.bucket.take().filter(|&bucket| buckets.is_closed(bucket)) {
                Some(home) if home.is_home() => {
                    let second = buckets.other(home);
                    (self.bucket, self.slots) = (Some(second), buckets.of_key(second));
                }
                Some(second) if !self.table.stash.entries.is_empty() => {
                    self.stashed = self.table.stash.of_key(buckets.key(second));
                }
                _ => return self.stashed.next().map(EntryRef::Stash),
            }
        }
    }
}

/// The labels and values of a node's arcs, in no particular order.
#[derive(Clone, Debug)]
pub(crate) struct Entries<'a> {
    node: Node,
    refs: EntryRefs<'a>,
    /// The cells yet to list, once the node has turned out to be wide.
    cells: Option<Range<usize>>,
}

/// How many cells ahead their buckets are fetched.
const CELL_LOOKAHEAD: usize = 4;

impl Iterator for Entries<'_> {
    type Item = (Label, u64);

    #[inline(always)]
    fn next(&mut self) -> Option<(Label, u64)> {
        let table = self.refs.table;
        loop {
            let Some(entry) = self.refs.next() else {
                let cells = self.cells.as_mut()?;
                self.refs = table.refs(table.cell_home(cells.next()?));
                if let Some(ahead) = cells.clone().nth(CELL_LOOKAHEAD - 1) {
                    table.prefetch_both(table.cell_home(ahead));
                }
                continue;
            };
            let (label, value) = (table.label(entry), table.value(entry));
            if label != Label::WIDE {
                return Some((label, table.resolve(self.node, value)));
            }
            if self.cells.is_none() {
                let cells = Block(value).cells();
                let cells = cells.start..cells.end.min(table.cells.used);
                for cell in cells.clone().take(CELL_LOOKAHEAD) {
                    table.prefetch_both(table.cell_home(cell));
                }
                self.cells = Some(cells);
            }
        }
    }
}

impl ArcTable {
    #[inline(always)]
    pub(super) fn refs(&self, home: Bucket) -> EntryRefs<'_> {
        EntryRefs {
            table: self,
            slots: self.buckets.of_key(home),
            bucket: Some(home),
            stashed: 0..0,
        }
    }

    /// The arcs of `node`, in time proportional to their number.
    #[inline(always)]
    pub(crate) fn entries(&self, node: Node) -> Entries<'_> {
        Entries { node, refs: self.refs(self.home(node)), cells: None }
    }
}
