//! The size of an index.

use alloc::vec::Vec;
use std::collections::HashSet;

use crate::index::Index;
use crate::index::catalog::Vocabulary;
use crate::index::error::Result;
use crate::index::reading::Kind;
use crate::input::Format;

/// The result of [`Index::stats`]. The sizes of shards are added up.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// How the files were read.
    pub format: Format,
    /// The number of symbols.
    pub symbols: usize,
    /// The number of documents.
    pub documents: usize,
    /// The number of distinct symbols, with those of removed documents that a shard still holds.
    pub alphabet: usize,
    /// The number of internal nodes, each root included.
    pub internal_nodes: usize,
    /// Every `stride`-th suffix is indexed. Of several indexes, this is the largest.
    pub stride: usize,
    /// The number of trees.
    pub shards: usize,
    /// The latest version of the file format among them.
    pub format_version: u32,
    /// Whether they have the compact form.
    pub compact: bool,
    /// All that they hold, text and names included.
    pub index_bytes: usize,
    /// `index_bytes` over `symbols`.
    pub bytes_per_symbol: f64,
    /// McCreight's `4n log n + 3n log |Σ| + 2n` bits, for `n` symbols and ends of documents.
    pub paper_bound_bytes: usize,
    /// The bytes of each table. Later releases may add tables.
    #[serde(serialize_with = "as_map")]
    pub parts: Vec<(&'static str, usize)>,
}

/// A table, of several lines.
impl core::fmt::Display for Stats {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        writeln!(f, "{:<18}{:>14}", "format", self.format)?;
        for (name, count) in [
            ("symbols", self.symbols),
            ("documents", self.documents),
            ("alphabet", self.alphabet),
            ("internal nodes", self.internal_nodes),
            ("stride", self.stride),
            ("shards", self.shards),
            ("format version", self.format_version as usize),
        ] {
            writeln!(f, "{name:<18}{count:>14}")?;
        }
        writeln!(f, "\n{:<18}{:>14}{:>12}", "", "bytes", "per symbol")?;
        let totals = [("index", self.index_bytes), ("paper's bound", self.paper_bound_bytes)];
        self.parts.iter().chain(&totals).try_for_each(|&(name, bytes)| {
            let per_symbol = bytes as f64 / self.symbols.max(1) as f64;
            writeln!(f, "{name:<18}{bytes:>14}{per_symbol:>12.3}")
        })
    }
}

fn as_map<S: serde::Serializer>(parts: &[(&str, usize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(parts.iter().copied())
}

impl Index {
    /// Counts and sizes. It opens each shard, and reads a few pages of it.
    pub fn stats(&self) -> Result<Stats> {
        let (mut parts, mut internal_nodes) = (Vec::<(&str, usize)>::new(), 0);
        let (mut stride, mut format_version, mut compact) =
            (self.whole.recipe.form.stride, 0, self.whole.recipe.form.compact);
        let (mut alphabet, mut symbols, mut words) = (0, HashSet::new(), Vocabulary::default());
        for number in 0..self.shard_count() {
            let tree = self.shard_tree(number)?;
            for (name, bytes) in tree.suffix.memory_usage().parts() {
                match parts.iter_mut().find(|(known, _)| *known == name) {
                    Some((_, sum)) => *sum += bytes,
                    None => parts.push((name, bytes)),
                }
            }
            internal_nodes += tree.suffix.internal_node_count();
            (stride, compact) = (stride.max(tree.form().stride), compact && tree.form().compact);
            format_version = format_version.max(tree.version.0);
            let spell = tree.catalog().speller();
            for symbol in tree.alphabet().filter(|_| self.shard_count() > 1) {
                symbols.insert(if self.kind() == Kind::Words {
                    words.token(spell(symbol))?
                } else {
                    symbol
                });
            }
            alphabet = symbols.len().max(tree.suffix.alphabet_len());
        }
        let (index_bytes, steps) =
            (parts.iter().map(|&(_, bytes)| bytes).sum(), self.len() + self.document_count());
        let log = |value: usize| (value.max(1) as f64).log2();
        Ok(Stats {
            format: self.format(),
            symbols: self.len(),
            documents: self.document_count(),
            alphabet,
            internal_nodes,
            stride,
            shards: self.shard_count(),
            format_version: if self.shard_count() == 0 {
                crate::storage::Version::CURRENT.0
            } else {
                format_version
            },
            compact,
            index_bytes,
            bytes_per_symbol: index_bytes as f64 / self.len().max(1) as f64,
            paper_bound_bytes: (steps as f64 * (4.0 * log(steps) + 3.0 * log(alphabet) + 2.0) / 8.0)
                .ceil() as usize,
            parts,
        })
    }
}
