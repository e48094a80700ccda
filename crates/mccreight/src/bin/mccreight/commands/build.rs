//! `mccreight build`.

use std::path::PathBuf;

use clap::Args;

use crate::frame::{Result, SourceOptions, options::TableOptions};

/// Write an index, which the other commands take as their SOURCE
#[derive(Args)]
pub struct Build {
    #[arg(value_name = "SOURCE", required = true, help = super::SOURCES)]
    sources: Vec<PathBuf>,
    /// The file to write, - for standard output, or the folder for --shards
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,
    /// Write a folder of shards, within --max-memory [default: half of what is available]
    #[arg(long)]
    shards: bool,
    /// Give no shard many more than N symbols, even if they fit
    #[arg(long, value_name = "N", requires = "shards")]
    shard_length: Option<usize>,
    #[command(flatten)]
    tables: TableOptions,
    #[command(flatten)]
    source: SourceOptions,
}

impl Build {
    pub fn run(self) -> Result {
        let builder = self
            .tables
            .apply(self.source.builder())
            .shards(self.shards)
            .shard_len(self.shard_length);
        Ok(builder.write(&self.sources, &self.output)?)
    }
}
