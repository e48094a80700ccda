//! `mccreight dot`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use mccreight::input::Index;
use mccreight::{Symbol, navigate};

use crate::frame::{Failure, Output, Result, SourceOptions, with_index};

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
        let limit = |size: mccreight::input::Size| self.check(size.symbols + size.documents);
        with_index!(self.source.load_within(&self.sources, limit)?, |index| self
            .draw(&index, output))
    }

    /// How many of `steps` steps are drawn.
    fn drawn(&self, steps: usize) -> usize {
        self.step.map_or(steps, |step| steps.min(step.saturating_add(1)))
    }

    fn check(&self, steps: usize) -> Result {
        if self.drawn(steps) <= MAX_STEPS {
            return Ok(());
        }
        let hint = "draw a shorter text, or the first steps with --step";
        Err(Failure::new(format!("the tree has over {MAX_STEPS} leaves, too many to draw; {hint}")))
    }

    fn draw<S: Symbol>(&self, index: &Index<S>, output: &mut Output) -> Result {
        let (tree, steps) = (index.tree(), index.tree().step_count());
        self.check(steps)?;
        if let Some(step) = self.step.filter(|&step| step > steps) {
            let problem = format!("--step is {step}, but there are {steps} steps, counted from 0");
            return Err(Failure::new(problem));
        }
        let picture = navigate::dot(tree, self.drawn(steps), |symbols| index.decode(symbols));
        Ok(output.write_all(picture.as_bytes())?)
    }
}
