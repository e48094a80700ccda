//! `mccreight add`.

use super::*;

/// Add documents to an index, reading them as it read its own
#[derive(Args)]
pub struct Add {
    /// The index, which is replaced only when the new one is complete
    index: PathBuf,
    /// Files and directories (- is standard input), or indexes
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Remove the documents that have the name of a new one
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    tables: TableOptions,
    #[command(flatten)]
    source: SourceOptions,
}

impl Add {
    pub fn run(self) -> Result {
        let builder = self.tables.apply(self.source.builder()).replace(self.replace);
        Ok(builder.add(&self.index, &self.inputs)?)
    }
}
