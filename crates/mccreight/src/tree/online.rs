//! The packed tree while its text is still arriving.
//!
//! A step can be taken as soon as its head is known to end. The first step whose head reaches the
//! end of the text so far has to wait, and so do all after it: theirs are the suffixes that have no
//! leaf in Ukkonen's tree.

use core::{fmt, iter::FusedIterator, ops::Range};

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::iter::impl_opaque_debug;
use super::{Builder, Children, SuffixTree, Symbols};
use crate::budget::Budget;
use crate::build::{self, Frontier, Input, Size};
use crate::navigate::{Locus, sealed};
use crate::search::LeafSteps;
use crate::tables::PackedText;
use crate::{DocumentId, Error, MemoryUsage, Navigate, NodeId, Occurrence, Symbol};

/// A packed tree that takes its text piece by piece, and can be searched between any two pieces.
///
/// Neither the length nor the alphabet need be known. Searches are right for the text so far. In
/// the structure, a suffix of the open document that also occurs earlier has no leaf yet.
///
/// # Example
/// ```
/// use mccreight::{Navigate, OnlineTree};
///
/// let mut online = OnlineTree::new();
/// online.push("bababa")?;
/// assert_eq!(online.count("aba"), 2);
/// online.push("babab")?;
/// assert_eq!(online.count("aba"), 4);
/// assert_eq!(online.finish()?.count("aba"), 4);
/// # Ok::<(), mccreight::Error>(())
/// ```
#[derive(Clone)]
pub struct OnlineTree<S = u8> {
    tree: SuffixTree<S>,
    frontier: Frontier,
    builder: Builder,
}

impl<S: Symbol> SuffixTree<S> {
    /// Opens the tree for further documents. Side tables are dropped, and built anew by
    /// [`finish`](OnlineTree::finish).
    ///
    /// Constant time, but a tree from a file is first verified, unless it has been. A mapped one is
    /// copied into memory by the first push. A compact one is built anew, and `finish` makes it
    /// compact again.
    ///
    /// # Errors
    /// [`Error::NoSuffixLinks`] on a search-only tree, [`Error::Damaged`] on one from a damaged
    /// file, or [`Error::OutOfMemory`].
    pub fn into_online(mut self) -> Result<OnlineTree<S>, Error> {
        if !self.has_suffix_links() {
            return Err(Error::NoSuffixLinks);
        }
        let mut builder = Builder::new().compact(self.is_compact());
        builder.plan.side = self.side.selection();
        self.reopen(usize::MAX, Budget::UNLIMITED)?;
        let mut online = OnlineTree::resume(self, builder);
        if online.tree.tables.steps_done() == 0 {
            online.take_steps(online.tree.step_count())?;
        }
        Ok(online)
    }
}

impl<S: Symbol> OnlineTree<S> {
    /// A tree of no documents. [`Builder::online`] makes one with options.
    pub fn new() -> Self {
        Builder::new().online()
    }

    pub(super) fn resume(tree: SuffixTree<S>, builder: Builder) -> Self {
        Self { tree, frontier: Frontier::default(), builder }
    }

    /// Appends to the open document, opening one if none is. Amortised constant time per symbol;
    /// pieces of some thousand symbols or more are the fastest.
    ///
    /// # Errors
    /// After [`Error::TooLong`], [`Error::OverBudget`] or [`Error::Cancelled`] the tree is as it was,
    /// and within its budget it has room to finish.
    ///
    /// After [`Error::OutOfMemory`], either all or none of the symbols have been added, as
    /// [`len`](Navigate::len) shows. If all, searches may be wrong until a later push, which can be
    /// an empty one, succeeds.
    pub fn push(&mut self, symbols: impl AsRef<[S]>) -> Result<(), Error> {
        let symbols = symbols.as_ref();
        self.admit(symbols)?;
        self.tree.tables.text.push(symbols)?;
        self.take_steps(symbols.len())
    }

