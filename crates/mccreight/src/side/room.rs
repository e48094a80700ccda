//! What is left of a memory budget.

use alloc::vec::Vec;

use crate::Error;
use crate::bits::PackedVec;

/// No larger buffer grows by being copied.
const MAX_COPY: usize = 1 << 20;

/// A budget, and how much of it is spoken for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    budget: u64,
    taken: u64,
}

impl Room {
    pub(crate) const UNLIMITED: Self = Self::new(u64::MAX);

    pub(crate) const fn new(budget: u64) -> Self {
        Self { budget, taken: 0 }
    }

    /// The room that is left once `bytes` more are taken.
    pub(crate) fn less(self, bytes: usize) -> Result<Self, Error> {
        let (needed, budget) = (self.taken.saturating_add(bytes as u64), self.budget);
        if needed > budget {
            return Err(Error::OverBudget { needed, budget });
        }
        Ok(Self { budget, taken: needed })
    }

    /// Pushes `item`, taking the room that `list` grows by. An allocation that fails is an error.
    #[inline(always)]
    pub(super) fn push<T>(&mut self, list: &mut Vec<T>, item: T) -> Result<(), Error> {
        if list.len() == list.capacity() {
            self.grow(list)?;
        }
        list.push(item);
        Ok(())
    }

    /// Appends `values`, which must fit the width, taking the room that `fields` grows by.
    #[inline(always)]
    pub(super) fn extend(&mut self, fields: &mut PackedVec, values: &[usize]) -> Result<(), Error> {
        let before = fields.memory_usage();
        self.less(before / 4 + before.min(MAX_COPY))?;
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
