//! What a suffix tree is for: repeats, common passages, matches, completion and more.
//!
//! | question | function |
//! |---|---|
//! | What repeats? | [`repeats`] |
//! | What do documents share? | [`common`] |
//! | Which documents hold a pattern? | [`documents_containing`], [`documents_starting_with`], [`documents_ending_with`] |
//! | What does a query share with the text? | [`matches()`], [`reverse_complement`] |
//! | What usually follows a prefix? | [`completions`] |
//! | Where does a pattern nearly occur? | [`locate_with_mismatches`] |
//! | What occurs only once? | [`unique_substrings`] |
//! | How many different substrings are there? | [`distinct_substrings`] |
//! | In what order do the suffixes sort? | [`suffix_array`] |
//! | How does the text copy itself? | [`lz77()`] |
//!
//! No result crosses from one document into the next.
//!
//! On a damaged index an analysis may give wrong answers, but it ends.

mod best;
mod boundaries;
mod census;
mod completions;
#[cfg(test)]
mod damaged;
mod deep;
mod documents;
mod lz77;
mod matches;
mod mismatches;
mod repeats;
mod strand;
mod substrings;
mod suffix_array;
mod walk;

pub use completions::{Completion, Completions, completions};
pub use documents::{
    Documents, documents_at, documents_containing, documents_ending_with, documents_starting_with,
};
pub use lz77::{Phrase, Phrases, lz77};
pub use matches::{Match, Matches, Uniqueness, matches};
#[cfg(feature = "input")]
pub(crate) use matches::{keep_uncovered, keep_unique_in_query};
pub use mismatches::{NearOccurrence, NearOccurrences, locate_with_mismatches};
pub use repeats::{LongestFirst, Repeat, Repeats, RepeatsIter, common, repeats};
pub use strand::reverse_complement;
#[cfg(feature = "input")]
pub(crate) use strand::{complement, iupac_bases};
pub use substrings::{UniqueSubstring, UniqueSubstrings, distinct_substrings, unique_substrings};
pub use suffix_array::{SortedSuffix, SortedSuffixes, suffix_array};
