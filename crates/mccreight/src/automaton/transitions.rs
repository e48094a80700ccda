//! The stored transitions of the suffix automaton: an arc table that grows as it is filled.

use crate::{
    Error,
    bits::Instructions,
    ids::Node,
    tables::{ArcTable, Demand, Label},
};

/// A full table grows by this fraction. A smaller step wastes less and rehashes more often.
const GROWTH_DIVISOR: usize = 4;
/// While the text is known to grow at least this many times, so does the table.
const LEAP: usize = 2;
/// Spreading a wide state takes at most this many cells for each of its transitions.
const CELLS_A_TRANSITION: usize = 4;

/// What one step of the construction may add.
#[derive(Clone, Copy, Debug)]
pub(super) struct Growth {
    /// The states that gain transitions have numbers up to this.
    pub(super) max_source: usize,
    pub(super) max_target: usize,
    pub(super) label: Label,
    /// Transitions on `label`.
    pub(super) added: usize,
    /// Transitions copied to a new state.
    pub(super) copied: usize,
    /// The length of the text after this step, and after the steps that are known to follow.
    pub(super) len: usize,
    pub(super) planned_len: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Transitions {
    table: ArcTable,
    /// The least that the table must meet. No state from `nodes` on has a stored transition.
    demand: Demand,
}

impl Transitions {
    pub(super) fn new() -> Self {
        let (max_label, max_slots) = (Label::END, u32::MAX);
        let demand = Demand { nodes: 0, entries: 0, cells: 0, max_label, max_value: 1, max_slots };
        Self { table: ArcTable::default(), demand }
    }

    #[inline(always)]
    pub(super) fn get(&self, state: usize, label: Label) -> Option<usize> {
        let target =
            if state < self.demand.nodes { self.table.get(Node::new(state), label) } else { None };
        target.map(|target| target as usize)
    }

    #[inline(always)]
    pub(super) fn of(&self, state: usize) -> impl Iterator<Item = (Label, usize)> {
        let entries = (state < self.demand.nodes).then(|| self.table.entries(Node::new(state)));
        entries.into_iter().flatten().map(|(label, target)| (label, target as usize))
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, state: usize) {
        if state < self.demand.nodes {
            self.table.prefetch_both(self.table.home(Node::new(state)));
        }
    }

    /// Adds a transition that there is room for.
    #[inline(always)]
    pub(super) fn insert(&mut self, state: usize, label: Label, target: usize) {
        self.table.insert(Node::new(state), label, target as u64);
    }

    /// Turns a transition to `new` if it leads to `old`, and says whether it did.
    #[inline(always)]
    pub(super) fn redirect(&mut self, state: usize, label: Label, old: usize, new: usize) -> bool {
        let entry =
            if state < self.demand.nodes { self.table.find(Node::new(state), label) } else { None };
        let entry = entry.filter(|&entry| self.table.value(entry) == old as u64);
        entry.inspect(|&entry| self.table.set_value(entry, new as u64)).is_some()
    }

    /// Makes room. On failure nothing changes.
    #[inline(always)]
    pub(super) fn reserve(&mut self, growth: Growth) -> Result<(), Error> {
        let demand = Demand {
            nodes: self.demand.nodes.max(growth.max_source + 1),
            entries: self.table.len() + growth.added + growth.copied,
            cells: self.table.cells_needed() + CELLS_A_TRANSITION * growth.copied,
            max_label: self.demand.max_label.max(growth.label),
            max_value: self.demand.max_value.max(growth.max_target as u64),
            ..self.demand
        };
        if !self.table.meets(&demand) || self.table.is_congested() {
            self.grow(demand, growth.planned_len / growth.len >= LEAP)?;
        }
        self.demand = demand;
        Ok(())
    }

    #[cold]
    fn grow(&mut self, demand: Demand, leaps: bool) -> Result<(), Error> {
        let ahead = |now: usize| if leaps { LEAP * now } else { now + now / GROWTH_DIVISOR };
        // Only more rows relieve a congested table.
        let floor = if self.table.is_congested() { self.table.planned_entries() } else { 0 };
        let demand = Demand {
            nodes: ahead(demand.nodes),
            entries: ahead(demand.entries.max(floor)),
            cells: ahead(demand.cells),
            max_value: ahead(demand.max_value as usize) as u64,
            ..demand
        };
        self.table.resize(&demand, Instructions::detect())
    }

    pub(super) fn shrink_to_fit(&mut self) {
        // If there is no memory to rehash with, the table stays as it is.
        if self.demand.bytes() < self.table.bytes() {
            let demand = Demand { entries: self.table.len(), ..self.demand };
            let cells = self.table.cells_needed();
            _ = self.table.resize(&Demand { cells, ..demand }, Instructions::detect());
        }
        self.table.shrink_to_fit();
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.table.memory_usage()
    }
}
