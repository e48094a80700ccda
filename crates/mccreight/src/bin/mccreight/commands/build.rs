//! `mccreight build`.

use std::path::PathBuf;

use clap::Args;
use mccreight::input::Corpus;

use crate::frame::destination::{Destination, TableOptions};
use crate::frame::paths;
use crate::frame::source::Source;
use crate::frame::{Context, Output, Result, SourceOptions, index_file, reading::Inputs};

/// Write an index file, which the other commands take as their SOURCE
#[derive(Args)]
pub struct Build {
    #[arg(value_name = "SOURCE", required = true, help = super::SOURCES)]
    sources: Vec<PathBuf>,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,
    #[command(flatten)]
    tables: TableOptions,
    #[command(flatten)]
    source: SourceOptions,
}

impl Build {
    pub fn run(self, output: &mut Output) -> Result {
        let (files, options) = (paths::expand(&self.sources)?, self.source.input.options()?);
        let destination = Destination::new(&self.output, &files)?;
        let build = |corpus, inputs| {
            self.source.build.index(corpus, inputs, self.tables.builder(), |_| Ok(()))
        };
        let index = match self.source.open(files)? {
            Source::Files(inputs) => build(Corpus::new(options), inputs)?,
            Source::Index { index, name } if self.tables.affect(&index) => {
                let corpus = Corpus::continuing(index, options).about(&name)?;
                build(corpus, Inputs::new(Vec::new())).map_err(|failure| failure.in_index(&name))?
            }
            Source::Index { index, name } => index_file::check(&index, &name).map(|()| index)?,
        };
        destination.write(&index, output)
    }
}
