//! The Lempel-Ziv factorisation. A phrase is the head of its step, which the tree stores.

use alloc::vec::{self, Vec};
use core::iter::{FusedIterator, Peekable};

use bitvec::vec::BitVec;

use super::walk::BATCH;
use crate::iter::HeadLengths;
use crate::navigate::Visit;
use crate::{Navigate, NodeId, Occurrence, SuffixTree, Symbol};

/// The LZ77 factorisation of the text, in order.
///
/// Each phrase is the longest string at its place that also starts earlier, or else one new symbol.
/// Its source may overlap it, and may lie in an earlier document. One walk of the tree finds all
/// sources before the first phrase is yielded: `O(n)`, with two words for each phrase and the time
/// to sort those.
///
/// # Example
/// ```
/// use mccreight::{SuffixTree, analysis};
///
/// let tree = SuffixTree::new("abababb")?;
/// let phrases: Vec<_> = analysis::lz77(&tree)
///     .map(|phrase| (phrase.len, phrase.source.map(|source| source.offset)))
///     .collect();
/// assert_eq!(phrases, [(1, None), (1, None), (4, Some(0)), (1, Some(1))]); // a, b, abab, b
/// # Ok::<(), mccreight::Error>(())
/// ```
pub fn lz77<S: Symbol>(tree: &SuffixTree<S>) -> Phrases<'_, S> {
    let cuts = Cuts { heads: tree.head_lengths(), step: 0 };
    let mut is_copy = BitVec::repeat(false, tree.step_count());
    cuts.clone().filter(|&(_, head)| head > 0).for_each(|(step, _)| is_copy.set(step, true));
    Phrases { tree, cuts, sources: sources(tree, &is_copy).into_iter().peekable() }
}

/// Each step that is `wanted`, in order, with the first step whose suffix starts with its head.
///
/// The head of a step ends at the lowest node that has an earlier leaf too.
fn sources<S: Symbol>(tree: &SuffixTree<S>, wanted: &BitVec) -> Vec<(usize, usize)> {
    let (mut sources, mut unsifted) = (Vec::with_capacity(wanted.count_ones()), Vec::new());
    let is_wanted = |&(step, _): &(usize, usize)| wanted.get(step).is_some_and(|bit| *bit);
    // The first step below each finished child of the open nodes, and where each node's begin.
    let (mut firsts, mut open) = (Vec::new(), Vec::new());
    for visit in tree.traverse(NodeId::ROOT) {
        match visit {
            Visit::Enter(_) => open.push(firsts.len()),
            Visit::Leaf(leaf) => firsts.push(leaf.index()),
            Visit::Leave(_) => {
                let children = open.pop().unwrap_or(0)..;
                let Some(&first) = firsts[children.clone()].iter().min() else { continue };
                let later = firsts.drain(children).filter(|&step| step > first);
                unsifted.extend(later.map(|step| (step, first)));
                firsts.push(first);
                // Flags are read many at a time, so that their cache misses overlap.
                if unsifted.len() >= BATCH || open.is_empty() {
                    sources.extend(unsifted.drain(..).filter(is_wanted));
                }
            }
        }
    }
    sources.sort_unstable();
    sources
}

/// The steps at which phrases start or documents end, each with the length of its head.
#[derive(Clone, Debug)]
struct Cuts<'a> {
    heads: HeadLengths<'a>,
    step: usize,
}

impl Iterator for Cuts<'_> {
    type Item = (usize, usize);

    fn next(&mut self) -> Option<(usize, usize)> {
        let (step, head) = (self.step, self.heads.clone().nth(self.step)?);
        self.step += head.max(1);
        Some((step, head))
    }
}

/// A result of [`lz77`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Phrase {
    /// Where the phrase starts.
    pub start: Occurrence,
    /// Its length, which is never 0.
    pub len: usize,
    /// Its earliest occurrence, unless it is a symbol that has not occurred before.
    pub source: Option<Occurrence>,
}

/// The iterator of [`lz77`].
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Phrases<'a, S: Symbol> {
    tree: &'a SuffixTree<S>,
    cuts: Cuts<'a>,
    sources: Peekable<vec::IntoIter<(usize, usize)>>,
}

impl<S: Symbol> Iterator for Phrases<'_, S> {
    type Item = Phrase;

    fn next(&mut self) -> Option<Phrase> {
        let tree = self.tree;
        let (step, head) = self.cuts.find(|&(step, _)| tree.depth(NodeId::leaf(step)) > 0)?;
        let place = |step| tree.occurrence(NodeId::leaf(step));
        let source = self.sources.next_if(|&(copy, _)| copy == step).map(|(_, first)| place(first));
        Some(Phrase { start: place(step), len: head.max(1), source })
    }
}

impl<S: Symbol> FusedIterator for Phrases<'_, S> {}