    /// Closes the open document or, if none is open, adds an empty one. Amortised constant time.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn end_document(&mut self) -> Result<(), Error> {
        // An open document was admitted with its end.
        if !self.tree.tables.text.is_open() {
            self.admit(&[])?;
        }
        self.tree.tables.text.end_document()?;
        self.take_steps(1)
    }

    /// Refuses `symbols` unless the budget has room for all their steps and for finishing. A step
    /// cannot be taken back, and one that is left out would leave the tree wrong.
    fn admit(&self, symbols: &[S]) -> Result<(), Error> {
        let (tables, plan) = (&self.tree.tables, &self.builder.plan);
        plan.budget().go_on()?;
        if plan.max_memory.is_none() {
            return Ok(());
        }
        let mut size = Size::of(&tables.text, 1);
        size.symbols = size.symbols.saturating_add(symbols.len());
        size.documents += usize::from(!tables.text.is_open());
        let fits = |size: Size| {
            let growth = size.streaming_bytes(Some(tables));
            plan.budget().check(self.builder.high_peak(size, Some(tables)) + growth)
        };
        // First without the new symbols, since counting those takes memory too.
        fits(size)?;
        let values = symbols.iter().map(|symbol| symbol.to_u32());
        let unseen: HashSet<_, FxBuildHasher> =
            values.filter(|&value| tables.text.alphabet.code(value).is_none()).collect();
        fits(Size { alphabet_len: size.alphabet_len + unseen.len(), ..size })
    }

    fn take_steps(&mut self, added: usize) -> Result<(), Error> {
        let (tables, plan) = (&mut self.tree.tables, &self.builder.plan);
        build::take_steps(tables, &mut self.frontier, Input::Streamed(added), plan)
    }

    /// Closes the open document and trims the tables. The result is the tree that building at once
    /// gives, step numbers included. Linear time at most.
    ///
    /// # Errors
    /// [`Error::OverBudget`] or [`Error::OutOfMemory`].
    pub fn finish(mut self) -> Result<SuffixTree<S>, Error> {
        if self.tree.tables.text.is_open() {
            self.tree.tables.text.end_document()?;
        }
        self.builder.complete(self.tree, self.frontier)
    }

    /// The bytes that the tree holds, its text and its room to grow included.
    pub fn memory_usage(&self) -> MemoryUsage {
        self.tree.memory_usage()
    }
}

impl<S: Symbol> Default for OnlineTree<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Symbol> fmt::Debug for OnlineTree<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OnlineTree")
            .field("len", &self.len())
            .field("document_count", &self.document_count())
            .finish_non_exhaustive()
    }
}

impl<S> sealed::Tree for OnlineTree<S> {
    fn node_limit(&self) -> usize {
        self.tree.node_limit()
    }
}

impl<S: Symbol> Navigate for OnlineTree<S> {
    type Symbol = S;
    type Children<'a> = Children<'a>;
    type Symbols<'a> = Symbols<'a, S>;
    type Occurrences<'a> = OnlineOccurrences<'a>;

    fn len(&self) -> usize {
        self.tree.len()
    }

    fn document_count(&self) -> usize {
        self.tree.document_count()
    }

    fn document_len(&self, document: DocumentId) -> Option<usize> {
        self.tree.document_len(document)
    }

    fn text(&self, document: DocumentId, range: Range<usize>) -> Symbols<'_, S> {
        self.tree.text(document, range)
    }

    fn child(&self, node: NodeId, symbol: S) -> Option<NodeId> {
        self.tree.child(node, symbol)
    }

    fn children(&self, node: NodeId) -> Children<'_> {
        self.tree.children(node)
    }

    fn depth(&self, node: NodeId) -> usize {
        self.tree.depth(node)
    }

    fn path(&self, node: NodeId, range: Range<usize>) -> Symbols<'_, S> {
        self.tree.path(node, range)
    }

    fn suffix_link(&self, node: NodeId) -> Result<Option<NodeId>, Error> {
        self.tree.suffix_link(node)
    }

    fn occurrence(&self, node: NodeId) -> Occurrence {
        self.tree.occurrence(node)
    }

    fn locate_at(&self, locus: Option<Locus>) -> OnlineOccurrences<'_> {
        let tables = &self.tree.tables;
        let (text, waiting) = (&tables.text, tables.steps_done());
        let copy = self.frontier.earlier_copy().unwrap_or(waiting);
        let len = locus.map_or(0, |locus| locus.depth);
        let occurs_at_end = locus.is_some() && len == 0 && text.is_open();
        OnlineOccurrences {
            text,
            leaves: LeafSteps::new(tables, locus.map(|locus| locus.node)),
            copy: copy..waiting,
            stop: (text.len() + 1).saturating_sub(len.max(1)),
            echo: occurs_at_end.then_some(text.len()),
        }
    }

    fn locus(&self, pattern: impl AsRef<[S]>) -> Option<Locus> {
        self.tree.locus(pattern)
    }

    fn first_occurrence(&self, pattern: impl AsRef<[S]>) -> Option<Occurrence> {
        // An occurrence without a leaf is a copy of an earlier one.
        self.tree.first_occurrence(pattern)
    }
}

/// The places where a pattern occurs in an [`OnlineTree`], in no particular order.
#[derive(Clone)]
pub struct OnlineOccurrences<'a> {
    text: &'a PackedText,
    leaves: LeafSteps<'a>,
    /// The text from the waiting step on repeats the text from the start of this range on, so an
    /// occurrence that starts in the range recurs at intervals of its length.
    copy: Range<usize>,
    /// Such an occurrence must start before here to fit.
    stop: usize,
    /// The next occurrence that has no leaf.
    echo: Option<usize>,
}

impl Iterator for OnlineOccurrences<'_> {
    type Item = Occurrence;

    fn next(&mut self) -> Option<Occurrence> {
        let position = self.echo.take().or_else(|| self.leaves.next())?;
        if position >= self.copy.start && !self.copy.is_empty() {
            self.echo = Some(position + self.copy.len()).filter(|&echo| echo < self.stop);
        }
        Some(self.text.occurrence(position))
    }
}

impl FusedIterator for OnlineOccurrences<'_> {}
impl_opaque_debug!(OnlineOccurrences);
