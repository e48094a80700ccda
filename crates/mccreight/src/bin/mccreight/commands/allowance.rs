//! `--max-memory` for `clones` and `grid`, whose trees cost a fixed amount for each token or cell.

use clap::Args;

use crate::frame::{Failure, Result, size::Bytes};

/// The program, its buffers, and the unused ends of huge pages.
const PROCESS_BYTES: u64 = 24 << 20;

#[derive(Args)]
pub struct Allowance {
    /// Refuse a build that needs more memory than this, such as 512M or 4G
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<Bytes>,
}

impl Allowance {
    /// Refuses a tree that may take `tree_bytes`, if that is too much.
    pub fn check(&self, tree_bytes: u64) -> Result {
        let needed = tree_bytes.saturating_add(PROCESS_BYTES);
        match self.max_memory {
            Some(limit) if needed > limit.0 => Err(Failure::new(format!(
                "the build needs an estimated {} ({needed} bytes) of memory, \
                 but --max-memory is {limit}",
                Bytes(needed)
            ))),
            _ => Ok(()),
        }
    }
}
