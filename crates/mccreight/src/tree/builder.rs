//! The options of a build.

use alloc::sync::Arc;

use super::{OnlineTree, SuffixTree, Text};
use crate::build::{self, Algorithm, Frontier, Input, Plan, Tuning};
use crate::side::Selection;
use crate::tables::{MAX_STEPS, MAX_STRIDE, Tables};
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
    pub(super) side: Selection,
}

impl Default for Builder {
    fn default() -> Self {
        Self { plan: Plan::default(), suffix_links: true, stride: 1, side: Selection::default() }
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
    /// A build whose [`estimate`](Self::estimate) is larger is refused before it starts. A text
    /// that defies the estimate is refused when it is about to pass the budget. A long run of one
    /// letter can, with side tables: building them takes `4 log n` bits for each level of the tree.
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
    #[allow(dead_code, reason = "only an index is sparse")]
    pub(crate) fn stride(mut self, stride: usize) -> Self {
        self.stride = stride;
        self
    }

    /// With `true`, adds a table of leaf counts, so that counting costs the pattern's length alone.
    /// It takes about 0.7 bytes a symbol.
    pub fn leaf_counts(mut self, add: bool) -> Self {
        self.side.leaf_counts = add;
        self
    }

    /// With `true`, adds a table for [`parent`](SuffixTree::parent) and
    /// [`lowest_common_ancestor`](SuffixTree::lowest_common_ancestor). It takes a little over
    /// `3 log n` bits a symbol, about as much as the tree itself.
    pub fn ancestors(mut self, add: bool) -> Self {
        self.side.ancestors = add;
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
        let stride = self.stride.clamp(1, MAX_STRIDE) as u64;
        let steps = (symbols.saturating_add(documents).min(MAX_STEPS) as u64).div_ceil(stride);
        build::estimate_peak(symbols as u64, documents as u64, alphabet_len as u64, stride)
            + self.side.estimate_peak(steps)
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
        self.check_estimate(text.len(), text.document_count(), text.alphabet_len())?;
        text.packed.shrink_to_fit();
        self.complete(
            SuffixTree::from_tables(Tables::new(text.packed, self.stride)),
            Frontier::default(),
        )
    }

    /// Adds the documents of `text` to `tree`, giving the tree that building them all at once
    /// would. Amortised linear time in the length of `text`.
    ///
    /// Two things take time linear in the whole. A tree from a file is first verified, unless it
    /// has been, and copied if it is mapped. Side tables, the tree's and the builder's, are built
    /// anew.
    ///
    /// # Errors
    /// [`Error::NoSuffixLinks`] if `tree` is search-only, [`Error::Damaged`] if it is from a
    /// damaged file, [`Error::TooLong`], or any of [`build`](Self::build).
    pub fn append<S: Symbol>(
        &self,
        mut tree: SuffixTree<S>,
        text: &Text<S>,
    ) -> Result<SuffixTree<S>, Error> {
        if !tree.has_suffix_links() {
            return Err(Error::NoSuffixLinks);
        }
        let side = self.side.union(tree.side.selection());
        let builder = Self { side, stride: tree.stride(), ..self.clone() };
        builder.check_stride()?;
        let documents = tree.document_count() + text.document_count();
        let alphabet_len = tree.alphabet_len().max(text.alphabet_len());
        builder.check_estimate(tree.len() + text.len(), documents, alphabet_len)?;
        tree.reopen(self.plan.budget())?;
        tree.tables.text.append(&text.packed)?;
        builder.complete(tree, Frontier::default())
    }

    /// An empty on-line tree that is built with these options.
    pub fn online<S: Symbol>(&self) -> OnlineTree<S> {
        OnlineTree::resume(SuffixTree::default(), self.clone())
    }

    /// Fails unless there is such a stride, and the other options go with it.
    pub(crate) fn check_stride(&self) -> Result<(), Error> {
        match self.stride {
            stride @ 2..=MAX_STRIDE if self.side.ancestors => Err(Error::Sparse { stride }),
            1..=MAX_STRIDE => Ok(()),
            stride => Err(Error::BadStride { stride }),
        }
    }

    fn check_estimate(
        &self,
        symbols: usize,
        documents: usize,
        alphabet: usize,
    ) -> Result<(), Error> {
        self.plan.budget().check(self.estimate(symbols, documents, alphabet))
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
        tree.side.add(&tree.tables, self.side, budget)?;
        tree.batching = self.plan.tuning.batching;
        Ok(tree)
    }
}
