//! Every function, constant, field and variant, with its type. Compiling is the test.

#![allow(dead_code, clippy::type_complexity)]

use std::borrow::Cow;
use std::fs::File;
use std::io;
use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};

use mccreight::analysis::{self, Completion, Completions, Documents, Matches, Repeats, Uniqueness};
use mccreight::automaton::{AcceptingStates, MinimalTree, StateId, SuffixAutomaton};
use mccreight::edit::{self, EditError, EditableTree};
use mccreight::file::{self, BorrowedTree, FileError};
use mccreight::input::{self, AnyIndex, Corpus, Encoding, Format, Index, InputError, Options};
use mccreight::input::{Decoded, Record, Records, Size, Warning};
use mccreight::navigate::{Complete, Cursor, Locus, Navigate, Traverse, Visit};
use mccreight::quasi::source::{CloneFinder, Clones, CodeClone, Fragment, Language};
use mccreight::quasi::{self, ArcStore, Grid, GridTree, ParameterizedTree, PerfectMap, Position};
use mccreight::quasi::{QuasiError, QuasiSuffixes, QuasiTrie, Token, Work};
use mccreight::{Algorithm, Builder, DocumentId, Error, MemoryUsage, NodeId, Occurrence};
use mccreight::{OnlineTree, SuffixTree, Symbol, Text, iter};

/// Each expression has the type after its arrow.
macro_rules! typed {
    ($($value:expr => $type:ty;)*) => { $(let _: $type = $value;)* };
}

fn constants() {
    const LIMITS: [usize; 3] = [mccreight::MAX_STEPS, quasi::MAX_STRINGS, file::HEADER_LEN];
    const PLACE: Occurrence = Occurrence::new(DocumentId::new(DocumentId::new(1).index()), 2);
    const OTHERS: (bool, StateId, Position, Options) =
        (NodeId::ROOT.is_leaf(), StateId::START, Position::new(1, 2), Options::new());
}

fn navigation<'a, T: Navigate>(tree: &'a T, node: NodeId, locus: Locus, pattern: &[T::Symbol]) {
    fn walk<I: std::iter::FusedIterator + Clone>(mut items: I) -> Option<I::Item> {
        items.next()
    }
    let (document, mut cursor) = (DocumentId::new(0), tree.cursor());
    typed! {
        (tree.len(), tree.is_empty(), tree.document_count()) => (usize, bool, usize);
        tree.document_len(document) => Option<usize>;
        [tree.text(document, 0..1), tree.path(node, 0..1)] => [T::Symbols<'a>; 2];
        walk(tree.label(node, node)) => Option<T::Symbol>;
        tree.child(node, pattern[0]) => Option<NodeId>;
        tree.children(node) => T::Children<'a>;
        walk(tree.children(node)) => Option<NodeId>;
        [tree.depth(node), tree.arc_len(node, node), tree.count_at(locus)] => [usize; 3];
        tree.suffix_link(node) => Result<Option<NodeId>, Error>;
        tree.occurrence(node) => Occurrence;
        tree.locate_at(Some(locus)) => T::Occurrences<'a>;
        walk(tree.locate(pattern)) => Option<Occurrence>;
        tree.traverse(node) => Traverse<'a, T>;
        tree.traverse(node).skip_children() => ();
        [tree.longest_prefix(pattern), cursor.locus()] => [Locus; 2];
        tree.locus(pattern) => Option<Locus>;
        (tree.contains(pattern), tree.count(pattern)) => (bool, usize);
        tree.first_occurrence(pattern) => Option<Occurrence>;
        tree.cursor() => Cursor<'a, T>;
        (cursor.extend(pattern[0]), cursor.drop_first()) => (bool, Result<bool, Error>);
        (locus.node, locus.depth) => (NodeId, usize);
        analysis::documents_at(tree, Some(locus)) => Documents<'a, T>;
        analysis::documents_containing(tree, pattern) => Documents<'a, T>;
        analysis::documents_starting_with(tree, pattern) => Documents<'a, T>;
        analysis::locate_with_mismatches(tree, pattern, 1) => analysis::NearOccurrences<'a, T>;
    }
}

fn analyses<'a, T: Complete>(tree: &'a T, query: &'a [T::Symbol], repeat: analysis::Repeat) {
    fn shared<T: Sync + Navigate>(_: &T) {}
    let never = |_: T::Symbol| false;
    let matches = analysis::matches(tree, query, 1, Uniqueness::Any);
    typed! {
        shared(tree) => ();
        analysis::completions(tree, query, 1).barriers(never) => Completions<'a, T>;
        analysis::completions(tree, query, 1).commonest(1) => Vec<Completion<T::Symbol>>;
        analysis::documents_ending_with(tree, query) => Documents<'a, T>;
        matches.map(|matches| matches.barriers(never)) => Result<Matches<'a, T>, Error>;
        analysis::repeats(tree).min_len(1).min_count(2).supermaximal() => Repeats<'a, T>;
        analysis::common(tree, 2).barriers(never).longest() => Vec<analysis::Repeat>;
        analysis::repeats(tree).longest_first(1) => analysis::LongestFirst<'a, T>;
        analysis::repeats(tree).into_iter() => analysis::RepeatsIter<'a, T>;
        repeat.symbols(tree) => T::Symbols<'a>;
        analysis::distinct_substrings(tree) => u128;
        analysis::unique_substrings(tree) => analysis::UniqueSubstrings<'a, T>;
        analysis::unique_substrings(tree).shortest() => Vec<analysis::UniqueSubstring>;
        analysis::suffix_array(tree) => analysis::SortedSuffixes<'a, T>;
    }
}

