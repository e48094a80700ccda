//! What the queries of [`ParameterizedTree`] return.

use alloc::vec;
use core::iter::FusedIterator;

use super::{Encoded, ParameterizedTree};
use crate::quasi::trie::Strings;
use crate::{NodeId, Occurrence};

/// The iterator of [`ParameterizedTree::locate`] and [`Repeat::occurrences`].
#[derive(Clone, Debug)]
pub struct Occurrences<'a> {
    pub(super) text: &'a Encoded,
    pub(super) strings: Strings<'a>,
}

impl Iterator for Occurrences<'_> {
    type Item = Occurrence;

    fn next(&mut self) -> Option<Occurrence> {
        self.strings.next().map(|string| self.text.occurrence(string))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.strings.size_hint()
    }
}

impl ExactSizeIterator for Occurrences<'_> {}
impl FusedIterator for Occurrences<'_> {}

/// A string that occurs twice or more up to renaming, and occurs less often with any token added
/// at either end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repeat<'a> {
    /// Its number of tokens.
    pub len: usize,
    /// Its places, lazily and in no particular order.
    pub occurrences: Occurrences<'a>,
}

/// The iterator of [`ParameterizedTree::repeats`].
#[derive(Clone, Debug)]
pub struct Repeats<'a> {
    pub(super) tree: &'a ParameterizedTree,
    pub(super) nodes: vec::IntoIter<u32>,
}

impl<'a> Iterator for Repeats<'a> {
    type Item = Repeat<'a>;

    fn next(&mut self) -> Option<Self::Item> {
        let (trie, node) = (&self.tree.trie, NodeId::internal(self.nodes.next()? as usize));
        let occurrences = self.tree.occurrences(trie.strings(node));
        Some(Repeat { len: trie.depth(node)?, occurrences })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.nodes.size_hint()
    }
}

impl ExactSizeIterator for Repeats<'_> {}
impl FusedIterator for Repeats<'_> {}
