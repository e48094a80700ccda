//! The iterators of the packed tree.

use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range};

use crate::navigate::Locus;
use crate::search::{ChildNodes, LeafSteps};
use crate::tables::{PackedText, Tables};
use crate::{NodeId, Occurrence, Symbol};

/// Shows an iterator by its name alone, since it borrows a whole tree.
macro_rules! impl_opaque_debug {
    ($name:ident $(, $parameter:ident)*) => {
        impl<$($parameter),*> core::fmt::Debug for $name<'_, $($parameter),*> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}
pub(super) use impl_opaque_debug;

/// The children of a node of a packed tree.
#[derive(Clone)]
pub struct Children<'a>(ChildNodes<'a>);

impl<'a> Children<'a> {
    #[inline]
    pub(super) fn new(tables: &'a Tables, node: NodeId) -> Self {
        Self(ChildNodes::new(tables, node))
    }
}

impl Iterator for Children<'_> {
    type Item = NodeId;

    #[inline]
    fn next(&mut self) -> Option<NodeId> {
        self.0.next().map(|(_, child)| child)
    }
}

impl FusedIterator for Children<'_> {}
impl_opaque_debug!(Children);

/// A stretch of the text of a packed tree.
#[derive(Clone)]
pub struct Symbols<'a, S> {
    text: &'a PackedText,
    positions: Range<usize>,
    symbol: PhantomData<S>,
}

impl<'a, S: Symbol> Symbols<'a, S> {
    /// The part `range` of the symbols at the positions `whole`.
    #[inline]
    pub(super) fn new(text: &'a PackedText, whole: Range<usize>, range: Range<usize>) -> Self {
        let [start, end] = [range.start, range.end].map(|at| whole.start + at.min(whole.len()));
        Self { text, positions: start..end, symbol: PhantomData }
    }

    #[inline]
    fn at(&self, position: usize) -> S {
        S::from_u32(self.text.alphabet.value(self.text.codes.get(position)))
    }
}

impl<S: Symbol> Iterator for Symbols<'_, S> {
    type Item = S;

    #[inline]
    fn next(&mut self) -> Option<S> {
        self.positions.next().map(|position| self.at(position))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<S> {
        self.positions.nth(n).map(|position| self.at(position))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl<S: Symbol> DoubleEndedIterator for Symbols<'_, S> {
    #[inline]
    fn next_back(&mut self) -> Option<S> {
        self.positions.next_back().map(|position| self.at(position))
    }
}

impl<S: Symbol> ExactSizeIterator for Symbols<'_, S> {}
impl<S: Symbol> FusedIterator for Symbols<'_, S> {}

impl<S: Symbol> fmt::Debug for Symbols<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// The places where a pattern occurs in a packed tree, in no particular order.
#[derive(Clone)]
pub struct Occurrences<'a> {
    text: &'a PackedText,
    leaves: LeafSteps<'a>,
}

impl<'a> Occurrences<'a> {
    #[inline]
    pub(super) fn new(tables: &'a Tables, locus: Option<Locus>) -> Self {
        Self { text: &tables.text, leaves: LeafSteps::new(tables, locus.map(|at| at.node)) }
    }
}

impl Iterator for Occurrences<'_> {
    type Item = Occurrence;

    #[inline]
    fn next(&mut self) -> Option<Occurrence> {
        // Only a damaged file names a step past the text.
        let step = self.leaves.find(|&step| step < self.text.len())?;
        Some(self.text.occurrence(step))
    }
}

impl FusedIterator for Occurrences<'_> {}
impl_opaque_debug!(Occurrences);

/// The iterator of [`SuffixTree::head_lengths`](super::SuffixTree::head_lengths).
#[derive(Clone)]
pub struct HeadLengths<'a> {
    tables: &'a Tables,
    steps: Range<usize>,
}

impl<'a> HeadLengths<'a> {
    pub(super) fn new(tables: &'a Tables) -> Self {
        Self { tables, steps: 0..tables.steps_done() }
    }
}

impl Iterator for HeadLengths<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.steps.next().map(|step| self.tables.depth(NodeId::internal(step)))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<usize> {
        self.steps.nth(n).map(|step| self.tables.depth(NodeId::internal(step)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.steps.size_hint()
    }
}

impl ExactSizeIterator for HeadLengths<'_> {}
impl FusedIterator for HeadLengths<'_> {}
impl_opaque_debug!(HeadLengths);
