//! Index files, known by their magic number.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use mccreight::input::{AnyIndex, Index, InputError};
use mccreight::{SuffixTree, Symbol, file};

use super::{Context, Failure, Result, paths, progress::Progress, size::Bytes, source};

/// An open file, of which only the first bytes have been read.
pub struct Peeked {
    pub name: String,
    header: Vec<u8>,
    rest: Rest,
}

enum Rest {
    Mappable(File),
    Stream(Box<dyn Read>),
}

impl Peeked {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let mut rest = if paths::is_regular_file(path) {
            Rest::Mappable(File::open(path).about(&name)?)
        } else {
            Rest::Stream(paths::open(path)?)
        };
        let reader: &mut dyn Read = match &mut rest {
            Rest::Mappable(file) => file,
            Rest::Stream(stream) => stream,
        };
        let mut header = Vec::new();
        reader.take(file::HEADER_LEN as u64).read_to_end(&mut header).about(&name)?;
        Ok(Self { name, header, rest })
    }

    pub fn is_index(&self) -> bool {
        file::is_index(&self.header)
    }

    /// The whole file, from its first byte.
    pub fn into_reader(self) -> Box<dyn Read> {
        // A terminal gives its end only once.
        let has_ended = self.header.len() < file::HEADER_LEN;
        let header = Cursor::new(self.header);
        match self.rest {
            _ if has_ended => Box::new(header),
            Rest::Mappable(file) => Box::new(header.chain(file)),
            Rest::Stream(stream) => Box::new(header.chain(stream)),
        }
    }

    /// Has the index read into memory even if it could be mapped.
    pub fn unmapped(mut self) -> Self {
        if let Rest::Mappable(file) = self.rest {
            self.rest = Rest::Stream(Box::new(file));
        }
        self
    }

    pub fn symbol_width(&self) -> Result<usize> {
        file::symbol_width(&self.header).about(&self.name)
    }

    /// Maps the file, or else reads it into at most `max_memory`.
    pub fn into_tree<S: Symbol>(self, max_memory: Option<Bytes>) -> Result<SuffixTree<S>> {
        let name = self.name.clone();
        if let Rest::Mappable(file) = &self.rest {
            // SAFETY: `build` and `add` put a new file in the place of an index and never write to
            // one, and the manual asks the same of other programs.
            #[expect(unsafe_code)]
            return unsafe { SuffixTree::map(file) }.about(name);
        }
        let mut stream = self.into_reader().take(max_memory.map_or(u64::MAX, |limit| limit.0));
        match (SuffixTree::read_from(&mut stream), max_memory) {
            (Err(_), Some(limit)) if stream.limit() == 0 => Err(Failure::new(format!(
                "{name}: the index is larger than --max-memory, {limit}; \
                 name its file instead of piping it, and it is mapped"
            ))),
            (tree, _) => tree.about(name),
        }
    }

    /// Like [`into_tree`](Self::into_tree), with the names and the format.
    pub fn into_index(self, max_memory: Option<Bytes>) -> Result<AnyIndex> {
        let name = self.name.clone();
        match self.symbol_width()? {
            1 => Index::new(self.into_tree(max_memory)?).map(AnyIndex::Bytes),
            2 => Err(InputError::NoVocabulary),
            _ => Index::new(self.into_tree(max_memory)?).map(AnyIndex::Words),
        }
        .about(name)
    }
}

/// Finds accidental damage before a command reads all of a mapped index, which then costs little.
pub fn check(index: &AnyIndex, name: &str) -> Result {
    let _progress = Progress::unmeasured("checking");
    source::with_index!(index, |index| index.tree().verify_checksums()).about(name)
}
