//! The packed tree, in each configuration that is measured.

use std::hash::Hasher;

use mccreight::{Algorithm, Builder, Navigate, OnlineTree, SuffixTree, Symbol, Text};
use rustc_hash::FxHasher;

use super::{
    COMPACT, Index, LEAF_COUNTS, ON_LINE, OURS, PLAIN, SEARCH_ONLY, SMALL_PAGES, TWO_THREADS,
};
use crate::report::{
    Result,
    measure::{Input, Piece},
};

/// Reads `input`, and builds its tree in the configuration that is named `engine`.
pub fn build(engine: &str, input: &Input) -> Result<SuffixTree> {
    let builder = match engine {
        OURS => Builder::new(),
        TWO_THREADS => Builder::new().threads(2),
        PLAIN => Builder::new().algorithm(Algorithm::Plain),
        SEARCH_ONLY => Builder::new().suffix_links(false),
        COMPACT => Builder::new().compact(true),
        LEAF_COUNTS => Builder::new().leaf_counts(true),
        SMALL_PAGES => {
            #[cfg(target_os = "linux")]
            rustix::thread::disable_transparent_huge_pages(true)?;
            Builder::new()
        }
        ON_LINE => return stream(input),
        _ => return Err(format!("no engine is named {engine}").into()),
    };
    let mut text = Text::new();
    input.read(|piece| match piece {
        Piece::Symbols(symbols) => Ok(text.push(symbols)?),
        Piece::EndOfDocument => Ok(text.end_document()?),
    })?;
    Ok(builder.build(text)?)
}

fn stream(input: &Input) -> Result<SuffixTree> {
    let mut tree = OnlineTree::new();
    input.read(|piece| match piece {
        Piece::Symbols(symbols) => Ok(tree.push(symbols)?),
        Piece::EndOfDocument => Ok(tree.end_document()?),
    })?;
    Ok(tree.finish()?)
}

impl<S: Symbol> Index<S> for SuffixTree<S> {
    fn count(&self, pattern: &[S]) -> usize {
        Navigate::count(self, pattern)
    }

    fn count_many(&self, patterns: &[Vec<S>]) -> Option<Vec<usize>> {
        Some(self.count_many(patterns).collect())
    }

    fn offset_sum(&self, pattern: &[S]) -> Option<usize> {
        Some(self.locate(pattern).map(|occurrence| occurrence.offset).sum())
    }

    fn match_sum(&self, query: &[S]) -> Option<usize> {
        Some(self.matching_statistics(query).ok()?.map(|locus| locus.depth).sum())
    }

    fn parts(&self) -> Option<Vec<(&'static str, usize)>> {
        Some(self.memory_usage().parts().collect())
    }

    fn digest(&self) -> Option<String> {
        let mut hasher = FxHasher::with_seed(self.internal_node_count());
        self.head_lengths().for_each(|len| hasher.write_usize(len));
        Some(format!("{:016x}", hasher.finish()))
    }
}