fn analyses_of_bytes<'a, T: Complete<Symbol = u8>>(tree: &'a T) {
    typed! {
        analysis::completions(tree, "a", 1).whole_characters() => Completions<'a, T>;
        analysis::repeats(tree).whole_characters() => Repeats<'a, T>;
        analysis::reverse_complement("ACGT") => Vec<u8>;
    }
}

fn packed<'a, S: Symbol>(tree: &'a SuffixTree<S>, mut own: SuffixTree<S>, text: &'a [S]) {
    type One<'a, S> = std::array::IntoIter<&'a [S], 1>;
    let (node, usage) = (NodeId::ROOT, tree.memory_usage());
    analyses(tree, text, analysis::repeats(tree).longest()[0]);
    typed! {
        [SuffixTree::new(text), SuffixTree::from_documents([text])] => [Result<SuffixTree<S>, Error>; 2];
        [tree.step_count(), tree.number(node), tree.internal_node_count()] => [usize; 3];
        [tree.alphabet_len(), usage.total(), usage.parts().len()] => [usize; 3];
        usage.parts().next() => Option<(&'static str, usize)>;
        tree.leaf(tree.occurrence(node)) => Option<NodeId>;
        [tree.has_suffix_links(), tree.has_leaf_counts(), tree.has_ancestors()] => [bool; 3];
        tree.head_lengths() => iter::HeadLengths<'a>;
        tree.children(node) => iter::Children<'a>;
        tree.path(node, 0..0) => iter::Symbols<'a, S>;
        tree.locate(text) => iter::Occurrences<'a>;
        tree.count_many([text]) => iter::CountMany<'a, S, One<'a, S>>;
        tree.locate_many([text]) => iter::LocateMany<'a, S, One<'a, S>>;
        tree.matching_statistics(text) => Result<iter::MatchingStatistics<'a>, Error>;
        tree.parent(node) => Result<Option<NodeId>, Error>;
        tree.lowest_common_ancestor(node, node) => Result<NodeId, Error>;
        tree.attachment("name") => Option<&'a [u8]>;
        own.attach("name", Vec::<u8>::new()) => ();
        [own.add_leaf_counts(), own.add_ancestors()] => [Result<(), Error>; 2];
        own.into_online() => Result<OnlineTree<S>, Error>;
        analysis::lz77(tree) => analysis::Phrases<'a, S>;
    }
}

