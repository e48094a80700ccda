//! How the text goes on after a prefix.

use alloc::vec::Vec;
use core::{cmp::Reverse, iter::FusedIterator};

use super::best::Best;
use super::boundaries::Boundaries;
use super::walk::Allowance;
use crate::NodeId;
use crate::navigate::{Complete, Locus};

/// The different ways in which the text goes on after `prefix`, lazily and in no particular order.
///
/// The continuation of an occurrence is the `max_len` symbols after it, or as many as its document
/// has left. Each occurrence counts towards one continuation, unless nothing follows it.
///
/// Takes `O(m + occ)`, and constant time for each symbol of each result. Leaf counts spare the walk
/// over the occurrences.
///
/// # Example
/// ```
/// use mccreight::{SuffixTree, analysis};
///
/// let tree = SuffixTree::new("the cat, the cow and the cat")?;
/// let words = analysis::completions(&tree, "the c", 20).barriers(|b| !b.is_ascii_alphabetic());
/// let best = words.commonest(5);
/// assert_eq!((&best[0].symbols[..], best[0].count), (&b"at"[..], 2));
/// assert_eq!((&best[1].symbols[..], best[1].count), (&b"ow"[..], 1));
///
/// // The likeliest next token.
/// let tree = SuffixTree::<u32>::new([7, 8, 1, 7, 8, 2, 7, 8, 2])?;
/// assert_eq!(analysis::completions(&tree, [7, 8], 1).commonest(1)[0].symbols, [2]);
/// # Ok::<(), mccreight::Error>(())
/// ```
pub fn completions<T: Complete>(
    tree: &T,
    prefix: impl AsRef<[T::Symbol]>,
    max_len: usize,
) -> Completions<'_, T> {
    let start = tree.locus(prefix).filter(|_| max_len > 0);
    Completions {
        tree,
        boundaries: Boundaries::new(),
        prefix_len: start.map_or(0, |locus| locus.depth),
        max_len,
        pending: start.map(|locus| Branch { locus, characters: 0 }).into_iter().collect(),
        nodes: Allowance::new(tree),
        leaves: Allowance::new(tree),
    }
}

/// A result of [`completions`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Completion<S> {
    /// What follows the prefix. Never empty.
    pub symbols: Vec<S>,
    /// How many occurrences of the prefix have exactly this continuation.
    pub count: usize,
}

/// The iterator of [`completions`]. Set its options before taking a result.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Completions<'a, T: Complete> {
    tree: &'a T,
    boundaries: Boundaries<'a, T::Symbol>,
    prefix_len: usize,
    max_len: usize,
    pending: Vec<Branch>,
    nodes: Allowance,
    leaves: Allowance,
}

/// A continuation that may go on.
#[derive(Debug)]
struct Branch {
    locus: Locus,
    /// How many characters have begun since the prefix.
    characters: usize,
}

impl<'a, T: Complete> Completions<'a, T> {
    /// Ends a continuation before any symbol, other than its first, for which `is_barrier` holds.
    /// With blanks as barriers, a prefix is completed to the end of its word or of the next.
    pub fn barriers(mut self, is_barrier: impl Fn(T::Symbol) -> bool + Send + Sync + 'a) -> Self {
        self.boundaries.set_barriers(is_barrier);
        self
    }

    /// The `limit` commonest continuations, commonest first and ties in the order of their symbols.
    /// No more than that are ever held. Ask for one more than you show to learn whether more exist.
    pub fn commonest(self, limit: usize) -> Vec<Completion<T::Symbol>> {
        let mut best = Best::new(limit);
        self.for_each(|Completion { symbols, count }| best.offer((Reverse(count), symbols)));
        let best = best.into_sorted().into_iter();
        best.map(|(Reverse(count), symbols)| Completion { symbols, count }).collect()
    }

    fn ends_before(&self, symbol: T::Symbol, branch: &Branch) -> bool {
        (branch.characters == self.max_len && self.boundaries.starts_character(symbol))
            || (branch.locus.depth > self.prefix_len && self.boundaries.is_barrier(symbol))
    }

    /// Moves `branch` down its arc, and returns how many continuations end where it stops.
    fn follow(&mut self, branch: &mut Branch) -> usize {
        let (tree, node) = (self.tree, branch.locus.node);
        for symbol in tree.path(node, branch.locus.depth..usize::MAX) {
            if self.ends_before(symbol, branch) {
                return tree.count_at(branch.locus);
            }
            branch.characters += usize::from(self.boundaries.starts_character(symbol));
            branch.locus.depth += 1;
        }
        if node.is_leaf() { 1 } else { self.fork(node, branch) }
    }

    /// Queues the children of `node` that carry `branch` on, and counts the leaves of the others.
    fn fork(&mut self, node: NodeId, branch: &Branch) -> usize {
        let (tree, depth) = (self.tree, branch.locus.depth);
        let mut ended = 0usize;
        for child in tree.children(node) {
            if !self.nodes.spend(1) {
                break;
            }
            let locus = Locus { node: child, depth };
            match tree.path(child, depth..usize::MAX).next() {
                None => ended = ended.saturating_add(1),
                // The empty prefix also occurs within characters.
                Some(symbol) if depth == 0 && !self.boundaries.starts_character(symbol) => {}
                Some(symbol) if self.ends_before(symbol, branch) => {
                    let count = tree.count_at(Locus { node: child, depth: depth + 1 });
                    ended = ended.saturating_add(count);
                }
                Some(_) => self.pending.push(Branch { locus, characters: branch.characters }),
            }
        }
        ended
    }
}

impl<T: Complete<Symbol = u8>> Completions<'_, T> {
    /// Reads the text as UTF-8: `max_len` counts characters, so that none is cut.
    pub fn whole_characters(mut self) -> Self {
        self.boundaries.keep_characters_whole();
        self
    }
}

impl<T: Complete> Iterator for Completions<'_, T> {
    type Item = Completion<T::Symbol>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let mut branch = self.pending.pop()?;
            let count = self.follow(&mut branch);
            let Locus { node, depth } = branch.locus;
            if !self.leaves.spend(count) {
                self.pending.clear();
            } else if count > 0 && depth > self.prefix_len {
                let symbols = self.tree.path(node, self.prefix_len..depth).collect();
                return Some(Completion { symbols, count });
            }
        }
    }
}

impl<T: Complete> FusedIterator for Completions<'_, T> {}
