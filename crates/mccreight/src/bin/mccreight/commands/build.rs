//! `mccreight build`.

use super::*;

/// Write an index, which the other commands take as their SOURCE
#[derive(Args)]
pub struct Build {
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
    sources: Sources,
}

impl Build {
    pub fn run(self) -> Result {
        let builder = self.tables.apply(self.sources.options.builder()).shards(self.shards);
        Ok(builder.shard_len(self.shard_length).write(&self.sources.paths, &self.output)?)
    }
}
