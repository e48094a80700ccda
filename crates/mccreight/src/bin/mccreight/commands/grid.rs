//! `mccreight grid`.

use mccreight::{index::Stage, quasi::GridReader};

use super::*;

/// Print every place of a rectangular pattern in a grid of text or a picture
#[derive(Args)]
pub struct Grid {
    /// A text file with a row on each line, or a PNG file (- is standard input)
    pattern: PathBuf,
    /// The file to search, of the same kind
    grid: PathBuf,
    #[command(flatten)]
    allowance: Allowance,
}

impl Grid {
    pub fn run(self, output: &mut Output) -> Result {
        let allowance = &self.allowance;
        let mut reader = GridReader::new(allowance.options()).max_memory(allowance.bytes());
        let mut read = |path: &PathBuf| {
            let grid = reader.read(&path.display().to_string(), paths::open(path)?);
            grid.map_err(|error| allowance.input_failure(error))
        };
        let (pattern, grid) = (read(&self.pattern)?, read(&self.grid)?);
        let places = progress::during(Stage::Searching, || reader.locate(&pattern, grid));
        places.map_err(|error| allowance.failure(error))?.try_for_each(|place| {
            output.row().number("row", place.row).number("column", place.column).end()
        })
    }
}