fn building<S: Symbol>(builder: Builder, mut text: Text<S>, symbols: &[S]) {
    let mut online: OnlineTree<S> = builder.online();
    typed! {
        Builder::new().algorithm(Algorithm::Plain).threads(2_usize).max_memory(1_u64) => Builder;
        Builder::new().suffix_links(true).leaf_counts(true).ancestors(true) => Builder;
        Builder::new().on_progress(|_: usize, _: usize| ()) => Builder;
        Builder::estimate => fn(&Builder, usize, usize, usize) -> u64;
        builder.build(Text::new()) => Result<SuffixTree<S>, Error>;
        builder.append(SuffixTree::default(), &text) => Result<SuffixTree<S>, Error>;
        [text.push(symbols), text.end_document()] => [Result<(), Error>; 2];
        [text.len(), text.document_count(), text.alphabet_len()] => [usize; 3];
        text.is_empty() => bool;
        OnlineTree::new() => OnlineTree<S>;
        [online.push(symbols), online.end_document()] => [Result<(), Error>; 2];
        online.memory_usage() => MemoryUsage;
        online.locate(symbols) => iter::OnlineOccurrences<'_>;
        online.children(NodeId::ROOT) => iter::Children<'_>;
        online.path(NodeId::ROOT, 0..0) => iter::Symbols<'_, S>;
        online.finish() => Result<SuffixTree<S>, Error>;
    }
}

fn index_files<S: Symbol>(tree: &SuffixTree<S>, bytes: &[u8], borrowed: BorrowedTree<'_, S>) {
    typed! {
        SuffixTree::map => unsafe fn(&File) -> Result<SuffixTree<S>, FileError>;
        SuffixTree::from_bytes(bytes) => Result<BorrowedTree<'_, S>, FileError>;
        SuffixTree::read_from(bytes) => Result<SuffixTree<S>, FileError>;
        &borrowed => &SuffixTree<S>;
        [tree.write_to(io::sink()), tree.save("path")] => [Result<(), FileError>; 2];
        [tree.verify_checksums(), tree.verify()] => [Result<(), FileError>; 2];
        file::is_index(bytes) => bool;
        file::symbol_width(bytes) => Result<usize, FileError>;
    }
}

fn editing<S: Symbol>(mut tree: EditableTree<S>, packed: &SuffixTree<S>, text: &[S]) {
    type Made<S> = Result<EditableTree<S>, EditError>;
    let document = DocumentId::default();
    analyses(&tree, text, analysis::repeats(&tree).longest()[0]);
    typed! {
        [EditableTree::new(text), EditableTree::from_documents([text])] => [Made<S>; 2];
        EditableTree::from_packed(packed) => Made<S>;
        tree.replace(0_usize..1, text) => Result<(), EditError>;
        tree.replace_in(document, 0_usize..1, text) => Result<(), EditError>;
        tree.insert_document(text) => Result<DocumentId, EditError>;
        tree.remove_document(document) => Result<(), EditError>;
        tree.document_ids() => Vec<DocumentId>;
        (tree.shrink_to_fit(), tree.work(), tree.memory_usage()) => ((), u64, MemoryUsage);
        tree.to_packed() => Result<SuffixTree<S>, Error>;
        tree.to_text() => Result<Text<S>, Error>;
        tree.children(NodeId::ROOT) => edit::Children<'_, S>;
        tree.text(document, 0..1) => edit::Symbols<'_, S>;
        tree.locate(text) => edit::Occurrences<'_, S>;
    }
}

