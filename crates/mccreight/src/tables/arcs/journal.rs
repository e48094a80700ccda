//! Changes that are held back, to be made together.
//!
//! While they are, no entry moves, so the [`SearchEnd`]s that a search found stay right, and the keys in
//! the journal are exactly those about which that search is out of date.

use alloc::{boxed::Box, vec::Vec};

use super::{ArcTable, EntryRef, Label, SearchEnd};
use crate::Error;
use crate::bits::{GOLDEN_RATIO, prefetch, reserve_total};
use crate::ids::Node;

/// Chains for each change: few enough to stay in the cache, and enough that most are empty.
const CHAINS_PER_CHANGE: usize = 8;

/// A new entry, or a new value for one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Change {
    pub(super) node: Node,
    pub(super) label: Label,
    pub(super) value: u64,
    pub(super) search_end: SearchEnd,
    /// The change before it in its chain, counted from 1.
    earlier: u16,
}

impl Change {
    #[inline(always)]
    pub(super) fn new(node: Node, label: Label, value: u64, search_end: SearchEnd) -> Self {
        Self { node, label, value, search_end, earlier: 0 }
    }
}

/// The first entry of a node.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Birth {
    pub(super) node: Node,
    pub(super) label: Label,
    pub(super) value: u64,
}

/// The changes that a flush has put off.
#[derive(Clone, Debug, Default)]
pub(super) struct Leftovers {
    pub(super) changes: Vec<Change>,
    pub(super) births: Vec<Change>,
    /// Those that fit nowhere without moving another entry.
    pub(super) displaced: Vec<Change>,
}

impl Leftovers {
    fn reserve(&mut self, steps: usize) -> Result<(), Error> {
        reserve_total(&mut self.changes, steps)?;
        reserve_total(&mut self.births, steps)?;
        reserve_total(&mut self.displaced, 2 * steps)
    }
}

/// An entry that is in the journal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pending {
    Change(usize),
    Birth(usize),
}

/// The changes of a batch of steps: for each step at most one birth and one other change.
#[derive(Clone, Debug, Default)]
pub(crate) struct Journal {
    first_step: usize,
    changes: Vec<Change>,
    /// By hash of key, the latest change, counted from 1.
    chains: Vec<u16>,
    chain_shift: u32,
    /// In order of node. Only the first `born` count, so that one can be added without a branch.
    births: Vec<Birth>,
    born: usize,
    /// For each step, where its birth is if it has one.
    birth_index: Vec<u16>,
    leftovers: Leftovers,
}

impl Journal {
    /// The most steps that a journal covers.
    pub(crate) const MAX_STEPS: usize = u16::MAX as usize;
    /// About the most that a journal holds for each step.
    pub(crate) const BYTES_PER_STEP: usize =
        5 * size_of::<Change>() + size_of::<Birth>() + (2 * CHAINS_PER_CHANGE + 1) * 2;

    fn chain_count(steps: usize) -> usize {
        (steps * CHAINS_PER_CHANGE).next_power_of_two()
    }

    /// Makes room for a batch of `steps`, so that noting and flushing it need no allocation.
    pub(crate) fn reserve(&mut self, steps: usize) -> Result<(), Error> {
        reserve_total(&mut self.chains, Self::chain_count(steps))?;
        reserve_total(&mut self.changes, steps)?;
        reserve_total(&mut self.births, steps)?;
        reserve_total(&mut self.birth_index, steps)?;
        self.leftovers.reserve(steps)
    }

    fn reset(&mut self, first_step: usize, steps: usize) {
        assert!((1..=Self::MAX_STEPS).contains(&steps));
        let chains = Self::chain_count(steps);
        (self.first_step, self.born) = (first_step, 0);
        self.chain_shift = u64::BITS - chains.ilog2();
        self.chains.clear();
        self.chains.resize(chains, 0);
        self.changes.clear();
        self.births.resize(steps, Birth::default());
        self.birth_index.resize(steps, 0);
    }

    #[inline(always)]
    fn chain(&self, node: Node, label: Label) -> usize {
        let key = node.step() as u64 ^ label.0 << 32;
        (key.wrapping_mul(GOLDEN_RATIO) >> self.chain_shift) as usize
    }

