//! `--top`.

use std::io::Write;

use clap::Args;

use super::{Output, Result, failure::say};

const DEFAULT_TOP: usize = 20;

/// How many of the best results to print.
#[derive(Args, Clone, Copy)]
pub struct Top {
    /// Print the best N results, or all for 0 [default: 20]
    #[arg(long, value_name = "N")]
    top: Option<usize>,
}

impl Top {
    /// For results that tie, which are all printed unless `--top` is given.
    pub fn or_all(self) -> Self {
        Self { top: self.top.or(Some(0)) }
    }

    pub fn shown(self) -> usize {
        match self.top {
            Some(0) => usize::MAX,
            top => top.unwrap_or(DEFAULT_TOP),
        }
    }

    /// How many results to ask for: one more than are printed tells whether more exist.
    pub fn wanted(self) -> usize {
        self.shown().saturating_add(1)
    }

    /// Prints the first of `results`, and says on standard error if there are more.
    pub fn print<T>(
        self,
        output: &mut Output,
        results: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Output, T) -> Result,
    ) -> Result {
        let (mut results, shown) = (results.into_iter(), self.shown());
        results.by_ref().take(shown).try_for_each(|result| print(output, result))?;
        if results.next().is_some() {
            output.flush()?;
            say(&format!("more results exist beyond these {shown}; --top 0 prints them all"));
        }
        Ok(())
    }
}
