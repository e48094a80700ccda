//! Holds the whole process to `--max-memory`, from the first chunk of input on.

use mccreight::input::{AnyIndex, Corpus, InputError, Size};
use mccreight::{Builder, Error};

use super::{Failure, Result, size::Bytes};

/// The program, its stacks and its buffers.
const PROCESS_BYTES: u64 = 6 << 20;

/// After this much input, its start is taken as a fair sample of the rest.
const SAMPLE_BYTES: u64 = 32 << 20;
/// A projection from a sample refuses a build only if it is this many times the budget.
const CLEAR_EXCESS: u64 = 4;

/// A corpus is read on while it holds less than this, so that its refusal can give the very figure
/// that would be accepted.
const SMALL_CORPUS_BYTES: usize = 8 << 20;
/// Input that is read, but still in buffers.
const READ_AHEAD_BYTES: u64 = 256 << 10;

pub struct Budget {
    pub limit: Bytes,
    /// The size of the index that is being added to.
    pub earlier: Size,
    /// The length of all input files, if it is known.
    pub input_bytes: Option<u64>,
}

impl Budget {
    /// Stops input that will not fit. `size` came from `bytes_read` of it.
    pub fn check(&self, builder: &Builder, size: Size, bytes_read: u64) -> Result {
        let projected = estimate(builder, self.project(size, bytes_read));
        let is_hopeless = bytes_read >= SAMPLE_BYTES && projected / CLEAR_EXCESS > self.limit.0;
        let fits = estimate(builder, size) <= self.limit.0;
        if !is_hopeless && (fits || self.is_small(size)) {
            return Ok(());
        }
        Err(self.refusal(projected, if self.input_bytes.is_some() { "" } else { " or more" }))
    }

    /// Refuses if the index that is being added to would not fit by itself.
    pub fn check_earlier(&self, builder: &Builder) -> Result {
        let needed = estimate(builder, self.earlier);
        if needed <= self.limit.0 { Ok(()) } else { Err(self.refusal(needed, " or more")) }
    }

    fn is_small(&self, size: Size) -> bool {
        let symbol_bits = size.alphabet_len.next_power_of_two().ilog2().max(1) as usize;
        let text = (size.symbols - self.earlier.symbols).saturating_mul(symbol_bits) / 8;
        let ends = (size.documents - self.earlier.documents).saturating_mul(size_of::<usize>());
        text.saturating_add(ends).saturating_add(size.catalog_bytes) < SMALL_CORPUS_BYTES
    }

    /// Builds with what the budget leaves for the tree.
    pub fn build(&self, builder: Builder, corpus: Corpus) -> Result<AnyIndex> {
        let overhead = overhead(corpus.size());
        let builder = builder.max_memory(self.limit.0.saturating_sub(overhead));
        corpus.build(&builder).map_err(|error| match error {
            InputError::Tree(Error::OverBudget { needed, .. }) => {
                self.refusal(needed.saturating_add(overhead), "")
            }
            error => error.into(),
        })
    }

    /// The size that all of the input has if it goes on as it started, erring high.
    fn project(&self, mut size: Size, bytes_read: u64) -> Size {
        let bytes_read = bytes_read - READ_AHEAD_BYTES.min(bytes_read / 8);
        let unread = self.input_bytes.map_or(0, |all| all.saturating_sub(bytes_read));
        let grow = |now: &mut usize, fixed: usize| {
            let more = now.saturating_sub(fixed) as f64 * unread as f64 / bytes_read.max(1) as f64;
            *now = now.saturating_add(more.ceil() as usize);
        };
        grow(&mut size.symbols, self.earlier.symbols);
        // A first document is more likely to go on than to be followed by more of its size.
        if size.documents > self.earlier.documents + 1 {
            grow(&mut size.documents, self.earlier.documents);
            grow(&mut size.catalog_bytes, self.earlier.catalog_bytes);
        }
        size
    }

    fn refusal(&self, needed: u64, qualifier: &str) -> Failure {
        let (rounded, limit) = (Bytes(needed), self.limit);
        Failure::new(format!(
            "the build needs an estimated {rounded} ({needed} bytes){qualifier} of memory, \
             but --max-memory is {limit}"
        ))
    }
}

fn estimate(builder: &Builder, size: Size) -> u64 {
    let tree_bytes = builder.estimate(size.symbols, size.documents, size.alphabet_len);
    tree_bytes.saturating_add(overhead(size))
}

fn overhead(size: Size) -> u64 {
    PROCESS_BYTES.saturating_add(size.catalog_bytes as u64)
}
