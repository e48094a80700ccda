//! What a piece of work may spend: memory, and the patience of whoever asked for it.
//!
//! Every refusal for lack of a budget is made here.

use alloc::vec::Vec;

use crate::Error;
use crate::bits::{Bytes, PackedVec};

/// A loop of steps that take under a microsecond each asks this seldom whether to go on.
const POLL_INTERVAL: usize = 1 << 12;

/// A limit on memory, how much of it is spoken for, and a way to be told to stop.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    limit: u64,
    taken: u64,
    is_cancelled: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl<'a> Budget<'a> {
    pub(crate) const UNLIMITED: Self = Self { limit: u64::MAX, taken: 0, is_cancelled: None };

    pub(crate) fn new(
        limit: Option<u64>,
        is_cancelled: Option<&'a (dyn Fn() -> bool + Sync)>,
    ) -> Self {
        Self { limit: limit.unwrap_or(u64::MAX), taken: 0, is_cancelled }
    }

    /// Fails unless `bytes` more fit.
    pub(crate) fn check(self, bytes: u64) -> Result<(), Error> {
        let (needed, budget) = (self.taken.saturating_add(bytes), self.limit);
        if needed > budget { Err(Error::OverBudget { needed, budget }) } else { Ok(()) }
    }

    /// What is left once `bytes` more are taken.
    pub(crate) fn less(self, bytes: usize) -> Result<Self, Error> {
        self.check(bytes as u64)?;
        Ok(Self { taken: self.taken.saturating_add(bytes as u64), ..self })
    }

    /// Fails if the work has been cancelled.
    pub(crate) fn go_on(self) -> Result<(), Error> {
        if self.is_cancelled.is_some_and(|ask| ask()) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// [`go_on`](Self::go_on) at every few thousandth `turn` of a loop.
    #[inline(always)]
    pub(crate) fn poll(&self, turn: usize) -> Result<(), Error> {
        if turn.is_multiple_of(POLL_INTERVAL) { self.go_on() } else { Ok(()) }
    }

    /// Pushes `item`, taking the room that `list` grows by. An allocation that fails is an error.
    #[inline(always)]
    pub(crate) fn push<T>(&mut self, list: &mut Vec<T>, item: T) -> Result<(), Error> {
        if list.len() == list.capacity() {
            self.grow(list)?;
        }
        list.push(item);
        Ok(())
    }

    /// Appends `values`, which must fit the width, taking the room that `fields` grows by.
    #[inline(always)]
    pub(crate) fn extend(&mut self, fields: &mut PackedVec, values: &[usize]) -> Result<(), Error> {
        let before = fields.memory_usage();
        self.less(before / 4 + Bytes::copied(before as u64) as usize)?;
        fields.reserve(values.len(), 0)?;
        *self = self.less(fields.memory_usage() - before)?;
        fields.extend(values, |&value| value as u64);
        Ok(())
    }

    #[cold]
    fn grow<T>(&mut self, list: &mut Vec<T>) -> Result<(), Error> {
        let more = list.len() / 4 + 16;
        let bytes = (list.len() + more) * size_of::<T>();
        // The allocator may hold the old list and the new one at once.
        self.less(bytes)?;
        *self = self.less(more * size_of::<T>())?;
        list.try_reserve_exact(more).map_err(|_| Error::OutOfMemory { bytes: bytes as u64 })
    }
}

impl core::fmt::Debug for Budget<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Budget").field("limit", &self.limit).finish_non_exhaustive()
    }
}
