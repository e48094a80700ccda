//! Baker's suffix tree for parameterized strings.

mod encoding;
mod iter;

use super::trie::Strings;
use super::{ArcStore, QuasiError, QuasiTrie, Work};
use crate::MemoryUsage;
use crate::budget::Budget;

pub(super) use encoding::Encoded;
pub use encoding::Token;
pub use iter::{Occurrences, Repeat, Repeats};

/// An index of tokens, searched up to a consistent renaming of their parameters.
///
/// Two strings match if their fixed tokens are equal and a one-to-one renaming turns the
/// parameters of one into those of the other. Occurrences may overlap and never cross documents.
/// The empty pattern occurs at every offset of a document, its end included.
///
/// # Example
/// ```
/// use mccreight::quasi::{ParameterizedTree, Token};
///
/// let tokens = |text: &str| -> Vec<Token> {
///     let token = |c: char| match c {
///         'a'..='z' => Token::Parameter(c.into()),
///         _ => Token::Fixed(c.into()),
///     };
///     text.chars().map(token).collect()
/// };
/// let tree = ParameterizedTree::new(tokens("x=x+y;p=q+r;b=b+a;"))?;
/// assert_eq!(tree.count(tokens("i=i+j")), 2);
/// assert_eq!(tree.count(tokens("i=j+k")), 1);
///
/// // `=x+y;p=` comes again as `=q+r;b=`.
/// let longest = tree.repeats(1).next().unwrap();
/// assert_eq!((longest.len, longest.occurrences.len()), (7, 2));
/// # Ok::<(), mccreight::quasi::QuasiError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ParameterizedTree {
    trie: QuasiTrie<Encoded>,
}

impl ParameterizedTree {
    /// Indexes one document, in expected linear time.
    ///
    /// # Errors
    /// [`QuasiError::Tree`] if tokens and documents together are more than 2^30, or if memory runs
    /// out.
    pub fn new(tokens: impl AsRef<[Token]>) -> Result<Self, QuasiError> {
        Self::from_documents([tokens])
    }

    /// Indexes any number of documents, holding only one at a time as tokens.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_documents(
        documents: impl IntoIterator<Item: AsRef<[Token]>>,
    ) -> Result<Self, QuasiError> {
        Self::with_store(documents, ArcStore::default())
    }

    /// Indexes any number of documents, with the arcs in `store`.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_store(
        documents: impl IntoIterator<Item: AsRef<[Token]>>,
        store: ArcStore,
    ) -> Result<Self, QuasiError> {
        let mut text = Encoded::default();
        for document in documents {
            text.push(document.as_ref())?;
        }
        Ok(Self { trie: text.into_trie(store, Budget::UNLIMITED)? })
    }

    /// The number of tokens in all documents. Constant time.
    pub fn len(&self) -> usize {
        self.trie.collection().token_count()
    }

    /// Whether no document holds a token. Constant time.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of documents. Constant time.
    pub fn document_count(&self) -> usize {
        self.trie.collection().document_count()
    }

    /// Whether `pattern` occurs, up to renaming. `O(m)`.
    pub fn contains(&self, pattern: impl AsRef<[Token]>) -> bool {
        self.count(pattern) > 0
    }

    /// How often `pattern` occurs, up to renaming. `O(m)`.
    pub fn count(&self, pattern: impl AsRef<[Token]>) -> usize {
        self.locate(pattern).len()
    }

    /// Every place where `pattern` occurs up to renaming, lazily and in no particular order.
    /// `O(m)`, then a binary search among the documents for each place.
    pub fn locate(&self, pattern: impl AsRef<[Token]>) -> Occurrences<'_> {
        let ranks = self.trie.search(self.trie.collection().encode(pattern.as_ref()));
        self.occurrences(self.trie.strings_in(ranks))
    }

    /// The maximal repeats of `min_len` tokens or more, longest first. Linear time, plus sorting
    /// the repeats.
    pub fn repeats(&self, min_len: usize) -> Repeats<'_> {
        Repeats { tree: self, nodes: self.trie.maximal_nodes(min_len).into_iter() }
    }

    /// The nodes and steps that the build took.
    pub fn work(&self) -> Work {
        self.trie.work()
    }

    /// The bytes that the tree holds, its encoded text included.
    pub fn memory_usage(&self) -> MemoryUsage {
        MemoryUsage::new(self.trie.memory_usage().parts().chain(self.trie.collection().parts()))
    }

    fn occurrences<'a>(&'a self, strings: Strings<'a>) -> Occurrences<'a> {
        Occurrences { text: self.trie.collection(), strings }
    }
}
