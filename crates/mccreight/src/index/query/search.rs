//! What to look for, and how one part is searched for it.

use alloc::vec::Vec;
use core::{fmt, ops::Range};

use super::parts::Part;
use crate::analysis::{iupac_bases, reverse_complement};
use crate::index::error::{IndexError, Result};
use crate::index::phrase::Batch;
use crate::index::reading::Kind;
use crate::index::{Index, Phrase};
use crate::{DocumentId, Navigate, Occurrence, sparse};

/// The exact patterns that are searched for between two chances to cancel.
const PATTERNS_AT_ONCE: usize = 1024;

/// How patterns match. By default, symbol for symbol.
///
/// # Example
/// ```
/// use mccreight::index::{Index, Search};
///
/// let index = Index::from_documents(["TTGACCGATTACA"])?;
/// let search = Search::new().both_strands(true).iupac(true);
/// assert_eq!(index.count_with(search, ["TGTARTC", "GGTC"])?, [1, 1]);
/// # Ok::<(), mccreight::index::IndexError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
#[must_use]
pub struct Search {
    pub(super) mismatches: usize,
    pub(super) both_strands: bool,
    pub(super) iupac: bool,
    pub(super) limit: Option<usize>,
    pub(super) explain: bool,
}

impl Search {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets up to this many symbols differ.
    pub fn mismatches(self, mismatches: usize) -> Self {
        Self { mismatches, ..self }
    }

    /// Also matches the reverse complement. A palindrome is then found once on each strand.
    pub fn both_strands(self, both_strands: bool) -> Self {
        Self { both_strands, ..self }
    }

    /// Lets an ambiguity code in a pattern match each of its bases, and U match T.
    pub fn iupac(self, iupac: bool) -> Self {
        Self { iupac, ..self }
    }

    /// Finds only the first `limit` hits of each pattern. Counts are not limited.
    pub fn limit(self, limit: impl Into<Option<usize>>) -> Self {
        Self { limit: limit.into(), ..self }
    }

    /// Looks for the first hundred patterns in other spellings too, and gives the index's
    /// [`Monitor`](crate::index::Monitor) a hint if that explains why one was missed.
    pub fn explain(self, explain: bool) -> Self {
        Self { explain, ..self }
    }

    pub(super) fn is_exact(self) -> bool {
        self.mismatches == 0 && !self.iupac
    }

    /// The strings of a batch that one pattern takes.
    pub(super) fn strands(self) -> usize {
        1 + usize::from(self.both_strands)
    }

    /// Whether the symbol `wanted` of a pattern takes the symbol `found` of a text.
    fn accepts(self, wanted: u32, found: u32) -> bool {
        wanted == found || self.iupac && bases(wanted).contains(&found)
    }

    /// Counting again costs less than carrying the counts through a sort.
    pub(super) fn mismatches_at(
        self,
        part: &Part<'_>,
        local: Occurrence,
        pattern: &[u32],
    ) -> usize {
        if self.mismatches == 0 {
            return 0;
        }
        let text = part.tree.suffix.text(local.document, local.offset..usize::MAX);
        text.zip(pattern).filter(|&(found, &wanted)| !self.accepts(wanted, found)).count()
    }
}

/// The symbols that the code `symbol` stands for.
fn bases(symbol: u32) -> Vec<u32> {
    let code = symbol as u8;
    let in_case =
        |&base: &u8| if code.is_ascii_lowercase() { base.to_ascii_lowercase() } else { base };
    iupac_bases(code.to_ascii_uppercase()).iter().map(in_case).map(u32::from).collect()
}

/// One of the two strands of DNA.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub enum Strand {
    /// The strand that was indexed, shown as `+`.
    #[default]
    #[serde(rename = "+")]
    Forward,
    /// Its reverse complement, shown as `-`.
    #[serde(rename = "-")]
    Reverse,
}

impl fmt::Display for Strand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Forward { "+" } else { "-" })
    }
}

/// A place where a pattern matches. The hits of a pattern come by document, offset and strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[non_exhaustive]
pub struct Hit {
    /// The document.
    pub document: DocumentId,
    /// The leftmost symbol, on the forward strand.
    pub offset: usize,
    /// The strand that the pattern was read on.
    pub strand: Strand,
    /// The symbols that it takes in the document.
    pub length: usize,
    /// How many of them differ from the pattern.
    pub mismatches: usize,
}

