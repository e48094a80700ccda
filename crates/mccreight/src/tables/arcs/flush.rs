//! Making the changes in a journal.
//!
//! Most only fill a slot in a bucket that is known. New nodes are consecutive, and so have a
//! stretch of the table to themselves, which one thread writes while another writes the rest. What
//! does not fit is left for the calling thread, in an order that does not depend on threads.

use alloc::{boxed::Box, vec::Vec};
use core::hint::select_unpredictable;
use core::ops::Range;

use super::buckets::{Buckets, Line};
use super::geometry::{BUCKET_BYTES, Key};
use super::journal::{Birth, Change};
use super::slots::Slots;
use super::wide::NARROW_LIMIT;
use super::{ArcTable, Journal, ROW_BYTES, SearchEnd};
use crate::bits::{Crew, Instructions, prefetch};

/// How many changes ahead their buckets are fetched.
const LOOKAHEAD: usize = 24;
/// The same for changes that have to move other entries, which take longer.
const SLOW_LOOKAHEAD: usize = 4;

/// Consecutive buckets, from the one with index `first` on.
#[derive(Default)]
struct Stretch<'a> {
    first: usize,
    buckets: &'a mut [Line],
}

/// The buckets that one thread may write: all of `low`, and those of `high`.
struct Share<'a> {
    layout: &'a Buckets,
    low: Stretch<'a>,
    high: Stretch<'a>,
}

impl Share<'_> {
    #[inline(always)]
    fn line(&mut self, offset: usize) -> Option<&mut Line> {
        let (index, Self { low, high, .. }) = (offset / BUCKET_BYTES, self);
        let stretch = select_unpredictable(index < low.first + low.buckets.len(), low, high);
        stretch.buckets.get_mut(index.wrapping_sub(stretch.first))
    }

    /// The stretches are parts of one buffer, so either gives the address of any bucket.
    #[inline(always)]
    fn prefetch(&self, offset: usize) {
        let index = (offset / BUCKET_BYTES).wrapping_sub(self.low.first);
        prefetch(self.low.buckets.as_ptr().wrapping_add(index));
    }

    /// Makes each change where its search ended, or else adds it to `left`. Returns the entries added.
    #[inline(always)]
    fn write_changes(
        &mut self,
        changes: &[Change],
        may_crowd: bool,
        left: &mut Vec<Change>,
    ) -> usize {
        let (layout, mut added) = (self.layout, 0);
        for (index, change) in changes.iter().enumerate() {
            if let Some(ahead) = changes.get(index + LOOKAHEAD) {
                self.prefetch(ahead.search_end.bucket().offset());
            }
            let (search_end, bucket) = (change.search_end, change.search_end.bucket());
            if let Some(line) = self.line(bucket.offset()).filter(|_| search_end.is_known()) {
                let mut free = layout.free_in(line, bucket);
                if may_crowd {
                    let has_room = layout.of_key_in(line, bucket).len() < NARROW_LIMIT;
                    free = free.only_if(has_room & bucket.is_home());
                }
                if let Some(slot) =
                    select_unpredictable(search_end.is_hit(), Slots::at(search_end), free).next()
                {
                    layout.write_in(line, slot, bucket, change.label, change.value);
                    added += usize::from(!search_end.is_hit());
                    continue;
                }
            }
            left.push(*change);
        }
        added
    }

    /// Puts each birth in its home bucket, or else adds it to `left` with the bucket to try next.
    #[inline(always)]
    fn write_births(&mut self, births: &[Birth], left: &mut Vec<Change>) -> usize {
        let layout = self.layout;
        for (index, &Birth { node, label, value }) in births.iter().enumerate() {
            let home = layout.home(Key::new(node.step(), 0));
            if let Some(ahead) = births.get(index + LOOKAHEAD) {
                self.prefetch(layout.home(Key::new(ahead.node.step(), 0)).offset());
            }
            let next = match self.line(home.offset()) {
                None => home,
                Some(line) => match layout.free_in(line, home).next() {
                    None => layout.other(home),
                    Some(slot) => {
                        layout.write_in(line, slot, home, label, value);
                        continue;
                    }
                },
            };
            left.push(Change::new(node, label, value, SearchEnd::new(next, 0)));
        }
        births.len() - left.len()
    }
}

