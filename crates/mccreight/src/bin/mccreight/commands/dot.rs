//! `mccreight dot`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use mccreight::index::IndexError;
use mccreight::{Error, navigate};

use crate::frame::{Failure, Output, Result, SourceOptions, options};

/// A larger picture could not be read, and Graphviz would take minutes to lay it out.
const MAX_STEPS: usize = 2000;

/// Draw a small tree for Graphviz, with step numbers and suffix links
#[derive(Args)]
pub struct Dot {
    #[arg(value_name = "SOURCE", required = true, help = super::SOURCES)]
    sources: Vec<PathBuf>,
    /// Draw the tree as it is after step K, which inserts the suffix at position K (from 0)
    #[arg(long, value_name = "K")]
    step: Option<usize>,
    #[command(flatten)]
    source: SourceOptions,
}

impl Dot {
    pub fn run(self, output: &mut Output) -> Result {
        let hint = "draw a shorter text, or the first steps with --step";
        let too_many = || {
            Failure::new(format!("the tree has over {MAX_STEPS} leaves, too many to draw; {hint}"))
        };
        let wanted = self.step.map_or(usize::MAX, |step| step.saturating_add(1));
        let builder =
            self.source.builder().max_len(if wanted > MAX_STEPS { MAX_STEPS } else { usize::MAX });
        let index = match options::load_full(builder, &self.sources) {
            Err(IndexError::Tree(Error::TooLong { .. })) => return Err(too_many()),
            index => index?,
        };
        let (tree, steps) = (index.tree::<u32>()?, index.len() + index.document_count());
        if wanted.min(steps) > MAX_STEPS {
            return Err(too_many());
        }
        if let Some(step) = self.step.filter(|&step| step > steps) {
            return Err(Failure::new(format!(
                "--step is {step}, but there are {steps} steps, counted from 0"
            )));
        }
        index.verify_checksums()?;
        let spell = |symbols: Vec<u32>| {
            index.spell(&symbols).map(|it| it.to_text().into()).unwrap_or_default()
        };
        Ok(output.write_all(navigate::dot(tree, wanted.min(steps), spell).as_bytes())?)
    }
}
