//! Listing the arcs of a node.

use core::ops::Range;

use super::place::Place;
use super::slots::Slots;
use super::wide::Block;
use super::{ArcTable, Label, Spot};

/// Where the entries of one key are: at home, in the second bucket, in the stash.
#[derive(Clone, Debug)]
pub(super) struct Spots<'a> {
    table: &'a ArcTable,
    slots: Slots,
    /// The bucket that `slots` is of, until all that can follow it has been looked at.
    place: Option<Place>,
    stashed: Range<usize>,
}

impl Iterator for Spots<'_> {
    type Item = Spot;

    #[inline(always)]
    fn next(&mut self) -> Option<Spot> {
        let buckets = &self.table.buckets;
        loop {
            if let Some(slot) = self.slots.next() {
                return Some(Spot::Slot(slot));
            }
            match self.place.take().filter(|&place| buckets.is_closed(place)) {
                Some(home) if home.is_home() => {
                    let second = buckets.other(home);
                    (self.place, self.slots) = (Some(second), buckets.of_key(second));
                }
                Some(second) if !self.table.stash.entries.is_empty() => {
                    self.stashed = self.table.stash.of_key(buckets.key(second));
                }
                _ => return self.stashed.next().map(Spot::Stash),
            }
        }
    }
}

/// The labels and values of a node's arcs, in no particular order.
#[derive(Clone, Debug)]
pub(crate) struct Entries<'a> {
    spots: Spots<'a>,
    /// The cells yet to list, once the node has turned out to be wide.
    cells: Option<Range<usize>>,
}

/// How many cells ahead their buckets are fetched.
const CELL_LOOKAHEAD: usize = 4;

impl Iterator for Entries<'_> {
    type Item = (Label, u64);

    #[inline(always)]
    fn next(&mut self) -> Option<(Label, u64)> {
        let table = self.spots.table;
        loop {
            let Some(spot) = self.spots.next() else {
                let cells = self.cells.as_mut()?;
                self.spots = table.spots(table.cell_home(cells.next()?));
                if let Some(ahead) = cells.clone().nth(CELL_LOOKAHEAD - 1) {
                    table.prefetch_both(table.cell_home(ahead));
                }
                continue;
            };
            let (label, value) = (table.label(spot), table.value(spot));
            if label != Label::WIDE {
                return Some((label, value));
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
    pub(super) fn spots(&self, home: Place) -> Spots<'_> {
        Spots { table: self, slots: self.buckets.of_key(home), place: Some(home), stashed: 0..0 }
    }

    /// The arcs of `node`, in time proportional to their number.
    #[inline(always)]
    pub(crate) fn entries(&self, node: usize) -> Entries<'_> {
        Entries { spots: self.spots(self.home(node)), cells: None }
    }
}
