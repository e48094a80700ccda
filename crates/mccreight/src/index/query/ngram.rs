//! What an n-gram model asks: what follows a context, and how much of the context is known.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::slice;
use std::collections::HashMap;

use super::parts::Part;
use super::probe::{Prober, Scope};
use crate::index::catalog::Vocabulary;
use crate::index::error::Result;
use crate::index::phrase::Batch;
use crate::index::reading::Kind;
use crate::index::ruler::starts_character;
use crate::index::text::Side;
use crate::index::{Index, Phrase};
use crate::navigate::{Locus, sealed::Tree as _};
use crate::{DocumentId, Navigate, NodeId, Occurrence, SuffixTree, sparse};

/// Seams reach this far at first, and further only if a match does.
const FIRST_REACH: usize = 4096;

/// The result of [`Index::next_counts`].
#[derive(Debug)]
pub struct NextCounts {
    /// Token ids, or else numbers in `spellings`.
    counts: Vec<(u32, usize)>,
    spellings: Option<Vocabulary>,
}

impl NextCounts {
    /// Each symbol that follows and how often it does, in the order of the symbols.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Phrase<'_>, usize)> {
        self.counts.iter().map(|(symbol, count)| match &self.spellings {
            Some(spellings) => (spellings.word(*symbol).into(), *count),
            None => (slice::from_ref(symbol).into(), *count),
        })
    }
}

impl serde::Serialize for NextCounts {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl Index {
    /// How often each symbol follows `context`, which may be empty. The end of a document is none.
    ///
    /// A full tree with leaf counts takes `O(m)`, and constant time for each result. Any other
    /// visits every occurrence.
    ///
    /// # Example
    /// ```
    /// let index = mccreight::index::Index::from_documents(["mississippi", "missouri"])?;
    /// assert!(index.next_counts("ss")?.iter().eq([("i".into(), 2), ("o".into(), 1)]));
    /// # Ok::<(), mccreight::index::IndexError>(())
    /// ```
    pub fn next_counts<'p>(&self, context: impl Into<Phrase<'p>>) -> Result<NextCounts> {
        let batch = Batch::of(&context.into(), self.reading())?;
        let (mut counts, mut spellings) = (Vec::new(), Vocabulary::default());
        if self.kind() == Kind::Bytes {
            // A character is followed byte by byte, until it is whole.
            let mut open = vec![(Vec::new(), 0)];
            while let Some((bytes, count)) = open.pop() {
                let is_cut = str::from_utf8(&bytes).is_err_and(|it| it.error_len().is_none());
                if bytes.is_empty() || is_cut && self.is_in_characters() {
                    let mut longer = Batch::default();
                    longer.symbols.extend(
                        batch.symbols.iter().copied().chain(bytes.iter().map(|&it| u32::from(it))),
                    );
                    longer.end();
                    let next = self.followers(&longer, &mut spellings)?.into_iter().rev();
                    open.extend(
                        next.map(|(byte, count)| ([&bytes[..], &[byte as u8]].concat(), count)),
                    );
                } else if !self.is_in_characters() || starts_character(bytes[0]) {
                    counts.push((spellings.token(&bytes)?, count));
                }
            }
        } else {
            counts = self.followers(&batch, &mut spellings)?;
        }
        if self.kind() == Kind::Words {
            counts.sort_unstable_by_key(|&(word, _)| spellings.word(word));
        }
        Ok(NextCounts { counts, spellings: (self.kind() != Kind::Tokens).then_some(spellings) })
    }

    /// The symbols after the one string of `context`, in order. Words are numbered in `words`.
    fn followers(&self, context: &Batch, words: &mut Vocabulary) -> Result<Vec<(u32, usize)>> {
        let mut all = Vec::new();
        self.for_each_part(context.longest() + 1, |part| -> Result {
            let mut counts = followers_in(part, &part.tree.encode(context));
            if self.kind() == Kind::Words {
                let spell = part.tree.catalog().speller();
                for (symbol, _) in &mut counts {
                    *symbol = words.token(spell(*symbol))?;
                }
            }
            if all.is_empty() {
                all = counts
            } else {
                all.extend(counts)
            }
            all.sort_unstable_by_key(|&(symbol, _)| symbol);
            all.dedup_by(|next, kept| {
                kept.1 = kept.1.saturating_add(if next.0 == kept.0 { next.1 } else { 0 });
                next.0 == kept.0
            });
            Ok(())
        })?;
        Ok(all)
    }

