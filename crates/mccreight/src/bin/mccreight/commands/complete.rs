//! `mccreight complete`.

use super::*;

/// Print the commonest continuations of a prefix
#[derive(Args)]
pub struct Complete {
    /// The text to continue
    prefix: OsString,
    /// Continue by N symbols, or N characters of text [default: to the end of a word; 8 residues or
    /// bytes]
    #[arg(long, value_name = "N")]
    length: Option<NonZeroUsize>,
    #[command(flatten)]
    top: Top,
    #[command(flatten)]
    sources: Sources,
}

impl Complete {
    pub fn run(self, output: &mut Output) -> Result {
        if self.prefix.is_empty() {
            return Err(Failure::new("the prefix is empty"));
        }
        let (index, length) = (self.sources.load()?, self.length.map(NonZeroUsize::get));
        let found = index.complete(self.prefix.as_encoded_bytes(), length, self.top.wanted())?;
        self.top.print(output, found, |output, it| {
            let row = output.row().number("count", it.count).excerpt(|_| Ok(it.text))?;
            if row.is_json() { row.phrase("continuation", &it.continuation) } else { row }.end()
        })
    }
}
