//! Optional tables that are worked out from a finished tree. They depend on the tree alone, not on
//! how its arcs happen to be stored.

mod ancestors;
mod counts;

use crate::Error;
use crate::budget::Budget;
use crate::storage::{Malformed, PartsReader, PartsWriter};
use crate::tables::Tables;

pub(crate) use ancestors::Ancestors;
pub(crate) use counts::LeafCounts;

/// A choice of side tables.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Selection {
    pub(crate) leaf_counts: bool,
    pub(crate) ancestors: bool,
}

impl Selection {
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            leaf_counts: self.leaf_counts || other.leaf_counts,
            ancestors: self.ancestors || other.ancestors,
        }
    }

    /// The peak bytes of adding these to a tree of `steps`, erring high unless it is very deep.
    pub(crate) fn estimate_peak(self, steps: u64) -> u64 {
        let counts = if self.leaf_counts || self.ancestors { LeafCounts::peak(steps) } else { 0 };
        counts + if self.ancestors { Ancestors::peak(steps) } else { 0 }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SideTables {
    pub(crate) leaf_counts: Option<LeafCounts>,
    pub(crate) ancestors: Option<Ancestors>,
}

impl SideTables {
    pub(crate) fn selection(&self) -> Selection {
        Selection { leaf_counts: self.leaf_counts.is_some(), ancestors: self.ancestors.is_some() }
    }

    /// Builds those of `wanted` that are missing.
    pub(crate) fn add(
        &mut self,
        tree: &Tables,
        wanted: Selection,
        budget: Budget<'_>,
    ) -> Result<(), Error> {
        let lacks_ancestors = wanted.ancestors && self.ancestors.is_none();
        if lacks_ancestors && tree.stride() > 1 {
            return Err(Error::Sparse { stride: tree.stride() });
        }
        let mut new_counts = None;
        let counts = match &self.leaf_counts {
            Some(counts) => counts,
            None if wanted.leaf_counts || lacks_ancestors => {
                new_counts.insert(LeafCounts::new(tree, budget)?)
            }
            None => return Ok(()),
        };
        if lacks_ancestors {
            self.ancestors =
                Some(Ancestors::new(tree, counts, budget.less(counts.memory_usage())?)?);
        }
        if wanted.leaf_counts && new_counts.is_some() {
            self.leaf_counts = new_counts;
        }
        Ok(())
    }

    /// The bytes of each table that is there.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let counts = self.leaf_counts.as_ref().map(|table| ("leaf_counts", table.memory_usage()));
        let ancestors = self.ancestors.as_ref().map(|table| ("ancestors", table.memory_usage()));
        counts.into_iter().chain(ancestors)
    }

    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        parts.number(self.leaf_counts.is_some().into());
        if let Some(counts) = &self.leaf_counts {
            counts.store(parts);
        }
        parts.number(self.ancestors.is_some().into());
        if let Some(ancestors) = &self.ancestors {
            ancestors.store(parts);
        }
    }

    pub(crate) fn restore(parts: &mut PartsReader, steps: usize) -> Result<Self, Malformed> {
        let mut tables = Self::default();
        if parts.number("side tables", 1)? == 1 {
            tables.leaf_counts = Some(LeafCounts::restore(parts, steps)?);
        }
        if parts.number("side tables", 1)? == 1 {
            tables.ancestors = Some(Ancestors::restore(parts, steps)?);
        }
        Ok(tables)
    }
}