    /// The length of the longest suffix of `context` that occurs with a symbol after it: the most
    /// context for which [`next_counts`](Self::next_counts) has a result. `O(m log m)` at worst.
    ///
    /// # Example
    /// ```
    /// let index = mccreight::index::Index::from_documents(["mississippi", "missouri"])?;
    /// assert_eq!(index.longest_suffix("the kiss")?, 3);
    /// assert_eq!(index.longest_suffixes("kiss")?, [0, 1, 2, 3]);
    /// # Ok::<(), mccreight::index::IndexError>(())
    /// ```
    pub fn longest_suffix<'p>(&self, context: impl Into<Phrase<'p>>) -> Result<usize> {
        let (batch, mut best) = (Batch::of(&context.into(), self.reading())?, 0);
        self.widening(batch.longest(), |reach| {
            self.for_each_part(reach, |part| -> Result {
                let symbols = part.tree.encode(&batch);
                let found = Prober::new(part).longest(
                    &symbols,
                    Side::Left,
                    best + 1,
                    Scope::Followed,
                    None,
                );
                best = found.map_or(best, |(_, len)| len);
                Ok(())
            })?;
            Ok(best)
        })?;
        let suffix = &batch.symbols[batch.symbols.len() - best..];
        Ok(if self.measures_in_characters() {
            suffix.iter().filter(|&&it| starts_character(it as u8)).count()
        } else {
            best
        })
    }

    /// [`longest_suffix`](Self::longest_suffix) of the prefix that ends with each symbol of `text`.
    ///
    /// It takes one pass over `text` for each shard, by suffix links. A shard that has a stride, no
    /// links or removed documents is built again for the call, a little at a time.
    pub fn longest_suffixes<'p>(&self, text: impl Into<Phrase<'p>>) -> Result<Vec<usize>> {
        let batch = Batch::of(&text.into(), self.reading())?;
        // For each start, the longest string from there on that occurs with a symbol after it.
        let mut ahead = vec![0; batch.symbols.len()];
        let is_fit = |part: &Part<'_>| {
            part.tree.is_full()
                && part.tree.suffix.has_suffix_links()
                && !part.has_removed_documents()
        };
        self.widening(ahead.len(), |reach| {
            self.for_each_fit_part(reach, is_fit, |part| -> Result {
                let (tree, symbols, mut known) =
                    (&part.tree.suffix, part.tree.encode(&batch), HashMap::new());
                for (at, (best, locus)) in
                    ahead.iter_mut().zip(tree.matching_statistics(symbols)?).enumerate()
                {
                    self.monitor.poll(at)?;
                    if locus.depth > *best {
                        *best = locus.depth - usize::from(!is_followed(tree, locus, &mut known));
                    }
                }
                Ok(())
            })?;
            Ok(ahead.iter().copied().max().unwrap_or(0))
        })?;
        let mut start = 0;
        let lengths = (1..=ahead.len()).map(|end| {
            start = (start..end).find(|&start| start + ahead[start] >= end).unwrap_or(end);
            end - start
        });
        let lengths = Vec::from_iter(lengths);
        if self.measures_in_characters() {
            return Ok(per_character(&batch.symbols, &lengths));
        }
        Ok(lengths)
    }

    /// A context may have characters of several bytes even if the index has none.
    fn measures_in_characters(&self) -> bool {
        self.counts_characters && self.kind() == Kind::Bytes
    }

    /// Runs `search` with a reach that grows until the longest match, which it returns, is within
    /// it. No match has more than `len` symbols.
    fn widening(&self, len: usize, mut search: impl FnMut(usize) -> Result<usize>) -> Result {
        let is_uncut =
            self.only_tree()?.is_some_and(|tree| tree.is_full() && tree.suffix.has_suffix_links());
        let mut reach = if is_uncut { len } else { len.min(FIRST_REACH) };
        while search(reach + 1)? >= reach && reach < len {
            reach = len.min(4 * reach);
        }
        Ok(())
    }
}

fn followers_in(part: &Part<'_>, context: &[u32]) -> Vec<(u32, usize)> {
    let (tree, len) = (&part.tree.suffix, context.len());
    if part.is_plain() && part.tree.is_full() {
        return tree.locus(context).map_or_else(Vec::new, |locus| tree.next_counts(locus));
    }
    let mut counts = BTreeMap::new();
    let mut note = |symbol| *counts.entry(symbol).or_default() += 1;
    if len == 0 {
        let documents = (0..tree.document_count()).map(DocumentId::new);
        let kept = documents.filter(|&it| part.place(Occurrence::new(it, 0), 1).is_some());
        kept.flat_map(|document| tree.text(document, 0..usize::MAX)).for_each(note);
    } else {
        let places = sparse::locate(tree, context).filter(|&it| part.place(it, len + 1).is_some());
        places
            .filter_map(|it| tree.text(it.document, it.offset + len..usize::MAX).next())
            .for_each(&mut note);
    }
    counts.into_iter().collect()
}

/// Whether some occurrence of the string at `locus` has a symbol after it. `known` remembers the
/// nodes at which documents end, since very many can.
fn is_followed(
    tree: &SuffixTree<u32>,
    Locus { node, depth }: Locus,
    known: &mut HashMap<NodeId, bool>,
) -> bool {
    let own = tree.occurrence(node);
    let goes_on =
        || tree.children(node).take(tree.node_limit()).any(|child| tree.depth(child) > depth);
    Some(own.offset + depth) < tree.document_len(own.document)
        || !node.is_leaf() && *known.entry(node).or_insert_with(goes_on)
}

/// The `lengths` that end with a character of `bytes`, in whole characters.
fn per_character(bytes: &[u32], lengths: &[usize]) -> Vec<usize> {
    let starts = Vec::from_iter((0..bytes.len()).filter(|&at| starts_character(bytes[at] as u8)));
    let ends = starts.iter().copied().skip(1).chain([bytes.len()]).take(starts.len());
    let whole = |(at, end): (usize, usize)| {
        at + 1 - starts[..=at].partition_point(|&start| start < end - lengths[end - 1])
    };
    ends.enumerate().map(whole).collect()
}
