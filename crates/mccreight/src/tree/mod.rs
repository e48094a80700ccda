//! The packed tree as users see it.

mod attachments;
mod batch;
mod builder;
mod compact;
mod iter;
#[cfg(feature = "input")]
mod next;
mod online;
#[cfg(feature = "input")]
mod retype;
mod side;
mod text;
mod trust;

use alloc::boxed::Box;
use core::{fmt, marker::PhantomData, mem::take, ops::Range};

use crate::budget::Budget;
use crate::ids::Node;
use crate::navigate::{Complete, Locus, sealed};
use crate::search::{Batching, LeafSteps, find_locus, first_leaf};
use crate::side::SideTables;
use crate::storage::{Checksums, Malformed, PartsReader, PartsWriter};
use crate::tables::{Label, PackedText, Tables};
use crate::{DocumentId, Error, MemoryUsage, Navigate, NodeId, Occurrence, Symbol, verify};
use attachments::Attachments;
use trust::Trust;

pub use batch::{CountMany, LocateMany, MatchingStatistics};
pub use builder::Builder;
pub use iter::{Children, HeadLengths, Occurrences, Symbols};
pub use online::{OnlineOccurrences, OnlineTree};
pub use text::Text;

/// The suffix tree of one or more documents, in six to eight bytes per symbol.
///
/// Search it through [`Navigate`]. Use a [`Builder`] for options, and a [`Text`] to feed it in
/// pieces.
///
/// # Example
/// ```
/// use mccreight::{Navigate, SuffixTree};
///
/// let tree = SuffixTree::new("mississippi")?;
/// assert_eq!(tree.count("issi"), 2);
/// assert_eq!(tree.first_occurrence("ssi").map(|hit| hit.offset), Some(2));
///
/// let tokens = SuffixTree::from_documents([vec![7_u32, 1 << 31, 7], vec![1 << 31, 7]])?;
/// assert_eq!(tokens.count([1 << 31, 7]), 2);
/// # Ok::<(), mccreight::Error>(())
/// ```
#[derive(Clone)]
// So that the layout does not depend on `S`.
#[repr(C)]
pub struct SuffixTree<S = u8> {
    pub(crate) tables: Tables,
    pub(crate) side: SideTables,
    pub(crate) attachments: Attachments,
    pub(crate) trust: Trust,
    /// The sizes of a batch of queries.
    batching: Batching,
    symbol: PhantomData<S>,
}

impl<S: Symbol> SuffixTree<S> {
    /// Builds the tree of one document, in time linear in its length.
    ///
    /// # Errors
    /// [`Error::TooLong`] past [`MAX_STEPS`](crate::MAX_STEPS), or [`Error::OutOfMemory`].
    pub fn new(document: impl AsRef<[S]>) -> Result<Self, Error> {
        Self::from_documents([document])
    }

    /// Builds the tree of any number of documents, in time linear in their number and length.
    ///
    /// # Errors
    /// [`Error::TooLong`] past [`MAX_STEPS`](crate::MAX_STEPS), or [`Error::OutOfMemory`].
    pub fn from_documents(documents: impl IntoIterator<Item: AsRef<[S]>>) -> Result<Self, Error> {
        let mut text = Text::new();
        for document in documents {
            text.push(document)?;
            text.end_document()?;
        }
        Builder::new().build(text)
    }

