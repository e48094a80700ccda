//! `mccreight dot`.

use mccreight::{Error, index::IndexError, navigate};

use super::*;

/// A larger picture could not be read, and Graphviz would take minutes to lay it out.
const MAX_STEPS: usize = 2000;

/// Draw a small tree for Graphviz, with step numbers and suffix links
#[derive(Args)]
pub struct Dot {
    /// Draw the tree as it is after step K, which inserts the suffix at position K (from 0)
    #[arg(long, value_name = "K")]
    step: Option<usize>,
    #[command(flatten)]
    sources: Sources,
}

impl Dot {
    pub fn run(self, output: &mut Output) -> Result {
        let hint = "draw a shorter text, or the first steps with --step";
        let too_many = format!("the tree has over {MAX_STEPS} leaves, too many to draw; {hint}");
        let wanted = self.step.map_or(usize::MAX, |step| step.saturating_add(1));
        let max_len = if wanted > MAX_STEPS { MAX_STEPS } else { usize::MAX };
        let index = match self.sources.load_full(max_len) {
            Err(IndexError::Tree(Error::TooLong { .. })) => return Err(Failure::new(too_many)),
            index => index?,
        };
        let (tree, steps) = (index.tree::<u32>()?, index.len() + index.document_count());
        if wanted.min(steps) > MAX_STEPS {
            return Err(Failure::new(too_many));
        }
        if let Some(step) = self.step.filter(|&step| step > steps) {
            let problem = format!("--step is {step}, but there are {steps} steps, counted from 0");
            return Err(Failure::new(problem));
        }
        index.verify_checksums()?;
        let spell = |ids: Vec<u32>| index.spell(&ids).map_or(Vec::new(), |it| it.to_text().into());
        Ok(output.write_all(navigate::dot(tree, wanted.min(steps), spell).as_bytes())?)
    }
}
