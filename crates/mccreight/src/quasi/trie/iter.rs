//! The iterators of [`QuasiTrie`].

use core::{iter::FusedIterator, ops::Range};

use super::{QuasiSuffixes, QuasiTrie};
use crate::NodeId;
use crate::bits::PackedVec;

/// The iterator of [`QuasiTrie::locate`] and [`QuasiTrie::strings`].
#[derive(Clone, Debug)]
pub struct Strings<'a> {
    pub(super) by_rank: &'a PackedVec,
    pub(super) ranks: Range<usize>,
}

impl Iterator for Strings<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.ranks.next().map(|rank| self.by_rank.get(rank) as usize)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ranks.size_hint()
    }
}

impl ExactSizeIterator for Strings<'_> {}
impl FusedIterator for Strings<'_> {}

/// The iterator of [`QuasiTrie::children`].
#[derive(Clone, Debug)]
pub struct Children<'a, C> {
    pub(super) trie: &'a QuasiTrie<C>,
    pub(super) parent: NodeId,
    /// The leaves below the children that are still to come.
    pub(super) ranks: Range<usize>,
}

impl<C: QuasiSuffixes> Iterator for Children<'_, C> {
    type Item = NodeId;

    fn next(&mut self) -> Option<NodeId> {
        let Self { trie, parent, ranks } = self;
        let first = ranks.clone().next()?;
        let string = trie.layout.strings.get(first) as usize;
        // Only a lying oracle leads to a child that does not start with this leaf.
        let is_next = |&child: &NodeId| {
            let below = trie.ranks(child);
            below.start == first && below.contains(&first) && below.end <= ranks.end
        };
        let symbol = trie.graph.symbol(string, trie.graph.depth(*parent));
        let child = symbol.and_then(|symbol| trie.child(*parent, symbol)).filter(is_next);
        let child = child.unwrap_or(NodeId::leaf(string));
        ranks.start = trie.ranks(child).end;
        Some(child)
    }
}

impl<C: QuasiSuffixes> FusedIterator for Children<'_, C> {}
