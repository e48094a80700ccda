//! The map from a node and a symbol to a child, over a choice of hash tables.

use alloc::boxed::Box;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::packed_arcs::{PackedArcs, Progress};
use crate::bits::mix;
use crate::quasi::PerfectMap;
use crate::{Error, NodeId};

/// With the bit that marks a hashed symbol, a label fits a `u32`.
const MAX_SYMBOL_BITS: u32 = 31;

/// The hash table that holds a trie's arcs. The trie and its answers are the same with each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ArcStore {
    /// The packed tree's table of quotiented cache lines: by far the smallest.
    #[default]
    Packed,
    /// A `hashbrown` map.
    Hashbrown,
    /// The paper's [`PerfectMap`], whose look-ups take constant time in the worst case.
    Perfect,
}

#[derive(Clone, Debug)]
enum Table {
    Packed(Box<PackedArcs>),
    Hashbrown(HashMap<(u32, u32), u32, FxBuildHasher>),
    Perfect(PerfectMap<u32>),
}

/// A narrow symbol is its own label. A wide one is hashed to a label that it may share.
#[derive(Clone, Debug)]
pub(super) struct Arcs {
    table: Table,
    symbol_bits: u32,
    /// The arcs whose label a sibling had first.
    displaced: HashMap<(usize, u64), NodeId, FxBuildHasher>,
}

impl Arcs {
    pub(super) fn new(store: ArcStore, string_count: usize, symbol_bits: u32) -> Self {
        let symbol_bits = symbol_bits.clamp(1, MAX_SYMBOL_BITS);
        let max_label = u32::MAX >> (MAX_SYMBOL_BITS - symbol_bits);
        let table = match store {
            ArcStore::Packed => Table::Packed(PackedArcs::new(string_count, max_label).into()),
            ArcStore::Hashbrown => Table::Hashbrown(HashMap::default()),
            ArcStore::Perfect => Table::Perfect(PerfectMap::new()),
        };
        Self { table, symbol_bits, displaced: HashMap::default() }
    }

    #[inline]
    pub(super) fn is_wide(&self, symbol: u64) -> bool {
        symbol >> self.symbol_bits != 0
    }

    #[inline]
    fn label(&self, symbol: u64) -> u32 {
        if self.is_wide(symbol) {
            (1 << self.symbol_bits | mix(symbol) >> (64 - self.symbol_bits)) as u32
        } else {
            symbol as u32
        }
    }

    /// The child for `symbol`. If that is wide and has none, perhaps the child for another.
    #[inline]
    pub(super) fn get(&self, node: NodeId, symbol: u64) -> Option<NodeId> {
        if self.is_wide(symbol)
            && let Some(&child) = self.displaced.get(&(node.index(), symbol))
        {
            return Some(child);
        }
        let (node, label) = (node.index(), self.label(symbol));
        let child = match &self.table {
            Table::Packed(table) => table.get(node, label),
            Table::Hashbrown(table) => table.get(&(node as u32, label)).copied(),
            Table::Perfect(table) => table.get(perfect_key(node, label)).copied(),
        };
        child.map(|bits| NodeId::from_bits(bits.into()))
    }

    /// Adds or redirects an arc. `is_its_own` says whether a child is the one for `symbol`.
    #[inline]
    pub(super) fn set(
        &mut self,
        (node, symbol): (NodeId, u64),
        child: NodeId,
        progress: Progress,
        is_its_own: impl Fn(NodeId) -> bool,
    ) -> Result<(), Error> {
        if self.is_wide(symbol) {
            let key = (node.index(), symbol);
            if self.get(node, symbol).is_some_and(|holder| !is_its_own(holder))
                || self.displaced.contains_key(&key)
            {
                return try_insert(&mut self.displaced, key, child);
            }
        }
        let (node, label, child) = (node.index(), self.label(symbol), child.to_bits() as u32);
        match &mut self.table {
            Table::Packed(table) => table.set(node, label, child, progress),
            Table::Hashbrown(table) => try_insert(table, (node as u32, label), child),
            Table::Perfect(table) => {
                table.insert(perfect_key(node, label), child);
                Ok(())
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let table = match &self.table {
            Table::Packed(table) => table.bytes(),
            Table::Hashbrown(table) => table.allocation_size(),
            Table::Perfect(table) => table.memory_usage().total(),
        };
        table + self.displaced.allocation_size()
    }
}

#[inline]
fn perfect_key(node: usize, label: u32) -> u64 {
    (node as u64) << 32 | u64::from(label)
}

#[inline]
fn try_insert<K: core::hash::Hash + Eq, V>(
    map: &mut HashMap<K, V, FxBuildHasher>,
    key: K,
    value: V,
) -> Result<(), Error> {
    map.try_reserve(1)
        .map_err(|_| Error::OutOfMemory { bytes: 2 * map.allocation_size() as u64 })?;
    map.insert(key, value);
    Ok(())
}
