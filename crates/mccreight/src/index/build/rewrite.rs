//! Writing a corpus back without its duplicates.

use alloc::{string::ToString, vec::Vec};
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::source::open_input;
use super::{IndexBuilder, Source};
use crate::DocumentId;
use crate::index::destination::{Destination, is_standard_stream};
use crate::index::error::{About, IndexError, Result};
use crate::index::{Duplicate, Index, Stage};
use crate::input::{InputError, Rewriter, holds_shards};

/// Files that will be written again without some of their text; see [`IndexBuilder::rewrite`].
#[derive(Debug)]
pub struct Rewrite {
    builder: IndexBuilder,
    /// Each with a copy, if it cannot be read twice.
    files: Vec<(PathBuf, Option<File>)>,
    destination: Destination,
}

impl IndexBuilder {
    /// Gets ready to write the files at `paths`, in their own format, to the one file `output`.
    ///
    /// An `output` that is one of them is refused, and another file there is
    /// [kept](crate::index::Notice::KeptAside). A pipe is copied to a temporary file.
    ///
    /// # Example
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let [input, output] = ["in.txt", "out.txt"].map(|name| folder.path().join(name));
    /// std::fs::write(&input, "to be, or not to be")?;
    /// let rewrite = mccreight::index::IndexBuilder::new().rewrite([&input], &output)?;
    /// let index = rewrite.index()?;
    /// rewrite.write(&index, index.duplicates(5)?, false)?;
    /// assert_eq!(std::fs::read(&output)?, b"to be, or not ");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rewrite(
        &self,
        paths: impl IntoIterator<Item: AsRef<Path>>,
        output: impl AsRef<Path>,
    ) -> Result<Rewrite> {
        let (sources, output) = (self.list(paths)?, output.as_ref());
        Destination::check_apart(output, sources.paths())?;
        let destination = Destination::new(output, |_| false)?;
        let keep = |path: &Path| {
            if path.is_file() && !is_standard_stream(path) || holds_shards(path) {
                return Ok((path.into(), None));
            }
            let mut copy = tempfile::tempfile().about("a temporary file")?;
            io::copy(&mut open_input(path)?, &mut copy).about(path.display())?;
            Ok((path.into(), Some(copy)))
        };
        Ok(Rewrite {
            builder: self.clone(),
            files: sources.paths().map(keep).collect::<Result<_>>()?,
            destination,
        })
    }
}

impl Rewrite {
    /// Builds the index of the files. One that was built from them in any other way will do as well.
    pub fn index(&self) -> Result<Index> {
        let sources = self.files.iter().map(|file| match file {
            (path, None) => Ok(Source::from(path)),
            (path, Some(_)) => Ok(Source::reader(&path.display().to_string(), reopen(file)?)),
        });
        // What there was to say of the paths has been said.
        let quiet = IndexBuilder { monitor: crate::index::Monitor::new(), ..self.builder.clone() };
        let sources = quiet.list(sources.collect::<Result<Vec<_>>>()?)?;
        match self.builder.open_fit(sources)? {
            super::Opened::Index(index) => {
                Err(InputError::IsIndex { name: index.file_name() }.into())
            }
            files => self.builder.one_tree(files),
        }
    }

    /// Writes the files without `cuts`, which are ranges of `index` in order, and returns how many
    /// documents went whole. With `drop_empty`, those that are then blank do.
    ///
    /// # Errors
    /// Any of `cuts`, or [`IndexError::Refused`] if `index` is not that of the files. Nothing is
    /// then written.
    pub fn write(
        self,
        index: &Index,
        cuts: impl IntoIterator<Item = Result<Duplicate>>,
        drop_empty: bool,
    ) -> Result<usize> {
        let Self { builder, files, destination } = self;
        let (schema, name) =
            (index.reading().schema_for(builder.schema.clone())?, destination.name.clone());
        let write = |output: &mut dyn Write| {
            let (mut failure, mut output) = (None, BufWriter::new(output));
            let range = |cut: Duplicate| {
                Ok((
                    cut.document.index(),
                    index.in_symbols(cut.document, cut.offset..cut.offset + cut.length)?,
                ))
            };
            let cuts = cuts
                .into_iter()
                .map_while(|cut| cut.and_then(range).map_err(|error| failure = Some(error)).ok());
            let mut rewriter =
                Rewriter::new(schema, cuts, &name, &mut output).drop_empty(drop_empty);
            for file in &files {
                rewriter.copy(&file.0.display().to_string(), reopen(file)?)?;
            }
            let read = rewriter.finish();
            let read = failure.map_or(read.map_err(IndexError::from), Err)?;
            output.flush().about(&name)?;
            let mut lengths =
                (0..index.document_count()).map(|it| index.end_of(DocumentId::new(it)));
            let symbols = lengths.try_fold(0, |sum, end| end.map(|end| sum + end.original))?;
            if (read.documents, read.symbols) != (index.document_count(), symbols) {
                return Err(IndexError::refused(
                    "the index is not that of these files, as they are now",
                ));
            }
            Ok(read.dropped)
        };
        builder.monitor.during(Stage::Writing, || destination.write(None, &builder.monitor, write))
    }
}

fn reopen((path, copy): &(PathBuf, Option<File>)) -> Result<alloc::boxed::Box<dyn Read + '_>> {
    let Some(mut copy) = copy.as_ref() else { return open_input(path) };
    copy.rewind().about(path.display())?;
    Ok(alloc::boxed::Box::new(copy))
}
