//! `mccreight complete`.

use std::{ffi::OsString, num::NonZeroUsize, path::PathBuf};

use clap::Args;
use mccreight::analysis::{self, Completions};
use mccreight::input::{AnyIndex, Format, Index};
use mccreight::{SuffixTree, Symbol};

use crate::frame::{Failure, Output, Result, SourceOptions, patterns, ranking::Top};

/// The default lengths of a continuation.
const WORDS: usize = 1;
const RESIDUES_OR_BYTES: usize = 8;
const MAX_WORD_CHARS: usize = 32;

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
        let prefix = self.prefix.as_encoded_bytes();
        if prefix.is_empty() {
            return Err(Failure::new("the prefix is empty"));
        }
        let length = |default| self.length.map_or(default, NonZeroUsize::get);
        match self.source.load(&self.sources)? {
            AnyIndex::Words(index) => {
                let prefix = patterns::encode(&index, prefix)?;
                let found = analysis::completions(index.tree(), &prefix, length(WORDS));
                self.print(&index, &prefix, found, output)
            }
            AnyIndex::Bytes(index) => {
                let prefix = patterns::encode(&index, prefix)?;
                let is_text = matches!(index.format(), Format::Text | Format::Lines);
                let length = length(if is_text { MAX_WORD_CHARS } else { RESIDUES_OR_BYTES });
                let mut found = analysis::completions(index.tree(), &prefix, length);
                if is_text && self.length.is_none() {
                    found = found.barriers(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric());
                }
                if index.has_multibyte_characters() {
                    found = found.whole_characters();
                }
                self.print(&index, &prefix, found, output)
            }
        }
    }

    fn print<S: Symbol>(
        &self,
        index: &Index<S>,
        prefix: &[S],
        found: Completions<SuffixTree<S>>,
        output: &mut Output,
    ) -> Result {
        self.top.print(output, found.commonest(self.top.wanted()), |output, completion| {
            let whole = prefix.iter().chain(&completion.symbols).copied();
            let is_json = output.is_json();
            let mut row = (output.row().number("count", completion.count))
                .excerpt("text", |len| index.decode(whole.take(len)));
            if is_json {
                row = row.text("continuation", index.decode(completion.symbols));
            }
            row.end()
        })
    }
}