impl ArcTable {
    /// Makes the changes that were held back, and returns the journal for reuse.
    pub(crate) fn flush(&mut self, cpu: Instructions, crew: &mut Crew) -> Option<Box<Journal>> {
        let mut journal = self.journal.take()?;
        let (changes, births, left) = journal.contents();
        for list in [&mut left.changes, &mut left.births, &mut left.displaced] {
            list.clear();
        }
        let (nursery, may_widen) = (self.stretch_of(births), self.may_widen());
        let mut bytes = core::mem::take(&mut self.buckets.bytes);
        let (layout, all) = (&self.buckets, bytes.as_mut_slice().as_chunks_mut().0);

        let (before, rest) = all.split_at_mut(nursery.start);
        let (within, after) = rest.split_at_mut(nursery.len());
        let [before, within, after] = [(0, before), (nursery.start, within), (nursery.end, after)]
            .map(|(first, buckets)| Stretch { first, buckets });
        let mut jobs = [
            (Share { layout, low: before, high: after }, false, &mut left.changes, 0),
            (Share { layout, low: within, high: Stretch::default() }, true, &mut left.births, 0),
        ];
        crew.for_each(jobs.iter_mut(), |(share, is_nursery, left, added)| {
            // The two lists' lengths must not share a cache line while they grow.
            let mut list = core::mem::take(*left);
            *added = cpu.run(
                #[inline(always)]
                || match is_nursery {
                    true => share.write_births(births, &mut list),
                    false => share.write_changes(changes, may_widen, &mut list),
                },
            );
            **left = list;
        });
        self.len += jobs.iter().map(|job| job.3).sum::<usize>();

        let low = Stretch { first: 0, buckets: all };
        let mut whole = Share { layout, low, high: Stretch::default() };
        self.len += cpu.run(
            #[inline(always)]
            || {
                whole.write_changes(&left.changes, may_widen, &mut left.displaced)
                    + whole.write_changes(&left.births, false, &mut left.displaced)
            },
        );
        self.buckets.bytes = bytes;
        cpu.run(
            #[inline(always)]
            || self.write_displaced(&left.displaced),
        );
        Some(journal)
    }

    /// The indexes of the buckets in the rows of `births`, up to the end of the table.
    fn stretch_of(&self, births: &[Birth]) -> Range<usize> {
        let (Some(first), Some(last)) = (births.first(), births.last()) else { return 0..0 };
        let [start, end] = [first, last].map(|birth| self.home(birth.node).offset() / ROW_BYTES);
        let end = if end < start { self.buckets.geometry.rows } else { end + 1 };
        start * (ROW_BYTES / BUCKET_BYTES)..end * (ROW_BYTES / BUCKET_BYTES)
    }

    #[inline(always)]
    fn write_displaced(&mut self, displaced: &[Change]) {
        let home = |table: &Self, change: &Change| match change.search_end.bucket() {
            cell if cell.is_in_cell() => cell,
            _ => table.home(change.node),
        };
        for (index, change) in displaced.iter().enumerate() {
            if let Some(ahead) = displaced.get(index + 2 * SLOW_LOOKAHEAD) {
                self.prefetch_both(home(self, ahead));
                if self.may_widen() {
                    self.prefetch_both(self.home(ahead.node));
                }
            }
            if let Some(ahead) = displaced.get(index + SLOW_LOOKAHEAD) {
                self.buckets.prefetch_refuges(home(self, ahead));
            }
            let Change { node, label, value, search_end, .. } = *change;
            match search_end.is_hit().then(|| self.find(node, label)).flatten() {
                Some(entry) => self.set_value(entry, value),
                None => self.insert(node, label, value),
            }
        }
    }
}
