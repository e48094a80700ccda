//! The packed tree's arc table, made to grow by itself.

use crate::Error;
use crate::bits::Instructions;
use crate::budget::Budget;
use crate::ids::Node;
use crate::tables::{ArcTable, Demand, Label};

/// The table is checked for room once in this many changes.
const CHANGES_PER_CHECK: usize = 128;

/// How far a build has got, and what it has left for the arcs.
#[derive(Clone, Copy)]
pub(super) struct Progress<'a> {
    pub(super) strings: usize,
    pub(super) nodes: usize,
    pub(super) budget: &'a Budget<'a>,
}

#[derive(Clone, Debug)]
pub(super) struct PackedArcs {
    table: ArcTable,
    /// What the table was last sized for.
    demand: Demand,
    string_count: usize,
    changes_left: usize,
    /// The number of nodes that the last check left room for.
    node_limit: usize,
}

impl PackedArcs {
    pub(super) fn new(string_count: usize, max_label: u32) -> Self {
        // Most inputs need no more than this, and so no resize.
        let demand = Demand {
            nodes: string_count,
            entries: string_count + string_count / 4,
            cells: string_count / 4,
            max_label: Label::of_code(max_label.into()),
            max_value: 0,
            max_slots: u32::MAX,
        };
        Self { table: ArcTable::default(), demand, string_count, changes_left: 0, node_limit: 0 }
    }

    #[inline]
    pub(super) fn get(&self, node: usize, label: u32) -> Option<u32> {
        self.table.get(Node::new(node), Label::of_code(label.into())).map(|child| child as u32)
    }

    #[inline]
    pub(super) fn set(
        &mut self,
        node: usize,
        label: u32,
        child: u32,
        progress: Progress,
    ) -> Result<(), Error> {
        if self.changes_left == 0 || progress.nodes > self.node_limit {
            self.make_room(progress)?;
        }
        self.changes_left -= 1;
        let label = Label::of_code(label.into());
        match self.table.find(Node::new(node), label) {
            Some(entry) => self.table.set_value(entry, child.into()),
            None => self.table.insert(Node::new(node), label, child.into()),
        }
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        self.table.memory_usage()
    }

    #[inline(never)]
    fn make_room(&mut self, progress: Progress) -> Result<(), Error> {
        // An insertion adds two entries if it makes its node a wide one.
        let entries = self.table.len() + 2 * CHANGES_PER_CHECK;
        let (nodes, cells) = (progress.nodes + CHANGES_PER_CHECK, self.table.cells_needed());
        let needed = self.demand_for(nodes, entries, cells);
        let congested = self.table.is_congested();
        if congested || !self.table.meets(&needed) {
            let old = self.demand;
            let entries = if congested { entries.max(old.entries) } else { entries };
            let forecast = |now: usize| match self.table.len() {
                0 => now,
                _ => self.forecast(now, progress),
            };
            self.demand = self.demand_for(
                forecast(nodes).max(old.nodes),
                forecast(entries).max(old.entries),
                (2 * cells).max(old.cells),
            );
            progress.budget.check(self.demand.bytes())?;
            self.table.resize(&self.demand, Instructions::detect())?;
        }
        (self.changes_left, self.node_limit) = (CHANGES_PER_CHECK, nodes);
        Ok(())
    }

    fn demand_for(&self, nodes: usize, entries: usize, cells: usize) -> Demand {
        let max_value = 2 * nodes.max(self.string_count) as u64 + 1;
        Demand { nodes, entries, cells, max_value, ..self.demand }
    }

    /// Extrapolates a count to the end of the build. The bounds keep resizes amortised, and a
    /// misleading start from wasting much.
    fn forecast(&self, now: usize, progress: Progress) -> usize {
        let at_end = now as u64 * self.string_count as u64 / progress.strings.max(1) as u64;
        (at_end.min(now as u64 * 3 / 2) as usize).max(now) + now / 16
    }
}
