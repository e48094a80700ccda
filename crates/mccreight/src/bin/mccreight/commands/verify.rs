//! `mccreight verify`.

use std::path::PathBuf;

use clap::Args;
use mccreight::Symbol;
use mccreight::input::{Index, InputError};

use crate::frame::{Context, Output, Result, index_file::Peeked, progress::Progress};

/// Check the checksums and the structure of an index file
#[derive(Args)]
pub struct Verify {
    /// The index (- is standard input)
    index: PathBuf,
}

impl Verify {
    pub fn run(self, output: &mut Output) -> Result {
        let file = Peeked::open(&self.index)?;
        let name = file.name.clone();
        match file.symbol_width()? {
            1 => verify::<u8>(file, &name)?,
            2 => verify::<u16>(file, &name)?,
            _ => verify::<u32>(file, &name)?,
        }
        output.row().text("name", name).text("status", "ok").end()
    }
}

fn verify<S: Symbol>(file: Peeked, name: &str) -> Result {
    let _progress = Progress::unmeasured("verifying");
    let tree = file.into_tree::<S>(None)?;
    tree.verify().about(name)?;
    match Index::new(tree) {
        // A program saved a tree of its own tokens. That is sound, though no command can search it.
        Err(InputError::NoVocabulary) => Ok(()),
        index => index.and_then(|index| index.verify_catalog()).about(name),
    }
}
