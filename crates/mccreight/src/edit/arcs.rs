//! The arcs out of one node.
//!
//! Each node keeps its own, in the smallest of three forms. One table for the whole tree would
//! double as it grew, and could not list a node's children.

use alloc::boxed::Box;
use core::{hash::BuildHasher, iter::FusedIterator, slice};

use hashbrown::{HashTable, hash_table};
use rustc_hash::FxBuildHasher;

use super::pool::prefetch_whole;
use crate::{NodeId, Symbol};

/// With byte symbols, this many arcs fit in a node of 32 bytes.
const INLINE_LEN: usize = 3;
/// With byte symbols, this many arcs fit in an allocation of 64 bytes.
const LIST_LEN: usize = 11;
/// A table with more buckets than this for each arc is shrunk.
const MAX_BUCKETS_AN_ARC: usize = 3;

/// A child, and whether its arc holds nothing but an end mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Target(u32);

impl Target {
    /// The root is no node's child.
    const VACANT: Self = Self(0);

    fn new(child: NodeId, is_end: bool) -> Self {
        Self((child.to_bits() as u32) << 1 | u32::from(is_end))
    }

    fn child(self) -> NodeId {
        NodeId::from_bits((self.0 >> 1).into())
    }

    fn is_end(self) -> bool {
        self.0 & 1 == 1
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc<S> {
    /// Means nothing on the arc of an end mark.
    symbol: S,
    target: Target,
}

impl<S: Symbol> Arc<S> {
    /// The arc to `child` that starts with `symbol`, or with an end mark if there is none.
    pub(super) fn new(symbol: Option<S>, child: NodeId) -> Self {
        let target = Target::new(child, symbol.is_none());
        Self { symbol: symbol.unwrap_or(S::from_u32(0)), target }
    }

    fn starts_with(&self, symbol: S) -> bool {
        self.symbol == symbol && !self.target.is_end()
    }

    /// Any number of documents can end at one node, so their arcs are told apart by the leaf.
    fn hash(&self) -> u64 {
        hash(if self.target.is_end() { self.target.0 } else { self.symbol.to_u32() })
    }
}

fn hash(key: u32) -> u64 {
    FxBuildHasher.hash_one(key)
}

#[derive(Clone, Debug)]
pub(super) struct List<S> {
    symbols: [S; LIST_LEN],
    targets: [Target; LIST_LEN],
}

#[derive(Clone, Debug)]
pub(super) struct Table<S> {
    first: Arc<S>,
    others: HashTable<Arc<S>>,
}

impl<S: Symbol> Table<S> {
    /// The arc to `child`, which is not the first and starts with `symbol`.
    fn entry(&mut self, child: NodeId, symbol: Option<S>) -> hash_table::OccupiedEntry<'_, Arc<S>> {
        let hash = Arc::new(symbol, child).hash();
        let entry = self.others.find_entry(hash, |arc| arc.target.child() == child);
        entry.expect("a child has an arc")
    }
}

/// The first arc stays first until it is removed. The rest are in no particular order.
#[derive(Clone, Debug)]
pub(super) enum Arcs<S> {
    Inline { symbols: [S; INLINE_LEN], targets: [Target; INLINE_LEN] },
    Listed(Box<List<S>>),
    Hashed(Box<Table<S>>),
}

/// How the arcs are searched: a row has its vacant places at the end.
enum Form<Symbols, Targets, Table> {
    Row(Symbols, Targets),
    Table(Table),
}

impl<S: Symbol> Arcs<S> {
    pub(super) fn new() -> Self {
        Self::with_room(0)
    }

    /// The child whose arc starts with `symbol`.
    #[inline]
    pub(super) fn find(&self, symbol: S) -> Option<NodeId> {
        let target = match self.form() {
            Form::Row(symbols, targets) => {
                row(symbols, targets).find(|arc| arc.starts_with(symbol))?.target
            }
            Form::Table(table) if table.first.starts_with(symbol) => table.first.target,
            Form::Table(table) => {
                table.others.find(hash(symbol.to_u32()), |arc| arc.starts_with(symbol))?.target
            }
        };
        Some(target.child())
    }

    #[inline]
    pub(super) fn children(&self) -> Children<'_, S> {
        match self.form() {
            Form::Row(_, targets) => Children { row: targets.iter(), table: None },
            Form::Table(Table { first, others }) => {
                Children { row: slice::from_ref(&first.target).iter(), table: Some(others.iter()) }
            }
        }
    }

    pub(super) fn push(&mut self, arc: Arc<S>) {
        let len = self.len();
        if len == INLINE_LEN || len == LIST_LEN {
            self.change_form(len + 1);
        }
        self.put(len, arc);
    }

    /// Removes the arc to `child`. Only a table asks for the `symbol` that it starts with.
    pub(super) fn remove(&mut self, child: NodeId, symbol: impl FnOnce() -> Option<S>) {
        let len = self.len() - 1;
        match self.form_mut() {
            Form::Row(symbols, targets) => {
                let index = position(targets, child);
                (symbols[index], targets[index]) = (symbols[len], targets[len]);
                targets[len] = Target::VACANT;
            }
            Form::Table(table) => {
                if table.first.target.child() == child {
                    table.first = table.others.extract_if(|_| true).next().expect("a wide node");
                } else {
                    table.entry(child, symbol()).remove();
                }
                if table.others.num_buckets() > MAX_BUCKETS_AN_ARC * len {
                    // The spare room pays for the next rehash.
                    table.others.shrink_to(len + len / 4, Arc::hash);
                }
            }
        }
        if len == INLINE_LEN || len == LIST_LEN {
            self.change_form(len);
        }
    }

