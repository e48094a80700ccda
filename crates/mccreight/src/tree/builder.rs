//! The options of a build.

use alloc::sync::Arc;

use super::{OnlineTree, SuffixTree, Text};
use crate::build::{self, Algorithm, Frontier, Input, Plan, Size, Tuning};
use crate::tables::{ArcTable, MAX_STRIDE, Tables};
use crate::{Error, Navigate, Symbol};

/// Builds a [`SuffixTree`] with other than the default options.
///
/// # Example
/// ```
/// use mccreight::{Builder, Navigate, Text};
///
/// let mut text = Text::new();
/// text.push("abracadabra")?;
/// let tree = Builder::new().max_memory(64 << 20).suffix_links(false).build(text)?;
/// assert_eq!(tree.count("abra"), 2);
/// # Ok::<(), mccreight::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    pub(super) plan: Plan,
    suffix_links: bool,
    stride: usize,
}

impl Default for Builder {
    fn default() -> Self {
        Self { plan: Plan::default(), suffix_links: true, stride: 1 }
    }
}

impl Builder {
    /// The defaults: batched, one thread, no budget, with suffix links and without side tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses how the steps are carried out.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.plan.algorithm = algorithm;
        self
    }

    /// Builds on this many threads, the caller's included; 0 counts as 1. The tree is the same,
    /// byte for byte. Without the `std` feature there is always one.
    pub fn threads(mut self, threads: usize) -> Self {
        self.plan.threads = threads.max(1);
        self
    }

    /// Keeps the build, with its text, within `bytes`.
    ///
    /// A budget of the [`estimate`](Self::estimate) is nearly always enough, and often less is. A
    /// build that cannot fit is refused before it starts if the text's size shows that, and else
    /// when its tables are sized, at a thirtieth of the text, or at the latest when it is about to
    /// pass the budget. An [`OnlineTree`] goes by the estimate.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.plan.max_memory = Some(bytes);
        self
    }

    /// With `false`, drops the suffix links once the tree is built. Such a *search-only* tree is
    /// smaller, and counts and locates as well, but cannot be appended to or matched against.
    pub fn suffix_links(mut self, keep: bool) -> Self {
        self.suffix_links = keep;
        self
    }

    /// Indexes only every `stride`-th suffix. Appending keeps the stride that the tree has.
    #[cfg(feature = "input")]
    pub(crate) fn stride(mut self, stride: usize) -> Self {
        self.stride = stride;
        self
    }

    /// With `true`, adds a table of leaf counts, so that counting costs the pattern's length alone.
    /// It takes about 0.7 bytes per symbol.
    pub fn leaf_counts(mut self, add: bool) -> Self {
        self.plan.side.leaf_counts = add;
        self
    }

    /// With `true`, adds a table for [`parent`](SuffixTree::parent) and
    /// [`lowest_common_ancestor`](SuffixTree::lowest_common_ancestor). It takes a little over
    /// `3 log n` bits per symbol, about as much as the tree itself.
    pub fn ancestors(mut self, add: bool) -> Self {
        self.plan.side.ancestors = add;
        self
    }

    /// With `true`, leaves the tree in its *compact* form: the smallest that still answers
    /// everything, and on repetitive text half the size or less. Queries take somewhat longer, and
    /// appending builds the tree anew. The peak of the build rises by about a sixth.
    pub fn compact(mut self, compact: bool) -> Self {
        self.plan.is_compact = compact;
        self
    }

    /// Calls `report` every few thousand steps with the steps done and the steps in all.
    pub fn on_progress(mut self, report: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        self.plan.progress = Some(Arc::new(report));
        self
    }

    /// Stops the work with [`Error::Cancelled`] once `is_cancelled` gives `true`. It is asked every
    /// few milliseconds, on the calling thread. An [`OnlineTree`] asks once for each push.
    pub fn cancel_when(mut self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.plan.is_cancelled = Some(Arc::new(is_cancelled));
        self
    }

    /// For tests, and not stable: shrinks batches and buckets so that small inputs take every path.
    #[doc(hidden)]
    pub fn stress(mut self, seed: u64) -> Self {
        self.plan.tuning = Tuning::stress(seed);
        self
    }

    /// The peak bytes of building a text of this size with these options, erring high.
    pub fn estimate(&self, symbols: usize, documents: usize, alphabet_len: usize) -> u64 {
        self.high_peak(self.size(symbols, documents, alphabet_len), None)
    }

    /// The bytes that building any text of this size takes. Only this justifies an early refusal.
    pub(crate) fn least_peak(&self, symbols: usize, documents: usize, alphabet_len: usize) -> u64 {
        self.size(symbols, documents, alphabet_len).least_peak()
    }

    fn size(&self, symbols: usize, documents: usize, alphabet_len: usize) -> Size {
        Size { symbols, documents, alphabet_len, stride: self.stride.clamp(1, MAX_STRIDE) }
    }

    pub(super) fn high_peak(&self, size: Size, so_far: Option<&Tables>) -> u64 {
        size.high_peak(so_far) + self.plan.finishing_bytes(size)
    }

    /// Does `work` on a text of `size` unless it cannot fit. A refusal names a budget that should do.
    fn within_budget<T>(
        &self,
        size: Size,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let least = self.least_peak(size.symbols, size.documents, size.alphabet_len);
        self.plan.budget().check(least).and_then(|()| work()).map_err(|error| match error {
            Error::OverBudget { needed, budget } => {
                Error::OverBudget { needed: needed.max(self.high_peak(size, None)), budget }
            }
            error => error,
        })
    }

    /// Builds the tree of `text`, in time linear in its length.
    ///
    /// # Errors
    /// [`Error::OverBudget`], [`Error::OutOfMemory`] or [`Error::Cancelled`].
    pub fn build<S: Symbol>(&self, mut text: Text<S>) -> Result<SuffixTree<S>, Error> {
        self.check_stride()?;
        if text.packed.is_open() {
            text.end_document()?;
        }
        text.packed.shrink_to_fit();
        self.within_budget(Size::of(&text.packed, self.stride), || {
            let tree = SuffixTree::from_tables(Tables::new(text.packed, self.stride));
            self.complete(tree, Frontier::default())
        })
    }

    /// Adds the documents of `text` to `tree`, giving the tree that building them all at once
    /// would. Amortised linear time in the length of `text`.
    ///
    /// Three things take time linear in the whole. A tree from a file has its checksums checked, and
    /// is copied if it is mapped. Side tables, the tree's and the builder's, are built anew. So is
    /// a [compact](Self::compact) tree, which stays compact.
    ///
    /// Checksums find damage but not forgery. Appending to a large forged tree does no harm, but may
    /// give a wrong one; `verify` tells, before or after.
    ///
    /// # Errors
    /// [`Error::NoSuffixLinks`] if `tree` is search-only, [`Error::Damaged`] if it is from a
    /// damaged file, [`Error::TooLong`], or any of [`build`](Self::build).
    pub fn append<S: Symbol>(
        &self,
        mut tree: SuffixTree<S>,
        text: &Text<S>,
    ) -> Result<SuffixTree<S>, Error> {
        let mut builder = Self { stride: tree.stride(), ..self.clone() };
        builder.plan.side = self.plan.side.union(tree.side.selection());
        builder.plan.is_compact |= tree.is_compact();
        builder.check_stride()?;
        if !tree.has_suffix_links() {
            return Err(Error::NoSuffixLinks);
        }
        let documents = tree.document_count() + text.document_count();
        let alphabet_len = tree.alphabet_len().max(text.alphabet_len());
        builder.within_budget(
            builder.size(tree.len() + text.len(), documents, alphabet_len),
            || {
                tree.reopen(self.plan.tuning.max_verified_steps, self.plan.budget())?;
                tree.tables.text.append(&text.packed)?;
                tree.tables.text.shrink_to_fit();
                builder.complete(tree, Frontier::default())
            },
        )
    }

    /// Gives `tree` its [compact](Self::compact) form, within this builder's budget and unless it is
    /// cancelled. The tree keeps its links, side tables and attachments. Linear time.
    ///
    /// # Errors
    /// [`Error::Damaged`] if `tree` is from a damaged file, or any of [`build`](Self::build).
    pub fn compact_tree<S: Symbol>(&self, mut tree: SuffixTree<S>) -> Result<SuffixTree<S>, Error> {
        if tree.is_compact() {
            return Ok(tree);
        }
        tree.check_before_change(self.plan.tuning.max_verified_steps, self.plan.budget())?;
        let others = (tree.memory_usage().total() - tree.tables.memory_usage()) as u64;
        let max_memory = self.plan.max_memory.map(|bytes| bytes.saturating_sub(others));
        let plan = Plan { is_compact: true, max_memory, ..self.plan.clone() };
        match build::finish(&mut tree.tables, &plan) {
            Err(Error::OverBudget { needed, budget }) => Err(Error::OverBudget {
                needed: needed + others + ArcTable::compacting_bytes(needed, 0),
                budget: self.plan.max_memory.unwrap_or(budget),
            }),
            outcome => outcome.map(|()| tree),
        }
    }

    /// An empty on-line tree that is built with these options.
    pub fn online<S: Symbol>(&self) -> OnlineTree<S> {
        OnlineTree::resume(SuffixTree::default(), self.clone())
    }

    /// Fails unless there is such a stride, and the other options go with it.
    pub(crate) fn check_stride(&self) -> Result<(), Error> {
        match self.stride {
            stride @ 2..=MAX_STRIDE if self.plan.side.ancestors => Err(Error::Sparse { stride }),
            1..=MAX_STRIDE => Ok(()),
            stride => Err(Error::BadStride { stride }),
        }
    }

    /// Takes the remaining steps of a tree whose documents are all closed.
    pub(super) fn complete<S: Symbol>(
        &self,
        mut tree: SuffixTree<S>,
        mut frontier: Frontier,
    ) -> Result<SuffixTree<S>, Error> {
        build::take_steps(&mut tree.tables, &mut frontier, Input::Whole, &self.plan)?;
        if !self.suffix_links {
            tree.tables.drop_links();
        }
        build::finish(&mut tree.tables, &self.plan)?;
        let budget = self.plan.budget().less(tree.memory_usage().total())?;
        tree.side.add(&tree.tables, self.plan.side, budget)?;
        tree.batching = self.plan.tuning.batching;
        Ok(tree)
    }
}
