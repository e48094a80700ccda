//! Turns maximal parameterized repeats of source code into a report of copies.

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::vec::Vec;
use core::{cmp::Reverse, iter::FusedIterator};

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::boilerplate::Code;
use super::runs::Runs;
use super::spellings::Spellings;
use super::{Language, Lexeme, LexemeKind};
use crate::budget::Budget;
use crate::quasi::parameterized::Encoded;
use crate::quasi::{ArcStore, QuasiError, QuasiTrie, Token};
use crate::{DocumentId, NodeId};

/// No tree takes less, so files can be refused before all of them are read.
const MIN_TREE_BYTES_PER_TOKEN: usize = 10;
/// The tokens between two looks at the budget.
const TOKENS_PER_CHECK: usize = 1 << 12;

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
/// comments, layout, imports and docstrings are ignored.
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
    spellings: Spellings,
    lines: Lines,
    unclosed_lines: BTreeMap<DocumentId, usize>,
    max_memory: Option<u64>,
}

impl CloneFinder {
    /// A finder without files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the most bytes that the tokens and their tree may take. Past that, adding a file or
    /// finding the clones stops with [`Error::OverBudget`](crate::Error::OverBudget).
    #[must_use]
    pub fn max_memory(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { max_memory: bytes.into(), ..self }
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
        let (source, earlier) = (source.as_ref(), self.lines.first.len());
        QuasiError::check_len(source.len(), u32::MAX as usize - 1)?;
        let mut code = Code::new(language, source);
        let document = self.push(&mut code, source.len());
        let document = document.inspect_err(|_| self.lines.truncate(earlier))?;
        self.unclosed_lines.extend(code.unclosed_line().map(|line| (document, line)));
        Ok(document)
    }

    fn push(&mut self, code: &mut Code<'_>, source_len: usize) -> Result<DocumentId, QuasiError> {
        let mut names: HashMap<&[u8], u32, FxBuildHasher> = HashMap::default();
        let mut tokens = Vec::new();
        for lexeme in code {
            if tokens.len() % TOKENS_PER_CHECK == 0 {
                let held = source_len + size_of_val(&tokens[..]) + 2 * names.allocation_size();
                let tree = self.lines.first.len().saturating_mul(MIN_TREE_BYTES_PER_TOKEN);
                self.budget()?.check(held.max(tree) as u64)?;
            }
            let next = names.len() as u32;
            tokens.push(match lexeme.kind {
                LexemeKind::Identifier => {
                    Token::Parameter(*names.entry(lexeme.text).or_insert(next))
                }
                _ => Token::Fixed(self.spellings.number(&lexeme)),
            });
            self.lines.push(&lexeme);
        }
        // For the end mark.
        self.lines.first.push(0);
        self.text.push(&tokens)
    }

    /// What the files so far leave.
    pub(super) fn budget(&self) -> Result<Budget<'static>, crate::Error> {
        let held = self.text.bytes() + self.spellings.bytes(TOKENS_PER_CHECK) + self.lines.bytes();
        Budget::new(self.max_memory, None).less(held)
    }

    /// The line of the first string or comment that `document` never closes. What follows it may
    /// have been taken for its text, and so be missing from the clones.
    pub fn unclosed_line(&self, document: DocumentId) -> Option<usize> {
        self.unclosed_lines.get(&document).copied()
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
        let Self { text, spellings, lines, max_memory, .. } = self;
        // The allocator keeps the small pieces that the spellings were in.
        let budget = Budget::new(max_memory, None).less(lines.bytes() + spellings.key_bytes)?;
        drop(spellings);
        let trie = text.into_trie(ArcStore::default(), budget)?;
        let nodes = trie.maximal_nodes(min_len);
        let held = trie.memory_usage().total() + trie.collection().bytes();
        // Each node is in that list, and with its length in the queue.
        budget.less(held)?.check(3 * size_of_val(&nodes[..]) as u64)?;
        let by_len = |index: u32| {
            let node = NodeId::internal(index as usize);
            Some((trie.depth(node)? as u32, Reverse(index)))
        };
        let queue = nodes.into_iter().filter_map(by_len).collect();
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
    fn push(&mut self, token: &Lexeme<'_>) {
        if token.last_line != token.first_line {
            self.last.insert(self.first.len(), token.last_line as u32);
        }
        self.first.push(token.first_line as u32);
    }

    fn truncate(&mut self, len: usize) {
        self.first.truncate(len);
        self.last.split_off(&len);
    }

    fn bytes(&self) -> usize {
        // The nodes of a B-tree that is filled in order are half empty.
        size_of_val(&self.first[..]) + 2 * self.last.len() * size_of::<(usize, u32)>()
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
