//! The commonest continuations of a prefix.

use alloc::{collections::BTreeMap, vec::Vec};
use core::cmp::Reverse;

use super::search::Search;
use crate::analysis;
use crate::index::error::Result;
use crate::index::phrase::Batch;
use crate::index::reading::Kind;
use crate::index::ruler::starts_character;
use crate::index::{Index, Phrase};
use crate::input::Format;

/// The default lengths of a continuation.
const WORDS_OR_TOKENS: usize = 1;
const RESIDUES_OR_BYTES: usize = 8;
const MAX_WORD_CHARS: usize = 32;

/// A result of [`Index::complete`]. Its text is folded as the index's is.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Completion {
    /// How many occurrences of the prefix go on in just this way.
    pub count: usize,
    /// The prefix and its continuation.
    pub text: Phrase<'static>,
    /// The continuation alone.
    pub continuation: Phrase<'static>,
}

/// Where a continuation ends.
#[derive(Clone, Copy)]
struct Extent {
    len: usize,
    ends_with_word: bool,
    counts_characters: bool,
}

fn ends_word(byte: u8) -> bool {
    byte.is_ascii() && !byte.is_ascii_alphanumeric()
}

impl Index {
    /// The `limit` commonest ways in which the text goes on after `prefix`, commonest first.
    ///
    /// A continuation has `len` symbols, or in text characters, unless its document ends first. By
    /// default, text is continued to the end of a word, words and tokens by one, and anything else
    /// by eight. `O(m + occ)`.
    pub fn complete<'p>(
        &self,
        prefix: impl Into<Phrase<'p>>,
        len: Option<usize>,
        limit: usize,
    ) -> Result<Vec<Completion>> {
        let mut batch = Batch::default();
        self.push_pattern(Search::new(), &prefix.into(), &mut batch)?;
        let is_text =
            self.kind() == Kind::Bytes && !matches!(self.format(), Format::Bytes | Format::Fasta);
        let default = match self.kind() {
            Kind::Bytes if is_text => MAX_WORD_CHARS,
            Kind::Bytes => RESIDUES_OR_BYTES,
            Kind::Words | Kind::Tokens => WORDS_OR_TOKENS,
        };
        let extent = Extent {
            len: len.unwrap_or(default),
            ends_with_word: is_text && len.is_none(),
            counts_characters: self.is_utf8(),
        };
        let prefix =
            self.kind().phrase(batch.symbols.iter().copied(), |word| batch.words.word(word));
        let complete = |(continuation, count): (Phrase<'static>, usize)| {
            let mut text = prefix.clone();
            text.extend(&continuation, if self.kind() == Kind::Words { b" " } else { b"" });
            Completion { count, text, continuation }
        };
        let Some(tree) = self.only_tree()?.filter(|tree| tree.is_full()) else {
            let mut all = Vec::from_iter(self.continuations(&batch, extent)?);
            all.sort_by_key(|&(_, count)| Reverse(count));
            return Ok(all.into_iter().take(limit).map(complete).collect());
        };
        if self.kind() != Kind::Bytes {
            let found = analysis::completions(&tree.suffix, tree.encode(&batch), extent.len)
                .commonest(limit);
            let spell = |symbols: Vec<u32>| {
                self.kind().phrase(symbols.into_iter(), tree.catalog().speller())
            };
            return Ok(found
                .into_iter()
                .map(|it| complete((spell(it.symbols), it.count)))
                .collect());
        }
        let mut found =
            analysis::completions(tree.suffix.as_type::<u8>(), prefix.to_text(), extent.len);
        if extent.ends_with_word {
            found = found.barriers(ends_word);
        }
        if extent.counts_characters {
            found = found.whole_characters();
        }
        Ok(found
            .commonest(limit)
            .into_iter()
            .map(|it| complete((it.symbols.into(), it.count)))
            .collect())
    }

    /// Reads on from each occurrence, which needs neither every suffix nor one tree.
    fn continuations(
        &self,
        prefix: &Batch,
        extent: Extent,
    ) -> Result<BTreeMap<Phrase<'static>, usize>> {
        let (mut counts, mut after, len) = (BTreeMap::new(), Batch::default(), prefix.longest());
        let most = extent.len.saturating_mul(if extent.counts_characters {
            char::MAX.len_utf8()
        } else {
            1
        });
        self.for_each_part(len, |part| {
            self.locate_in(part, Search::new(), prefix, 0..1, |_, _, places| -> Result {
                for place in places.filter_map(|local| part.global(local)) {
                    self.monitor.check()?;
                    after.symbols.clear();
                    self.read(
                        place.document,
                        place.offset + len..(place.offset + len).saturating_add(most),
                        &mut after,
                    )?;
                    let mut characters = 0;
                    let kept = after.symbols.iter().enumerate().take_while(|&(at, &symbol)| {
                        characters += usize::from(
                            !extent.counts_characters || starts_character(symbol as u8),
                        );
                        characters <= extent.len
                            && !(extent.ends_with_word && at > 0 && ends_word(symbol as u8))
                    });
                    if let kept @ [_, ..] = &after.symbols[..kept.count()] {
                        *counts
                            .entry(
                                self.kind().phrase(kept.iter().copied(), |it| after.words.word(it)),
                            )
                            .or_default() += 1;
                    }
                }
                Ok(())
            })
        })?;
        Ok(counts)
    }
}