impl Index {
    /// Adds the strands of `pattern` to `batch`.
    pub(super) fn push_pattern(
        &self,
        search: Search,
        pattern: &Phrase<'_>,
        batch: &mut Batch,
    ) -> Result {
        if (search.both_strands || search.iupac) && self.kind() != Kind::Bytes {
            return Err(IndexError::refused(
                "strands and ambiguity codes are for DNA, not words or tokens",
            ));
        }
        batch.push(pattern, self.reading())?;
        let span = batch.span(batch.len() - 1);
        if span.is_empty() {
            return Err(IndexError::refused(
                "the pattern is empty: it has no symbol that the index keeps",
            ));
        }
        if search.both_strands {
            let forward = Vec::from_iter(batch.symbols[span].iter().map(|&base| base as u8));
            let is_rna = !forward.contains(&b'T') && (forward.contains(&b'U') || self.is_rna()?);
            batch.symbols.extend(other_strand(&forward, is_rna).map(u32::from));
            batch.end();
        }
        Ok(())
    }

    fn is_rna(&self) -> Result<bool> {
        let mut has_u = false;
        for number in 0..self.shard_count() {
            let tree = self.glance(number, 0)?;
            let has = |base: u8| tree.suffix.tables.text.alphabet.code(base.into()).is_some();
            if has(b'T') {
                return Ok(false);
            }
            has_u |= has(b'U');
        }
        Ok(has_u)
    }

    /// Gives `take` the number of each of the `strings` of `batch` in turn, its symbols, and the places in
    /// the tree where it matches and that are the part's own, in no order.
    pub(super) fn locate_in<E: From<IndexError>>(
        &self,
        part: &Part<'_>,
        search: Search,
        batch: &Batch,
        strings: Range<usize>,
        mut take: impl FnMut(usize, &[u32], &mut dyn Iterator<Item = Occurrence>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (tree, symbols) = (&part.tree.suffix, part.tree.encode(batch));
        let mut take = |string: usize, places: &mut dyn Iterator<Item = Occurrence>| {
            let pattern = &symbols[batch.span(string)];
            if part.is_plain() {
                return take(string, pattern, places);
            }
            take(string, pattern, &mut places.filter(|&it| part.place(it, pattern.len()).is_some()))
        };
        let at_once = if search.is_exact() { PATTERNS_AT_ONCE } else { 1 };
        for first in strings.clone().step_by(at_once) {
            self.monitor.check()?;
            let group = first..strings.end.min(first + at_once);
            let patterns = Vec::from_iter(group.map(|string| &symbols[batch.span(string)]));
            if search.iupac {
                let sets = patterns[0].iter().map(|&symbol| bases(symbol));
                let hits = sparse::locate_near_sets(tree, sets, search.mismatches);
                take(first, &mut hits.map(|hit| hit.occurrence))?;
            } else if search.mismatches > 0 {
                let hits = sparse::locate_near(tree, patterns[0], search.mismatches);
                take(first, &mut hits.map(|hit| hit.occurrence))?;
            } else {
                let mut outcome = Ok(());
                sparse::locate_many(tree, &patterns, |at, places| {
                    if outcome.is_ok() {
                        outcome = take(first + at, places);
                    }
                });
                outcome?;
            }
        }
        Ok(())
    }

    /// Adds the number of occurrences in `part` of each string of `batch` to its pattern's count.
    pub(super) fn count_in(
        &self,
        part: &Part<'_>,
        search: Search,
        batch: &Batch,
        counts: &mut [usize],
    ) -> Result {
        let mut add = |string: usize, count: usize| {
            let sum = &mut counts[string / search.strands()];
            *sum = sum.saturating_add(count);
        };
        if !(search.is_exact() && part.is_plain()) {
            return self.locate_in(part, search, batch, 0..batch.len(), |string, _, places| {
                add(string, places.count());
                Ok(())
            });
        }
        let (tree, symbols) = (&part.tree.suffix, part.tree.encode(batch));
        if batch.len() == 1 {
            add(0, sparse::count(tree, &symbols));
            return Ok(());
        }
        for first in (0..batch.len()).step_by(PATTERNS_AT_ONCE) {
            self.monitor.check()?;
            let group = first..batch.len().min(first + PATTERNS_AT_ONCE);
            let patterns = Vec::from_iter(group.clone().map(|string| &symbols[batch.span(string)]));
            group
                .zip(sparse::count_many(tree, &patterns))
                .for_each(|(string, count)| add(string, count));
        }
        Ok(())
    }
}

/// Unlike [`reverse_complement`], this knows RNA, and keeps what is no base.
pub(super) fn other_strand(bases: &[u8], is_rna: bool) -> impl Iterator<Item = u8> {
    bases.iter().rev().zip(reverse_complement(bases)).map(move |pair| match pair {
        (b'U', _) => b'A',
        (b'u', _) => b'a',
        (_, b'T') if is_rna => b'U',
        (&other, b'N' | b'n') => other,
        (_, complement) => complement,
    })
}
