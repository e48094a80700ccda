//! The traits of every type, the automatic ones too. Compiling is the test.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::iter::FusedIterator;
use std::panic::{RefUnwindSafe, UnwindSafe};

use mccreight::quasi::source;
use mccreight::{Algorithm, Builder, DocumentId, Error, MemoryUsage, NodeId, Occurrence};
use mccreight::{OnlineTree, SuffixTree, Text};
use mccreight::{analysis, automaton, edit, file, input, iter, navigate, quasi};

type Tree = SuffixTree;
type Patterns = std::vec::IntoIter<Vec<u8>>;
type Collection = crate::library::Suffixes;

/// Each of the types has the bounds before it.
macro_rules! implement {
    ($([$($bounds:tt)*] $($type:ty),*;)*) => {
        $(const _: () = {
            const fn bounded<T: $($bounds)*>() {}
            $(bounded::<$type>();)*
        };)*
    };
}

implement! {
    [Debug + Unpin + Send + Sync + UnwindSafe + RefUnwindSafe]
        Algorithm, DocumentId, Error, MemoryUsage, NodeId, Occurrence, SuffixTree, SuffixTree<u16>,
        SuffixTree<u32>, Text, analysis::Completion<u8>, analysis::Documents<'static, Tree>,
        analysis::Phrase, analysis::Phrases<'static, u8>, analysis::Match, analysis::Uniqueness,
        analysis::NearOccurrence, analysis::NearOccurrences<'static, Tree>, analysis::Repeat,
        analysis::UniqueSubstring, analysis::UniqueSubstrings<'static, Tree>,
        analysis::SortedSuffix, analysis::SortedSuffixes<'static, Tree>, automaton::MinimalTree,
        automaton::AcceptingStates<'static, u8>, automaton::StateId, automaton::SuffixAutomaton,
        edit::Children<'static, u8>, edit::EditError, edit::Occurrences<'static, u8>,
        edit::Symbols<'static, u8>, edit::EditableTree, file::BorrowedTree<'static>, input::Corpus,
        input::Size, input::Warning, input::AnyIndex, input::Index, input::Encoding, input::Format,
        input::Options, input::UnknownName, input::Record, iter::Children<'static>,
        iter::CountMany<'static, u8, Patterns>, iter::LocateMany<'static, u8, Patterns>,
        iter::HeadLengths<'static>, iter::MatchingStatistics<'static>, iter::Occurrences<'static>,
        iter::OnlineOccurrences<'static>, iter::Symbols<'static, u8>,
        navigate::Cursor<'static, Tree>, navigate::Locus, navigate::Traverse<'static, Tree>,
        navigate::Visit, quasi::QuasiError, quasi::Grid, quasi::GridTree, quasi::Position,
        quasi::Positions, quasi::Occurrences<'static>, quasi::ParameterizedTree,
        quasi::Repeat<'static>, quasi::Repeats<'static>, quasi::Token, quasi::PerfectMap<u8>,
        quasi::ArcStore, quasi::Children<'static, Collection>, quasi::QuasiTrie<Collection>,
        quasi::Strings<'static>, quasi::Work, source::CloneFinder, source::Clones,
        source::CodeClone, source::Fragment, source::Language;
    [Debug + Unpin + Send + Sync]
        Builder, OnlineTree, analysis::Completions<'static, Tree>,
        analysis::LongestFirst<'static, Tree>, analysis::Repeats<'static, Tree>,
        analysis::RepeatsIter<'static, Tree>, file::FileError, input::InputError;
    [Debug + Unpin] input::Records<'static>, input::Decoded<'static>;
    [Debug + Unpin + Send] analysis::Matches<'static, Tree>;
}

