//! Other crates' suffix trees, suffix arrays and FM-indexes.

use std::cmp::Ordering;

use genedex::{Alphabet, FmIndex, FmIndexConfig};
use generalized_suffix_tree::GeneralizedSuffixTree;
use libsais::SuffixArrayConstruction;

use super::{GENEDEX, GENERALIZED, Index, LIBSAIS, SUFFIX, SUFFIX_TREE};
use crate::{
    report::{
        Result,
        measure::{Input, skip},
    },
    words,
};

pub fn build(engine: &str, input: &Input) -> Result<Box<dyn Index>> {
    let string = || String::from_utf8(input.joined()?).or_else(|_| skip("takes only UTF-8"));
    Ok(match engine {
        LIBSAIS => Box::new(SuffixArray::new(input.joined()?)?),
        GENEDEX => Box::new(fm_index(&input.documents()?)),
        SUFFIX => Box::new(suffix::SuffixTable::new(string()?)),
        SUFFIX_TREE => Box::new(suffix_tree::SuffixTree::new(string()?)),
        GENERALIZED => {
            let mut tree = GeneralizedSuffixTree::new();
            tree.add_string(string()?, '\0');
            Box::new(tree)
        }
        _ => return Err(format!("no engine is named {engine}").into()),
    })
}

/// The arrays that `libsais` builds, searched by plain binary search.
struct SuffixArray {
    text: Vec<u8>,
    suffixes: Vec<i32>,
    common_prefixes: Vec<i32>,
}

impl SuffixArray {
    fn new(text: Vec<u8>) -> Result<Self> {
        let sorted = SuffixArrayConstruction::for_text(&text).in_owned_buffer32();
        let permuted =
            sorted.single_threaded().run()?.plcp_construction().single_threaded().run()?;
        let (suffixes, common_prefixes, ..) =
            permuted.lcp_construction().single_threaded().run()?.into_parts();
        Ok(Self { text, suffixes, common_prefixes })
    }

    /// Branches, unlike `partition_point`: the processor then guesses ahead and overlaps its cache
    /// misses, which is much the faster on an array this large.
    fn starts(&self, pattern: &[u8]) -> &[i32] {
        let order = |start: i32| {
            let suffix = &self.text[start as usize..];
            suffix[..pattern.len().min(suffix.len())].cmp(pattern)
        };
        let mut range = &self.suffixes[..];
        while let Some(&middle) = range.get(range.len() / 2) {
            let (before, after) = (&range[..range.len() / 2], &range[range.len() / 2 + 1..]);
            match order(middle) {
                Ordering::Less => range = after,
                Ordering::Greater => range = before,
                Ordering::Equal => {
                    let first = before.partition_point(|&start| order(start).is_lt());
                    let more = after.partition_point(|&start| order(start).is_eq());
                    return &range[first..=before.len() + more];
                }
            }
        }
        range
    }
}

impl Index for SuffixArray {
    fn count(&self, pattern: &[u8]) -> usize {
        self.starts(pattern).len()
    }

    fn offset_sum(&self, pattern: &[u8]) -> Option<usize> {
        Some(self.starts(pattern).iter().map(|&start| start as usize).sum())
    }

    fn parts(&self) -> Option<Vec<(&'static str, usize)>> {
        let arrays = size_of_val(&self.suffixes[..]) + size_of_val(&self.common_prefixes[..]);
        Some(vec![("all", self.text.len() + arrays)])
    }
}

fn fm_index(documents: &[Vec<u8>]) -> FmIndex<i32> {
    let symbols = words::alphabet(documents.iter().flatten());
    // The default depth of 8 suits DNA. Wider alphabets get a table of about as many entries.
    let depth = 400_000_usize.ilog(symbols.len().max(2)).min(8);
    let config = FmIndexConfig::new().lookup_table_depth(depth as usize);
    config.construct_index(documents, Alphabet::from_io_symbols(symbols, 0))
}

impl Index for FmIndex<i32> {
    fn count(&self, pattern: &[u8]) -> usize {
        self.count(pattern)
    }

    fn count_many(&self, patterns: &[Vec<u8>]) -> Option<Vec<usize>> {
        Some(self.count_many(patterns.iter().map(Vec::as_slice)).collect())
    }

    fn offset_sum(&self, pattern: &[u8]) -> Option<usize> {
        Some(self.locate(pattern).map(|hit| hit.position).sum())
    }
}

impl Index for suffix::SuffixTable<'_, '_> {
    fn count(&self, pattern: &[u8]) -> usize {
        str::from_utf8(pattern).map_or(0, |pattern| self.positions(pattern).len())
    }

    fn parts(&self) -> Option<Vec<(&'static str, usize)>> {
        Some(vec![("all", self.text().len() + size_of_val(self.table()))])
    }
}

/// The crate has no search of its own.
impl Index for suffix_tree::SuffixTree<'_> {
    fn count(&self, pattern: &[u8]) -> usize {
        let (mut node, mut rest) = (self.root(), pattern);
        while !rest.is_empty() {
            let agrees = |child: &_| self.label(child).iter().zip(rest).all(|(a, b)| a == b);
            let Some(child) = node.children().find(|child| agrees(child)) else { return 0 };
            (node, rest) = (child, rest.get(child.len() as usize..).unwrap_or_default());
        }
        node.suffix_indices().count()
    }
}

impl Index for GeneralizedSuffixTree {
    fn count(&self, pattern: &[u8]) -> usize {
        str::from_utf8(pattern).is_ok_and(|pattern| self.is_substr(pattern)).into()
    }

    fn count_limit(&self) -> usize {
        1
    }
}
