//! Holds the whole process to `--max-memory`, from the first chunk of input on.

use mccreight::input::{self, AnyIndex, Corpus, Size};
use mccreight::{Builder, Error};

use super::{Failure, Result, size::Bytes};

/// The program, its stacks and its buffers.
const PROCESS_BYTES: u64 = 6 << 20;

/// After this much input, its start is taken as a fair sample of the rest.
const SAMPLE_BYTES: u64 = 32 << 20;
/// A projection from a sample refuses a build only if it is this many times the budget.
const CLEAR_EXCESS: u64 = 4;

pub struct Budget {
    pub limit: Bytes,
    /// The size of the index that is being added to.
    pub earlier: Size,
    /// The length of all input files, if it is known.
    pub input_bytes: Option<u64>,
}

impl Budget {
    /// Refuses as soon as the input is known not to fit. `size` came from `bytes_read` of it.
    pub fn check(&self, builder: &Builder, size: Size, bytes_read: u64) -> Result {
        let estimate = |size: Size| {
            let tree_bytes = builder.estimate(size.symbols, size.documents, size.alphabet_len);
            tree_bytes.saturating_add(overhead(size))
        };
        let projected = estimate(self.project(size, bytes_read));
        let is_hopeless = bytes_read >= SAMPLE_BYTES && projected / CLEAR_EXCESS > self.limit.0;
        if estimate(size) <= self.limit.0 && !is_hopeless {
            return Ok(());
        }
        Err(self.refusal(projected, if self.input_bytes.is_some() { "" } else { " or more" }))
    }

    /// Builds with what the budget leaves for the tree.
    pub fn build(&self, builder: Builder, corpus: Corpus) -> Result<AnyIndex> {
        let overhead = overhead(corpus.size());
        let builder = builder.max_memory(self.limit.0.saturating_sub(overhead));
        corpus.build(&builder).map_err(|error| match error {
            input::Error::Tree(Error::OverBudget { needed, .. }) => {
                self.refusal(needed.saturating_add(overhead), "")
            }
            error => error.into(),
        })
    }

    /// The size that all of the input has if it goes on as it started.
    fn project(&self, mut size: Size, bytes_read: u64) -> Size {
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

fn overhead(size: Size) -> u64 {
    PROCESS_BYTES.saturating_add(size.catalog_bytes as u64)
}
