//! Turns maximal parameterized repeats of source code into a report of copies.

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::{boxed::Box, vec::Vec};
use core::{cmp::Reverse, iter::FusedIterator};

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::runs::Runs;
use super::{Language, Lexeme, LexemeKind, Lexer};
use crate::quasi::parameterized::Encoded;
use crate::quasi::{ArcStore, QuasiError, QuasiTrie, Token};
use crate::{DocumentId, NodeId};

/// Code that occurs in two places or more, up to a consistent renaming of its identifiers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct CodeClone {
    /// The number of tokens in each occurrence.
    pub len: usize,
    /// The places, by document and then by line. No two share a token.
    pub occurrences: Vec<Fragment>,
}

/// A stretch of one source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Fragment {
    /// The file.
    pub document: DocumentId,
    /// The line of the first token, counted from 1.
    pub first_line: usize,
    /// The line on which the last token ends.
    pub last_line: usize,
}

/// Finds copied code. Identifiers may be renamed; keywords, punctuation and literals must be equal;
/// comments and layout are ignored.
///
/// # Example
/// ```
/// use mccreight::quasi::source::{CloneFinder, Language};
///
/// let mut finder = CloneFinder::new();
/// finder.insert_document(Language::C, "int max(int a, int b) { return a > b ? a : b; }")?;
/// finder.insert_document(Language::C, "int top(int x, int y) {\n  return x > y ? x : y;\n}")?;
/// let clone = finder.find(10)?.next().unwrap();
/// assert_eq!((clone.len, clone.occurrences[1].last_line), (20, 3));
/// # Ok::<(), mccreight::quasi::QuasiError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct CloneFinder {
    text: Encoded,
    /// Numbers the keywords, punctuation and literals.
    spellings: HashMap<Box<[u8]>, u32, FxBuildHasher>,
    lines: Lines,
}

impl CloneFinder {
    /// A finder without files.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of tokens in all files. Constant time.
    pub fn len(&self) -> usize {
        self.text.token_count()
    }

    /// Whether no file holds a token. Constant time.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds a file and returns its id, in linear time. Only its tokens are kept.
    ///
    /// # Errors
    /// [`QuasiError::Tree`] for a file of 4 GiB or more, past 2^30 tokens in all, or if memory
    /// runs out. The files added before are kept.
    pub fn insert_document(
        &mut self,
        language: Language,
        source: impl AsRef<[u8]>,
    ) -> Result<DocumentId, QuasiError> {
        QuasiError::check_len(source.as_ref().len(), u32::MAX as usize - 1)?;
        let mut names: HashMap<&[u8], u32, FxBuildHasher> = HashMap::default();
        let (mut tokens, mut lines) = (Vec::new(), Vec::new());
        for lexeme in Lexer::new(language, source.as_ref()) {
            let next = names.len() as u32;
            tokens.push(match lexeme.kind {
                LexemeKind::Identifier => {
                    Token::Parameter(*names.entry(lexeme.text).or_insert(next))
                }
                _ => Token::Fixed(self.number(&lexeme)),
            });
            lines.push((lexeme.first_line as u32, lexeme.last_line as u32));
        }
        let document = self.text.push(&tokens)?;
        self.lines.push(&lines);
        Ok(document)
    }

    fn number(&mut self, lexeme: &Lexeme<'_>) -> u32 {
        let next = self.spellings.len() as u32;
        if lexeme.first_line == lexeme.last_line {
            return *self.spellings.entry_ref(lexeme.text).or_insert(next);
        }
        // The kind of line end is layout, even within a string.
        let mut spelling = Vec::with_capacity(lexeme.text.len());
        for (at, &byte) in lexeme.text.iter().enumerate() {
            if byte != b'\r' {
                spelling.push(byte);
            } else if lexeme.text.get(at + 1) != Some(&b'\n') {
                spelling.push(b'\n');
            }
        }
        *self.spellings.entry(spelling.into()).or_insert(next)
    }

    /// Indexes the files in expected linear time, and returns their clones of `min_len` tokens
    /// or more, lazily and longest first.
    ///
    /// These are the maximal repeats, except for code that merely repeats itself. A repeat whose
    /// occurrences overlap by half or more is left out, and one that overlaps less is shortened
    /// until it does not.
    ///
    /// # Errors
    /// [`QuasiError::Tree`] if memory runs out.
    pub fn find(self, min_len: usize) -> Result<Clones, QuasiError> {
        let Self { text, spellings, lines } = self;
        drop(spellings);
        let trie = text.into_trie(ArcStore::default())?;
        let by_len = |index: u32| {
            let node = NodeId::internal(index as usize);
            Some((trie.depth(node)? as u32, Reverse(index)))
        };
        let queue = trie.maximal_nodes(min_len).into_iter().filter_map(by_len).collect();
        Ok(Clones { trie, lines, runs: Runs::default(), min_len, queue })
    }
}

/// The lines of each token, by its string in the trie.
#[derive(Clone, Debug, Default)]
struct Lines {
    first: Vec<u32>,
    /// For the few tokens that end on a later line.
    last: BTreeMap<usize, u32>,
}

impl Lines {
    /// Appends a document and its end mark.
    fn push(&mut self, tokens: &[(u32, u32)]) {
        for &(first, last) in tokens {
            if last != first {
                self.last.insert(self.first.len(), last);
            }
            self.first.push(first);
        }
        self.first.push(0);
    }

    fn last(&self, token: usize) -> u32 {
        self.last.get(&token).copied().unwrap_or(self.first[token])
    }
}

/// The iterator of [`CloneFinder::find`]. Each clone costs the sorting of its occurrences.
#[derive(Clone, Debug)]
pub struct Clones {
    trie: QuasiTrie<Encoded>,
    lines: Lines,
    runs: Runs,
    min_len: usize,
    /// Lengths and nodes. A repeat that is shortened goes back in.
    queue: BinaryHeap<(u32, Reverse<u32>)>,
}

impl Clones {
    /// The sorted starts of the repeat at `node`, unless it only repeats itself.
    fn starts(&mut self, node: NodeId) -> Option<Vec<usize>> {
        let (len, strings) = (self.trie.depth(node)?, self.trie.strings(node));
        if self.runs.covers(strings.clone().next()?, len) {
            return None;
        }
        let mut starts: Vec<usize> = strings.collect();
        starts.sort_unstable();
        (!self.runs.record(&starts, len)).then_some(starts)
    }

    fn fragment(&self, start: usize, len: usize) -> Fragment {
        Fragment {
            document: self.trie.collection().occurrence(start).document,
            first_line: self.lines.first[start] as usize,
            last_line: self.lines.last(start + len - 1) as usize,
        }
    }
}

impl Iterator for Clones {
    type Item = CodeClone;

    fn next(&mut self) -> Option<CodeClone> {
        while let Some((len, Reverse(index))) = self.queue.pop() {
            let Some(starts) = self.starts(NodeId::internal(index as usize)) else { continue };
            let (len, gap) = (len as usize, starts.windows(2).map(|w| w[1] - w[0]).min()?);
            if gap < len {
                self.queue.extend((gap >= self.min_len).then_some((gap as u32, Reverse(index))));
                continue;
            }
            let occurrences = starts.iter().map(|&start| self.fragment(start, len)).collect();
            return Some(CodeClone { len, occurrences });
        }
        None
    }
}

impl FusedIterator for Clones {}