    pub(crate) fn from_tables(tables: Tables) -> Self {
        Self {
            tables,
            side: SideTables::default(),
            attachments: Attachments::default(),
            trust: Trust::default(),
            batching: Batching::TUNED,
            symbol: PhantomData,
        }
    }

    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        self.tables.store(parts);
        self.side.store(parts);
        self.attachments.store(parts);
    }

    pub(crate) fn restore(mut parts: PartsReader, checksums: Checksums) -> Result<Self, Malformed> {
        let mut tree = Self::from_tables(Tables::restore(&mut parts)?);
        tree.side = SideTables::restore(&mut parts, tree.step_count())?;
        tree.attachments = Attachments::restore(&mut parts)?;
        tree.trust = Trust::of_file(checksums);
        parts.finish()?;
        Ok(tree)
    }

    /// Refuses a tree from a damaged file, before a change that would void its checksums. One of up
    /// to `max_verified` steps is also verified.
    fn check_before_change(
        &mut self,
        max_verified: usize,
        budget: Budget<'_>,
    ) -> Result<(), Error> {
        if !self.trust.is_unproven() {
            return Ok(());
        }
        take(&mut self.trust.checksums).check(budget)?;
        if self.step_count() <= max_verified {
            verify::check_tree(&self.tables, S::WIDTH, budget.less(self.tables.memory_usage())?)?;
        }
        Ok(())
    }

    /// Readies the tree for more text. Its side tables would go stale, so it drops them. A compact
    /// tree keeps only its text, and has all its steps to take again.
    fn reopen(&mut self, max_verified: usize, budget: Budget<'_>) -> Result<(), Error> {
        self.side = SideTables::default();
        self.check_before_change(max_verified, budget)?;
        if self.is_compact() {
            verify::check_text(&self.tables.text, S::WIDTH, budget)?;
            self.tables = Tables::new(take(&mut self.tables.text), self.stride());
        }
        if self.step_count() <= max_verified || self.tables.steps_done() == 0 {
            self.trust = Trust::default();
        }
        Ok(())
    }

    /// The paper's `n`: one step for each symbol and each document's end. There are as many leaves.
    pub fn step_count(&self) -> usize {
        self.tables.steps()
    }

    /// Above 1 only within the crate. [`Navigate`] then gives the text and its sizes, but searching
    /// takes the module `sparse`.
    pub(crate) fn stride(&self) -> usize {
        self.tables.stride()
    }

    /// Refuses a sparse tree.
    pub(crate) fn check_full(&self) -> Result<(), Error> {
        match self.stride() {
            1 => Ok(()),
            stride => Err(Error::Sparse { stride }),
        }
    }

    /// The paper's name for `node`: `k` for the internal node of step `k`, and `n + k` for its
    /// leaf. Steps count from 0, and the root is node 0.
    pub fn number(&self, node: NodeId) -> usize {
        node.index() + if node.is_leaf() { self.step_count() } else { 0 }
    }

    /// The leaf of the suffix that starts at `place`, if the text has such a place: the inverse of
    /// [`occurrence`](Navigate::occurrence). Constant time.
    pub fn leaf(&self, place: Occurrence) -> Option<NodeId> {
        let span = self.tables.text.span(place.document)?;
        (place.offset <= span.len()).then(|| NodeId::leaf(span.start + place.offset))
    }

    /// The number of internal nodes, the root included.
    pub fn internal_node_count(&self) -> usize {
        self.tables.internal_nodes
    }

    /// The number of distinct symbols in the text.
    pub fn alphabet_len(&self) -> usize {
        self.tables.text.alphabet.len()
    }

    /// Whether the tree has its suffix links; see [`Builder::suffix_links`].
    pub fn has_suffix_links(&self) -> bool {
        self.tables.has_links
    }

    /// For each step in order, the length of its *head*: the longest prefix of its suffix that
    /// also starts earlier in the text. The step of a document's end has length 0. Constant time
    /// a step.
    pub fn head_lengths(&self) -> HeadLengths<'_> {
        HeadLengths::new(&self.tables)
    }

    /// The bytes that the tree holds, its text included.
    pub fn memory_usage(&self) -> MemoryUsage {
        let attachments = ("attachments", self.attachments.memory_usage());
        MemoryUsage::new(
            self.tables.parts().into_iter().chain(self.side.parts()).chain([attachments]),
        )
    }
}

impl<S: Symbol> Default for SuffixTree<S> {
    /// The tree of no documents.
    fn default() -> Self {
        Self::from_tables(Tables::new(PackedText::default(), 1))
    }
}

