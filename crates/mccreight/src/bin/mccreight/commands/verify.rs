//! `mccreight verify`.

use super::*;

/// Check the checksums and the structure of an index
#[derive(Args)]
pub struct Verify {
    /// The index (- is standard input)
    index: PathBuf,
}

impl Verify {
    pub fn run(self, output: &mut Output) -> Result {
        options::builder().open(&self.index)?.verify()?;
        output.row().text("name", self.index.display().to_string()).text("status", "ok").end()
    }
}