    #[inline(always)]
    fn find_change(&self, node: Node, label: Label) -> Option<usize> {
        let mut link = self.chains[self.chain(node, label)];
        while let Some(index) = usize::from(link).checked_sub(1) {
            let change = &self.changes[index];
            if change.node == node && change.label == label {
                return Some(index);
            }
            link = change.earlier;
        }
        None
    }

    /// Notes a value for a key that a search left at `search_end`, unless the key has changed since.
    #[inline(always)]
    pub(crate) fn change_if_untouched(
        &mut self,
        node: Node,
        label: Label,
        value: u64,
        search_end: SearchEnd,
    ) -> bool {
        let is_untouched = self.find_change(node, label).is_none();
        if is_untouched {
            self.change(node, label, value, search_end);
        }
        is_untouched
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, node: Node, label: Label) {
        prefetch(self.chains.as_ptr().wrapping_add(self.chain(node, label)));
    }

    pub(super) fn contents(&mut self) -> (&[Change], &[Birth], &mut Leftovers) {
        (&self.changes, &self.births[..self.born], &mut self.leftovers)
    }

    /// The number of births.
    #[inline(always)]
    pub(crate) fn born(&self) -> usize {
        self.born
    }

    /// The entry, if the journal has it, or `Some(None)` if the table cannot have it either.
    #[inline(always)]
    pub(super) fn find(&self, node: Node, label: Label) -> Option<Option<Pending>> {
        if let Some(index) = self.find_change(node, label) {
            return Some(Some(Pending::Change(index)));
        }
        let index = usize::from(*self.birth_index.get(node.step().checked_sub(self.first_step)?)?);
        let birth = self.births[..self.born].get(index);
        let is_it = birth.is_some_and(|birth| birth.node == node && birth.label == label);
        Some(is_it.then_some(Pending::Birth(index)))
    }

    #[inline(always)]
    pub(super) fn value(&self, pending: Pending) -> u64 {
        match pending {
            Pending::Change(index) => self.changes[index].value,
            Pending::Birth(index) => self.births[index].value,
        }
    }

    #[inline(always)]
    pub(super) fn set_value(&mut self, pending: Pending, value: u64) {
        match pending {
            Pending::Change(index) => self.changes[index].value = value,
            Pending::Birth(index) => self.births[index].value = value,
        }
    }

    /// Notes a value for a key that is not in the journal, and that a search left at `search_end`.
    #[inline(always)]
    pub(super) fn change(&mut self, node: Node, label: Label, value: u64, search_end: SearchEnd) {
        let (chain, link) = (self.chain(node, label), self.changes.len() as u16 + 1);
        let earlier = core::mem::replace(&mut self.chains[chain], link);
        self.changes.push(Change { node, label, value, search_end, earlier });
    }

    /// Notes the first entry of `node`, which is the current step, if `happens`.
    #[inline(always)]
    pub(crate) fn birth_if(&mut self, happens: bool, node: Node, label: Label, value: u64) {
        self.births[self.born] = Birth { node, label, value };
        self.birth_index[node.step() - self.first_step] = self.born as u16;
        self.born += usize::from(happens);
    }
}

impl ArcTable {
    /// Holds back the changes of `steps` steps from `first_step` on, until they are
    /// [flushed](Self::flush). Looking up a key sees them, but listing a node's entries does not.
    pub(crate) fn defer(&mut self, mut journal: Box<Journal>, first_step: usize, steps: usize) {
        journal.reset(first_step, steps);
        self.journal = Some(journal);
    }

    #[inline(always)]
    pub(crate) fn journal_mut(&mut self) -> Option<&mut Journal> {
        self.journal.as_deref_mut()
    }

    /// Gives a new value to the entry of `node` and `label`, which is at `entry`.
    #[inline(always)]
    pub(crate) fn replace(&mut self, node: Node, label: Label, entry: EntryRef, value: u64) {
        match (&mut self.journal, entry) {
            (Some(journal), EntryRef::Slot(slot)) => {
                journal.change(node, label, value, self.buckets.search_end_at(slot));
            }
            (Some(journal), EntryRef::Stash(_)) => {
                journal.change(node, label, value, SearchEnd::STASHED)
            }
            _ => self.set_value(entry, value),
        }
    }
}
