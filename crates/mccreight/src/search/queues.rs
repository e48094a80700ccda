//! The queues in which the kernel's cursors wait. Joining one that is only known at run time takes
//! no branch, and all lengths are in one register.

use crate::tables::Target;

/// A cursor's id fits a byte, and so does the length of a queue.
pub(super) const MAX_CURSORS: usize = 64;
const STAGES: usize = 8;

/// What a cursor is waiting to do. Not an enum, which the compiler would choose by branching.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage(usize);

impl Stage {
    pub(super) const PROBE: Self = Self(0);
    pub(super) const COMPARE: Self = Self(1);
    pub(super) const MEASURE: Self = Self(2);
    pub(super) const ARRIVE: Self = Self(3);
    pub(super) const FOLLOW: Self = Self(4);
    pub(super) const OVERFLOW: Self = Self(5);
    pub(super) const CELL: Self = Self(6);
    pub(super) const LAND: Self = Self(7);

    /// What comes after finding an arc to a leaf, a far node or a near one.
    #[inline(always)]
    pub(super) fn after(target: Target) -> Self {
        Self(Self::COMPARE.0 + target.kind_number())
    }

    #[inline(always)]
    fn shift(self) -> usize {
        8 * self.0
    }
}

/// Apart from [`Queues`], so that indexing it does not keep the lengths in memory.
pub(super) struct Storage([[u8; 256]; STAGES]);

impl Storage {
    pub(super) fn new() -> Self {
        Self([[0; _]; _])
    }
}

pub(super) struct Queues<'a> {
    storage: &'a mut Storage,
    /// A byte for each stage.
    lens: u64,
}

impl<'a> Queues<'a> {
    #[inline(always)]
    pub(super) fn new(storage: &'a mut Storage) -> Self {
        Self { storage, lens: 0 }
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.lens == 0
    }

    #[inline(always)]
    pub(super) fn len(&self, stage: Stage) -> usize {
        usize::from((self.lens >> stage.shift()) as u8)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, stage: Stage, cursor: usize) {
        self.storage.0[stage.0][self.len(stage)] = cursor as u8;
        self.lens += 1 << stage.shift();
    }

    #[inline(always)]
    pub(super) fn get(&self, stage: Stage, index: usize) -> usize {
        usize::from(self.storage.0[stage.0][index % 256]) % MAX_CURSORS
    }

    /// Empties a queue and returns how many it had. They can still be read in order, as long as
    /// each rejoins it at most once.
    #[inline(always)]
    pub(super) fn restart(&mut self, stage: Stage) -> usize {
        let len = self.len(stage);
        self.lens &= !(0xFF << stage.shift());
        len
    }
}
