//! `mccreight remove`.

use super::*;

/// Remove documents from an index
#[derive(Args)]
pub struct Remove {
    /// The index, which is replaced only when the new one is complete
    index: PathBuf,
    /// Names as `find` prints them; that of a file stands for all its lines
    #[arg(value_name = "NAME", required = true)]
    names: Vec<OsString>,
    #[command(flatten)]
    resources: Resources,
}

impl Remove {
    pub fn run(self) -> Result {
        let names = self.names.iter().map(|name| name.as_encoded_bytes());
        Ok(self.resources.builder().remove(&self.index, names)?)
    }
}
