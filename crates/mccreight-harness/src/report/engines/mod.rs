//! The indexes that are compared, behind one trait.

pub mod floor;
mod handle;
pub mod packed;
#[cfg(feature = "peers")]
mod peers;
pub mod trials;

use mccreight_oracle::segments::SegmentTree;

use super::{
    Result,
    measure::{Input, skip},
};
use crate::baseline::HashMapTree;

pub const OURS: &str = "mccreight";
pub const TWO_THREADS: &str = "mccreight, 2 threads";
pub const PLAIN: &str = "mccreight, plain Algorithm M";
pub const SEARCH_ONLY: &str = "mccreight, search-only";
pub const COMPACT: &str = "mccreight, compact";
pub const LEAF_COUNTS: &str = "mccreight, leaf counts";
pub const SMALL_PAGES: &str = "mccreight, no huge pages";
pub const ON_LINE: &str = "mccreight, on-line";
/// How the name of an engine starts that is the `Index` handle; its stride follows.
pub const STRIDE: &str = "stride ";
pub const ORACLE: &str = "oracle";
pub const HASH_MAP: &str = "hashbrown arc map";
pub const LIBSAIS: &str = "libsais";
pub const SUFFIX: &str = "suffix";
pub const SUFFIX_TREE: &str = "suffix_tree";
pub const GENERALIZED: &str = "generalized_suffix_tree";
pub const GENEDEX: &str = "genedex";

/// A built index.
pub trait Index<S = u8> {
    /// How often `pattern` occurs, up to [`count_limit`](Self::count_limit).
    fn count(&self, pattern: &[S]) -> usize;

    /// 1 for an index that can only say whether a pattern occurs.
    fn count_limit(&self) -> usize {
        usize::MAX
    }

    /// The counts of all `patterns`, if the index has a way to search for many at once.
    fn count_many(&self, _patterns: &[Vec<S>]) -> Option<Vec<usize>> {
        None
    }

    /// The sum of the offsets at which `pattern` occurs in a text of one document, if the index is
    /// measured on that.
    fn offset_sum(&self, _pattern: &[S]) -> Option<usize> {
        None
    }

    /// The sum of the matching statistics of `query`, if the index has them.
    fn match_sum(&self, _query: &[S]) -> Option<usize> {
        None
    }

    /// The bytes of each part, text included, if the index can tell.
    fn parts(&self) -> Option<Vec<(&'static str, usize)>> {
        None
    }

    /// A digest of the structure, on which all ways of building it must agree.
    fn digest(&self) -> Option<String> {
        None
    }
}

/// Reads `input`, and builds the index that is named `engine`.
pub fn build(engine: &str, input: &Input) -> Result<Box<dyn Index>> {
    Ok(match engine {
        _ if engine.starts_with(OURS) => Box::new(packed::build(engine, input)?),
        _ if engine.starts_with(STRIDE) => {
            Box::new(handle::build(engine[STRIDE.len()..].parse()?, input)?)
        }
        ORACLE => Box::new(SegmentTree::from_documents(&input.documents()?)),
        HASH_MAP => match HashMapTree::new(input.joined()?) {
            Some(tree) => Box::new(tree),
            None => return skip("too long for 32-bit node numbers"),
        },
        #[cfg(feature = "peers")]
        _ => return peers::build(engine, input),
        #[cfg(not(feature = "peers"))]
        _ => return skip("built without `--features peers`"),
    })
}

impl Index for SegmentTree<u8> {
    fn count(&self, pattern: &[u8]) -> usize {
        self.count(pattern)
    }

    fn parts(&self) -> Option<Vec<(&'static str, usize)>> {
        Some(vec![("all", self.memory_usage())])
    }
}

impl Index for HashMapTree {
    fn count(&self, pattern: &[u8]) -> usize {
        self.count(pattern)
    }

    fn parts(&self) -> Option<Vec<(&'static str, usize)>> {
        Some(vec![("all", self.memory_usage())])
    }
}