    /// Turns the arc to `old` towards `new`. Only a table asks for the `symbol` that it starts
    /// with.
    pub(super) fn redirect(
        &mut self,
        old: NodeId,
        new: NodeId,
        symbol: impl FnOnce() -> Option<S>,
    ) {
        let target = match self.form_mut() {
            Form::Row(_, targets) => &mut targets[position(targets, old)],
            Form::Table(table) if table.first.target.child() == old => &mut table.first.target,
            Form::Table(table) => &mut table.entry(old, symbol()).into_mut().target,
        };
        *target = Target::new(new, false);
    }

    /// Asks for what is held outside the node, and says whether there is any.
    #[inline]
    pub(super) fn prefetch(&self) -> bool {
        match self {
            Self::Inline { .. } => return false,
            Self::Listed(list) => prefetch_whole(&**list),
            Self::Hashed(table) => prefetch_whole(&**table),
        }
        true
    }

    /// The bytes held outside the node.
    pub(super) fn heap_bytes(&self) -> usize {
        match self {
            Self::Inline { .. } => 0,
            Self::Listed(_) => size_of::<List<S>>(),
            Self::Hashed(table) => size_of::<Table<S>>() + table.others.allocation_size(),
        }
    }

    fn len(&self) -> usize {
        match self.form() {
            Form::Row(symbols, targets) => row(symbols, targets).count(),
            Form::Table(table) => 1 + table.others.len(),
        }
    }

    fn with_room(len: usize) -> Self {
        let (symbol, target) = (S::from_u32(0), Target::VACANT);
        if len <= INLINE_LEN {
            Self::Inline { symbols: [symbol; _], targets: [target; _] }
        } else if len <= LIST_LEN {
            Self::Listed(Box::new(List { symbols: [symbol; _], targets: [target; _] }))
        } else {
            let others = HashTable::with_capacity(len);
            Self::Hashed(Box::new(Table { first: Arc { symbol, target }, others }))
        }
    }

    /// Moves the arcs to the form that is meant for `len` of them.
    fn change_form(&mut self, len: usize) {
        let old = core::mem::replace(self, Self::with_room(len));
        let put = |(index, arc)| self.put(index, arc);
        match old.form() {
            Form::Row(symbols, targets) => row(symbols, targets).enumerate().for_each(put),
            Form::Table(Table { first, others }) => {
                [first].into_iter().chain(others).copied().enumerate().for_each(put);
            }
        }
    }

    /// Adds an arc after `len` others, to a form that has room for it.
    fn put(&mut self, len: usize, arc: Arc<S>) {
        match self.form_mut() {
            Form::Row(symbols, targets) => (symbols[len], targets[len]) = (arc.symbol, arc.target),
            Form::Table(table) if len == 0 => table.first = arc,
            Form::Table(table) => _ = table.others.insert_unique(arc.hash(), arc, Arc::hash),
        }
    }

    #[inline]
    fn form(&self) -> Form<&[S], &[Target], &Table<S>> {
        match self {
            Self::Inline { symbols, targets } => Form::Row(symbols, targets),
            Self::Listed(list) => Form::Row(&list.symbols, &list.targets),
            Self::Hashed(table) => Form::Table(table),
        }
    }

    #[inline]
    fn form_mut(&mut self) -> Form<&mut [S], &mut [Target], &mut Table<S>> {
        match self {
            Self::Inline { symbols, targets } => Form::Row(symbols, targets),
            Self::Listed(list) => Form::Row(&mut list.symbols, &mut list.targets),
            Self::Hashed(table) => Form::Table(table),
        }
    }
}

#[inline]
fn row<S: Symbol>(symbols: &[S], targets: &[Target]) -> impl Iterator<Item = Arc<S>> {
    let arcs = symbols.iter().zip(targets).map(|(&symbol, &target)| Arc { symbol, target });
    arcs.take_while(|arc| arc.target != Target::VACANT)
}

fn position(targets: &[Target], child: NodeId) -> usize {
    targets.iter().position(|target| target.child() == child).expect("a child has an arc")
}

/// The children of a node of an [`EditableTree`](super::EditableTree), in no particular order.
#[derive(Clone, Debug)]
pub struct Children<'a, S> {
    row: slice::Iter<'a, Target>,
    table: Option<hash_table::Iter<'a, Arc<S>>>,
}

impl<S> Children<'_, S> {
    pub(super) fn none() -> Self {
        Self { row: [].iter(), table: None }
    }
}

impl<S> Iterator for Children<'_, S> {
    type Item = NodeId;

    #[inline]
    fn next(&mut self) -> Option<NodeId> {
        let in_row = self.row.next().filter(|&&target| target != Target::VACANT);
        let target = in_row.or_else(|| Some(&self.table.as_mut()?.next()?.target))?;
        Some(target.child())
    }
}

impl<S> FusedIterator for Children<'_, S> {}