fn automata<S: Symbol>(mut suffix: SuffixAutomaton<S>, minimal: MinimalTree<S>, text: &[S]) {
    let start = StateId::START;
    typed! {
        SuffixAutomaton::new(text) => Result<SuffixAutomaton<S>, Error>;
        (suffix.push(text), suffix.shrink_to_fit()) => (Result<(), Error>, ());
        [suffix.len(), suffix.state_count(), suffix.transition_count()] => [usize; 3];
        [suffix.is_empty(), suffix.contains(text), suffix.accepts(text)] => [bool; 3];
        [suffix.transition(start, text[0]), suffix.state(text)] => [Option<StateId>; 2];
        (suffix.depth(start), suffix.suffix_link(start)) => (usize, Option<StateId>);
        suffix.accepting_states() => AcceptingStates<'_, S>;
        MinimalTree::from_packed => fn(&SuffixTree<S>) -> Result<MinimalTree<S>, Error>;
        [minimal.len(), minimal.document_count(), minimal.internal_node_count()] => [usize; 3];
        (minimal.is_empty(), minimal.contains(text), minimal.count(text)) => (bool, bool, usize);
        [suffix.memory_usage(), minimal.memory_usage()] => [MemoryUsage; 2];
    }
}

fn tries<C: QuasiSuffixes>(trie: QuasiTrie<C>, work: Work) {
    type Made<C> = Result<QuasiTrie<C>, QuasiError>;
    let (root, pattern, strings): (_, _, &C) = (NodeId::ROOT, [1_u64], trie.collection());
    typed! {
        QuasiTrie::new(strings) => Made<&C>;
        QuasiTrie::with_store => fn(C, ArcStore) -> Made<C>;
        (strings.string_count(), strings.symbol_bits()) => (usize, u32);
        strings.symbol(0_usize, 0_usize) => Option<u64>;
        [trie.len(), trie.count(pattern)] => [usize; 2];
        [trie.is_empty(), trie.contains(pattern)] => [bool; 2];
        [trie.locate(pattern), trie.strings(root)] => [quasi::Strings<'_>; 2];
        (trie.child(root, 1_u64), trie.depth(root)) => (Option<NodeId>, Option<usize>);
        trie.children(root) => quasi::Children<'_, C>;
        (trie.work(), trie.memory_usage()) => (Work, MemoryUsage);
        [work.imaginary_nodes, work.back_propagated_nodes, work.scanned] => [u64; 3];
        [work.rescanned, work.backed_up, work.steps()] => [u64; 3];
    }
}

fn parameterized(tree: ParameterizedTree, tokens: &[Token], mut finder: CloneFinder) {
    type Made = Result<ParameterizedTree, QuasiError>;
    typed! {
        [ParameterizedTree::new(tokens), ParameterizedTree::from_documents([tokens])] => [Made; 2];
        ParameterizedTree::with_store([tokens], ArcStore::default()) => Made;
        [tree.len(), tree.document_count(), tree.count(tokens), finder.len()] => [usize; 4];
        [tree.is_empty(), tree.contains(tokens), finder.is_empty()] => [bool; 3];
        tree.locate(tokens) => quasi::Occurrences<'_>;
        tree.repeats(1_usize) => quasi::Repeats<'_>;
        (tree.work(), tree.memory_usage()) => (Work, MemoryUsage);
        CloneFinder::new() => CloneFinder;
        finder.insert_document(Language::C, "int i;") => Result<DocumentId, QuasiError>;
        finder.find(1_usize) => Result<Clones, QuasiError>;
        Language::from_extension("rs") => Option<Language>;
    }
}

fn grids<S: Symbol>(tree: GridTree<S>, grid: Grid<S>, cells: &[S]) {
    typed! {
        [Grid::new(1_usize, cells), Grid::from_rows([cells])] => [Result<Grid<S>, QuasiError>; 2];
        [grid.width(), grid.height(), tree.count(&grid)] => [usize; 3];
        (grid.cells(), tree.grid()) => (&[S], &Grid<S>);
        (tree.contains(&grid), tree.locate(&grid)) => (bool, quasi::Positions);
        (tree.work(), tree.memory_usage()) => (Work, MemoryUsage);
        GridTree::new => fn(Grid<S>) -> Result<GridTree<S>, QuasiError>;
        GridTree::with_store => fn(Grid<S>, ArcStore) -> Result<GridTree<S>, QuasiError>;
    }
}

fn perfect_maps<V>(mut map: PerfectMap<V>, value: V) {
    typed! {
        [PerfectMap::new(), PerfectMap::with_seed(1_u64)] => [PerfectMap<V>; 2];
        (map.len(), map.is_empty(), map.memory_usage()) => (usize, bool, MemoryUsage);
        [map.insert(1_u64, value), map.remove(1_u64)] => [Option<V>; 2];
        map.get(1_u64) => Option<&V>;
    }
}

fn reading<'a>(options: Options, encoding: Encoding, bytes: &'a [u8], any: AnyIndex) {
    type Read = Result<Corpus, InputError>;
    let (corpus, watch) = (|| Corpus::new(options), |_: Size| ControlFlow::<()>::Continue(()));
    typed! {
        options.format(Format::Text).format(None).encoding(encoding).encoding(None) => Options;
        Corpus::continuing(any.clone(), options) => Read;
        [corpus().read_path("path"), corpus().read("name", bytes)] => [Read; 2];
        corpus().read_watched("name", bytes, watch) => Read;
        (corpus().size(), corpus().warnings().to_vec()) => (Size, Vec<Warning>);
        corpus().build(&Builder::new()) => Result<AnyIndex, InputError>;
        input::files(Path::new("path")) => Result<Vec<PathBuf>, InputError>;
        Records::new("name", bytes, options) => Result<Records<'a>, InputError>;
        Decoded::new(bytes, options) => io::Result<Decoded<'a>>;
        "fasta".parse() => Result<Format, input::UnknownName>;
        "latin1".parse() => Result<Encoding, input::UnknownName>;
        (any.format(), any.clone().into_bytes()) => (Format, Option<Index>);
        any.into_words() => Option<Index<u32>>;
    }
}