implement! {
    [Clone]
        automaton::MinimalTree, input::AnyIndex, input::Index, navigate::Cursor<'static, Tree>,
        quasi::GridTree, quasi::ParameterizedTree, quasi::Repeat<'static>,
        quasi::QuasiTrie<Collection>;
    [Clone + Default]
        Builder, OnlineTree, SuffixTree, SuffixTree<u16>, SuffixTree<u32>, Text,
        automaton::SuffixAutomaton, edit::EditableTree, quasi::PerfectMap<u8>, source::CloneFinder;
    [Clone + Default + Eq + Hash] input::Record;
    [Clone + Eq] MemoryUsage;
    [Clone + Eq + Display] input::Warning;
    [Clone + Eq + Hash] analysis::Completion<u8>, quasi::Grid, source::CodeClone;
    [Clone + Eq + StdError] Error, edit::EditError, input::UnknownName, quasi::QuasiError;
    [Clone + FusedIterator]
        analysis::Phrases<'static, u8>, automaton::AcceptingStates<'static, u8>,
        edit::Children<'static, u8>, edit::Occurrences<'static, u8>, edit::Symbols<'static, u8>,
        iter::Children<'static>, iter::Occurrences<'static>, iter::OnlineOccurrences<'static>,
        navigate::Traverse<'static, Tree>, quasi::Children<'static, Collection>, source::Clones;
    [Clone + FusedIterator + ExactSizeIterator]
        iter::HeadLengths<'static>, iter::MatchingStatistics<'static>, quasi::Positions,
        quasi::Occurrences<'static>, quasi::Repeats<'static>, quasi::Strings<'static>;
    [Clone + FusedIterator + ExactSizeIterator + DoubleEndedIterator] iter::Symbols<'static, u8>;
    [Copy + Default + Eq] input::Size, input::Options;
    [Copy + Default + Eq + Hash] Algorithm, quasi::ArcStore, quasi::Work;
    [Copy + Default + Ord + Hash + Display] DocumentId;
    [Copy + Eq + Hash]
        analysis::Phrase, analysis::Uniqueness, analysis::SortedSuffix, navigate::Locus,
        navigate::Visit, source::Language;
    [Copy + Eq + Hash + Display] input::Encoding, input::Format;
    [Copy + Ord + Hash]
        NodeId, Occurrence, analysis::Match, analysis::NearOccurrence, analysis::Repeat,
        analysis::UniqueSubstring, automaton::StateId, quasi::Position, quasi::Token,
        source::Fragment;
    [FusedIterator]
        analysis::Completions<'static, Tree>, analysis::Documents<'static, Tree>,
        analysis::Matches<'static, Tree>, analysis::NearOccurrences<'static, Tree>,
        analysis::LongestFirst<'static, Tree>, analysis::RepeatsIter<'static, Tree>,
        analysis::UniqueSubstrings<'static, Tree>, analysis::SortedSuffixes<'static, Tree>,
        input::Records<'static>, iter::CountMany<'static, u8, Patterns>,
        iter::LocateMany<'static, u8, Patterns>;
    [StdError] file::FileError, input::InputError;
}

implement! {
    [mccreight::Symbol] u8, u16, u32;
    [From<Error>] file::FileError, input::InputError, quasi::QuasiError;
    [From<io::Error>] file::FileError;
    [io::BufRead] input::Decoded<'static>;
    [Extend<(u64, u8)> + FromIterator<(u64, u8)>] quasi::PerfectMap<u8>;
    [Iterator<Item = NodeId>] quasi::Children<'static, Collection>;
    [Iterator<Item = usize>] quasi::Strings<'static>;
    [Iterator<Item = quasi::Repeat<'static>>] quasi::Repeats<'static>;
    [Iterator<Item = automaton::StateId>] automaton::AcceptingStates<'static, u8>;
    [Iterator<Item = analysis::Repeat>] analysis::RepeatsIter<'static, Tree>;
    [Iterator<Item = analysis::Completion<u8>>] analysis::Completions<'static, Tree>;
    [Iterator<Item = analysis::UniqueSubstring>] analysis::UniqueSubstrings<'static, Tree>;
}
