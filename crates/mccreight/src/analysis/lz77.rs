//! The Lempel-Ziv factorisation. A phrase is the head of its step, which the tree stores.

use alloc::vec::Vec;
use core::iter::FusedIterator;

use crate::iter::HeadLengths;
use crate::{DocumentId, Navigate, Occurrence, SuffixTree, Symbol};

/// The LZ77 factorisation of the text, lazily and in order.
///
/// Each phrase is the longest string at its place that also starts earlier, or else one new symbol.
/// Its source may overlap it, and may lie in an earlier document. Takes `O(n)`, and one
/// [`first_occurrence`](Navigate::first_occurrence) for the source of each phrase.
///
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
    let next = Occurrence::new(DocumentId::new(0), 0);
    Phrases { tree, heads: tree.head_lengths(), next, symbols: Vec::new() }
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
    /// The heads of the steps from `next` on.
    heads: HeadLengths<'a>,
    next: Occurrence,
    symbols: Vec<S>,
}

impl<S: Symbol> Iterator for Phrases<'_, S> {
    type Item = Phrase;

    fn next(&mut self) -> Option<Phrase> {
        let mut head = self.heads.next()?;
        while self.next.offset >= self.tree.document_len(self.next.document)? {
            self.next = Occurrence::new(DocumentId::new(self.next.document.index() + 1), 0);
            head = self.heads.next()?;
        }
        let (start, len) = (self.next, head.max(1));
        self.next.offset += len;
        if let Some(last_skipped) = len.checked_sub(2) {
            self.heads.nth(last_skipped);
        }
        self.symbols.clear();
        self.symbols.extend(self.tree.text(start.document, start.offset..start.offset + head));
        let source = if head > 0 { self.tree.first_occurrence(&self.symbols) } else { None };
        Some(Phrase { start, len, source })
    }
}

impl<S: Symbol> FusedIterator for Phrases<'_, S> {}