fn named_trees<S: Symbol>(index: Index<S>, symbols: Vec<S>) {
    typed! {
        Index::new => fn(SuffixTree<S>) -> Result<Index<S>, InputError>;
        (index.tree(), index.size(), index.format()) => (&SuffixTree<S>, Size, Format);
        index.has_multibyte_characters() => bool;
        index.name(DocumentId::new(0)) => Cow<'_, [u8]>;
        (index.encode("text"), index.decode(symbols)) => (Vec<S>, Vec<u8>);
        index.verify_catalog() => Result<(), InputError>;
        index.into_tree() => SuffixTree<S>;
    }
}

fn fields() {
    typed! {
        |it| (it.document, it.offset) => fn(Occurrence) -> (DocumentId, usize);
        |it| (it.symbols, it.count) => fn(Completion<u16>) -> (Vec<u16>, usize);
        |it| (it.start, it.len) => fn(analysis::Phrase) -> (Occurrence, usize);
        |it| it.source => fn(analysis::Phrase) -> Option<Occurrence>;
        |it| (it.occurrence, [it.query_offset, it.len]) => fn(analysis::Match) -> (Occurrence, [usize; 2]);
        |it| (it.occurrence, it.mismatches) => fn(analysis::NearOccurrence) -> (Occurrence, usize);
        |it| (it.locus, it.count, it.first) => fn(analysis::Repeat) -> (Locus, usize, Occurrence);
        |it| (it.occurrence, it.len) => fn(analysis::UniqueSubstring) -> (Occurrence, usize);
        |it| (it.start, it.lcp) => fn(analysis::SortedSuffix) -> (Occurrence, usize);
        |it| [it.symbols, it.documents, it.alphabet_len, it.catalog_bytes] => fn(Size) -> [usize; 4];
        |it| [it.name, it.sequence] => fn(Record) -> [Vec<u8>; 2];
        |it| [it.row, it.column] => fn(Position) -> [usize; 2];
        |it| (it.len, it.occurrences) => fn(quasi::Repeat<'_>) -> (usize, quasi::Occurrences<'_>);
        |it| (it.len, it.occurrences) => fn(CodeClone) -> (usize, Vec<Fragment>);
        |it| (it.document, [it.first_line, it.last_line]) => fn(Fragment) -> (DocumentId, [usize; 2]);
    }
}

