//! The `Index` handle against brute force, in every form that it can take.

#[cfg(test)]
mod crashes;
#[cfg(test)]
mod folding;
mod queries;
#[cfg(test)]
mod tests;

use mccreight::index::{Index, IndexBuilder, Phrase, Source};
use mccreight::input::Format;
use tempfile::TempDir;

use super::decode::Decoder;

/// How the letters of a case are given to an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// As they are.
    Bytes,
    /// As bases, the fifth and later as N.
    Dna,
    /// Each as a word.
    Words,
    /// Each as a large id.
    Tokens,
}

impl Spelling {
    fn symbol(self, letter: u8) -> u8 {
        if self == Self::Dna {
            b"ATCGN"[usize::from(letter.wrapping_sub(b'a')).min(4)]
        } else {
            letter
        }
    }

    fn phrase(self, symbols: &[u8]) -> Phrase<'static> {
        match self {
            Self::Bytes | Self::Dna => symbols.to_vec().into(),
            Self::Words => {
                Vec::from_iter(symbols.iter().map(|it| format!("w{it:03}"))).join(" ").into()
            }
            Self::Tokens => Vec::from_iter(symbols.iter().map(|&it| u32::from(it) << 20)).into(),
        }
    }

    fn builder(self) -> IndexBuilder {
        IndexBuilder::new()
            .schema([Format::Bytes, Format::Fasta, Format::Words, Format::U32][self as usize])
    }
}

/// How the documents of a case are put into trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One tree, built at once.
    Whole,
    /// One tree, to which each document is appended.
    Appended,
    /// A tree for each document, searched as one.
    Chained,
    /// A folder with cuts every so many symbols, built at once.
    Cut(usize),
    /// The same, to which each document is added.
    Grown(usize),
}

/// Documents, a form for their index, and what to ask it.
#[derive(Clone, Debug)]
pub struct Case {
    /// How letters become symbols.
    pub spelling: Spelling,
    /// The trees.
    pub layout: Layout,
    /// Their stride.
    pub stride: usize,
    /// A bit each for the compact form, leaf counts and having no suffix links.
    pub tables: u8,
    /// A bit for each of the first documents that is removed again.
    pub removed: u8,
    /// The documents, over an alphabet that starts at `a`.
    pub documents: Vec<Vec<u8>>,
    /// A text to take patterns from, and to compare with them.
    pub query: Vec<u8>,
}

/// A folder in memory where there is one, since each shard is synced.
pub(crate) fn scratch() -> TempDir {
    tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap()
}

impl Case {
    /// Builds the index, and compares every answer with brute force.
    pub fn check(&self) {
        let spell =
            |letters: &[u8]| Vec::from_iter(letters.iter().map(|&it| self.spelling.symbol(it)));
        let all = Vec::from_iter(
            self.documents.iter().enumerate().map(|(at, it)| (format!("d{at}"), spell(it))),
        );
        let is_removed = |at: usize| at < 8 && self.removed >> at & 1 == 1;
        let (gone, kept): (Vec<_>, Vec<_>) =
            all.iter().enumerate().partition(|&(at, _)| is_removed(at));
        let scratch = matches!(self.layout, Layout::Cut(_) | Layout::Grown(_)).then(scratch);
        let index =
            self.build(&all, &Vec::from_iter(gone.iter().map(|(_, it)| &*it.0)), scratch.as_ref());
        let (names, documents) = kept.into_iter().map(|(_, it)| it.clone()).unzip();
        queries::Asker {
            index,
            spelling: self.spelling,
            names,
            documents,
            query: spell(&self.query),
        }
        .ask();
    }

    fn build(
        &self,
        documents: &[(String, Vec<u8>)],
        removed: &[&str],
        scratch: Option<&TempDir>,
    ) -> Index {
        let has = |bit: u8| self.tables >> bit & 1 == 1;
        let builder =
            self.spelling.builder().stride(self.stride).compact(has(0)).leaf_counts(has(1));
        let builder = builder.suffix_links(!has(2) || self.layout == Layout::Appended);
        let mut sources =
            documents.iter().map(|(name, it)| Source::document(name, self.spelling.phrase(it)));
        let index = match (self.layout, scratch) {
            (Layout::Cut(len) | Layout::Grown(len), Some(folder)) => {
                let at_once = if self.layout == Layout::Cut(len) { usize::MAX } else { 0 };
                let shards = builder.shards(true).shard_len(len).max_memory(1 << 30);
                shards.write(sources.by_ref().take(at_once), folder).unwrap();
                sources.for_each(|source| IndexBuilder::new().add(folder, [source]).unwrap());
                IndexBuilder::new().remove(folder, removed).unwrap();
                return Index::open(folder).unwrap();
            }
            (Layout::Appended, _) => {
                let empty = builder.build(sources.by_ref().take(0));
                sources.fold(empty, |index, source| IndexBuilder::new().append(index?, [source]))
            }
            (Layout::Chained, _) => {
                builder.load(sources.map(|source| builder.build([source]).unwrap()))
            }
            _ => builder.build(sources),
        };
        index.unwrap().without(removed).unwrap()
    }
}

/// Checks the index in memory that `data` stands for.
pub fn fuzz(data: &[u8]) {
    check_decoded(data, |it| [Layout::Whole, Layout::Appended, Layout::Chained][it.below(3)]);
}

/// Checks the folder that `data` stands for. Its files make it far slower, so it is fuzzed apart.
pub fn fuzz_shards(data: &[u8]) {
    check_decoded(data, |it| match it.below(8) {
        7 => Layout::Grown(2 + it.below(30)),
        _ => Layout::Cut(2 + it.below(12)),
    });
}

fn check_decoded(data: &[u8], layout: fn(&mut Decoder<'_>) -> Layout) {
    let mut decoder = Decoder::new(data, 100);
    let spelling =
        [Spelling::Bytes, Spelling::Dna, Spelling::Words, Spelling::Tokens][decoder.below(4)];
    let layout = layout(&mut decoder);
    let stride = [1, 1, 1, 2, 3, 4, 5, 16][decoder.below(8)];
    let (tables, removed, letters) =
        (decoder.byte(), decoder.byte() & decoder.byte(), decoder.alphabet_len());
    let query = decoder.string(letters, 20);
    let mut documents = decoder.documents(letters);
    documents.truncate(12);
    Case { spelling, layout, stride, tables, removed, documents, query }.check();
}
