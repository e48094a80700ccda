//! `mccreight complete`.

use std::{ffi::OsString, num::NonZeroUsize, path::PathBuf};

use clap::Args;

use crate::frame::{Failure, Output, Result, SourceOptions, ranking::Top};

/// Print the commonest continuations of a prefix
#[derive(Args)]
pub struct Complete {
    /// The text to continue
    prefix: OsString,
    #[arg(value_name = "SOURCE", required = true, help = super::SOURCES)]
    sources: Vec<PathBuf>,
    /// Continue by N symbols, or N characters of text [default: to the end of a word; 8 residues or
    /// bytes]
    #[arg(long, value_name = "N")]
    length: Option<NonZeroUsize>,
    #[command(flatten)]
    top: Top,
    #[command(flatten)]
    source: SourceOptions,
}

impl Complete {
    pub fn run(self, output: &mut Output) -> Result {
        if self.prefix.is_empty() {
            return Err(Failure::new("the prefix is empty"));
        }
        let (index, length) =
            (self.source.load(&self.sources)?, self.length.map(NonZeroUsize::get));
        let found = index.complete(self.prefix.as_encoded_bytes(), length, self.top.wanted())?;
        self.top.print(output, found, |output, completion| {
            let row =
                output.row().number("count", completion.count).excerpt(|_| Ok(completion.text))?;
            if row.is_json() { row.phrase("continuation", &completion.continuation) } else { row }
                .end()
        })
    }
}