/// These have no wildcard arm, so a new variant would not compile.
fn exhaustive_enums(visit: Visit, token: Token, any: AnyIndex) -> (NodeId, u32) {
    let (Visit::Enter(node) | Visit::Leaf(node) | Visit::Leave(node)) = visit;
    let (Token::Fixed(value) | Token::Parameter(value)) = token;
    match any {
        AnyIndex::Bytes(index) => drop::<Index<u8>>(index),
        AnyIndex::Words(index) => drop::<Index<u32>>(index),
    }
    (node, value)
}

fn plain_variants() {
    use Language::{C, CSharp, Go, Java, JavaScript, Python, Rust};
    typed! {
        [Algorithm::Plain, Algorithm::Batched] => [Algorithm; 2];
        [Uniqueness::Any, Uniqueness::InText, Uniqueness::InBoth] => [Uniqueness; 3];
        [Format::Bytes, Format::Text, Format::Lines, Format::Words, Format::Fasta] => [Format; 5];
        [ArcStore::Packed, ArcStore::Hashbrown, ArcStore::Perfect] => [ArcStore; 3];
        [C, CSharp, Go, Java, JavaScript, Python, Rust] => [Language; 7];
        [Error::NoSuffixLinks, Error::NoAncestors] => [Error; 2];
        [FileError::NotAnIndex, FileError::Truncated] => [FileError; 2];
        [InputError::NoVocabulary, InputError::Stopped] => [InputError; 2];
        QuasiError::EmptyGrid => QuasiError;
        FileError::Io => fn(io::Error) -> FileError;
        FileError::Tree => fn(Error) -> FileError;
        InputError::Tree => fn(Error) -> InputError;
        QuasiError::Tree => fn(Error) -> QuasiError;
    }
}

/// Each variant of the enum has these fields.
macro_rules! variants {
    ($($enum:ident { $($variant:ident { $($field:ident: $type:ty),* })* })*) => {
        $($(let _ = |value: $enum| {
            if let $enum::$variant { $($field,)* .. } = value {
                $(let _: $type = $field;)*
            }
        };)*)*
    };
}

fn variants_with_fields() {
    variants! {
        Error {
            TooLong { len: u64, limit: u64 }
            OutOfMemory { bytes: u64 }
            OverBudget { needed: u64, budget: u64 }
            Damaged { part: &'static str }
        }
        EditError {
            UnknownDocument { document: DocumentId }
            OutOfBounds { range: Range<usize>, len: usize }
            TooLong { len: u64, limit: u64 }
            TooManyDocuments { limit: u64 }
        }
        FileError {
            NewerVersion { version: u32 }
            SymbolWidth { found: usize, expected: usize }
            Damaged { part: &'static str }
        }
        InputError {
            Read { name: String, cause: io::Error }
            Fasta { name: String, line: u64, problem: String }
            MixedFormats { name: String, found: Format, expected: Format }
            IsIndex { name: String }
            Catalog { problem: &'static str }
        }
        Warning {
            NotUtf8 { name: String, offset: u64 }
            StillPacked { name: String, compression: &'static str }
            OnlyCarriageReturns { name: String }
        }
        QuasiError {
            BrokenCollection { string: usize }
            RaggedRow { row: usize, len: usize, width: usize }
        }
    }
}