impl<S: Symbol> fmt::Debug for SuffixTree<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SuffixTree")
            .field("len", &self.len())
            .field("document_count", &self.document_count())
            .field("internal_node_count", &self.internal_node_count())
            .finish_non_exhaustive()
    }
}

impl<S> sealed::Tree for SuffixTree<S> {
    fn node_limit(&self) -> usize {
        2 * self.tables.text.len() + 1
    }
}

impl<S: Symbol> Complete for SuffixTree<S> {
    fn loci(&self, patterns: &[&[S]]) -> alloc::vec::Vec<Option<Locus>> {
        crate::search::find_loci(&self.tables, patterns)
    }

    fn heads(&self) -> Option<impl ExactSizeIterator<Item = usize> + Clone> {
        Some(self.head_lengths())
    }

    fn longest_matches<'a>(
        &'a self,
        query: &'a [S],
        max_len: usize,
    ) -> Result<Box<dyn Iterator<Item = Locus> + Send + 'a>, Error> {
        Ok(Box::new(self.matching_statistics_up_to(query, max_len)?))
    }
}

impl<S: Symbol> Navigate for SuffixTree<S> {
    type Symbol = S;
    type Children<'a> = Children<'a>;
    type Symbols<'a> = Symbols<'a, S>;
    type Occurrences<'a> = Occurrences<'a>;

    fn len(&self) -> usize {
        self.tables.text.symbol_count()
    }

    fn document_count(&self) -> usize {
        self.tables.text.document_count()
    }

    fn document_len(&self, document: DocumentId) -> Option<usize> {
        self.tables.text.span(document).map(|span| span.len())
    }

    #[inline]
    fn text(&self, document: DocumentId, range: Range<usize>) -> Symbols<'_, S> {
        let text = &self.tables.text;
        Symbols::new(text, text.span(document).unwrap_or(0..0), range)
    }

    #[inline]
    fn child(&self, node: NodeId, symbol: S) -> Option<NodeId> {
        let label = Label::of_code(self.tables.text.alphabet.code(symbol.to_u32())?);
        self.tables.child(node, label)
    }

    #[inline]
    fn children(&self, node: NodeId) -> Children<'_> {
        Children::new(&self.tables, node)
    }

    #[inline]
    fn depth(&self, node: NodeId) -> usize {
        self.tables.depth(node)
    }

    #[inline]
    fn path(&self, node: NodeId, range: Range<usize>) -> Symbols<'_, S> {
        Symbols::new(&self.tables.text, node.index()..node.index() + self.depth(node), range)
    }

    #[inline]
    fn suffix_link(&self, node: NodeId) -> Result<Option<NodeId>, Error> {
        if !self.tables.has_links {
            return Err(Error::NoSuffixLinks);
        }
        let has_link = !node.is_leaf() && node != NodeId::ROOT;
        Ok(has_link.then(|| self.tables.suffix_link(Node::of(node)).id()))
    }

    #[inline]
    fn occurrence(&self, node: NodeId) -> Occurrence {
        self.tables.text.occurrence(node.index())
    }

    #[inline]
    fn locate_at(&self, locus: Option<Locus>) -> Occurrences<'_> {
        Occurrences::new(&self.tables, locus)
    }

    #[inline]
    fn count_at(&self, locus: Locus) -> usize {
        if let Some(counts) = &self.side.leaf_counts {
            return counts.get(locus.node);
        }
        if locus.node.is_leaf() {
            return 1;
        }
        LeafSteps::new(&self.tables, Some(locus.node)).count()
    }

    #[inline]
    fn locus(&self, pattern: impl AsRef<[S]>) -> Option<Locus> {
        find_locus(&self.tables, pattern.as_ref())
    }

    fn first_occurrence(&self, pattern: impl AsRef<[S]>) -> Option<Occurrence> {
        let first = first_leaf(&self.tables, self.locus(pattern)?.node);
        Some(self.tables.text.occurrence(first))
    }
}
