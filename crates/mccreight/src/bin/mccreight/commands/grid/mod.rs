//! `mccreight grid`.

mod picture;
mod text;

use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use mccreight::input::{Decoded, Encoding, Options};
use mccreight::quasi::{self, GridTree, MAX_STRINGS};

use super::allowance::Allowance;
use crate::frame::{Context, Failure, Output, Result, paths, progress::Progress};
use picture::Palette;

/// Well above the peak on flat, tiled and random pictures alike.
const BYTES_A_CELL: u64 = 80;

type Cells = quasi::Grid<u32>;

/// Print every place of a rectangular pattern in a grid of text or a picture
#[derive(Args)]
pub struct Grid {
    /// A text file with a row on each line, or a PNG file (- is standard input)
    pattern: PathBuf,
    /// The file to search, of the same kind
    grid: PathBuf,
    /// The encoding of text that has no byte-order mark, such as latin1 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    #[command(flatten)]
    allowance: Allowance,
}

impl Grid {
    pub fn run(self, output: &mut Output) -> Result {
        let (pattern, grid) = self.read()?;
        let progress = Progress::unmeasured("indexing");
        let tree = GridTree::new(grid).about(self.grid.display())?;
        drop(progress);
        tree.locate(&pattern).try_for_each(|place| {
            output.row().number("row", place.row).number("column", place.column).end()
        })
    }

    /// The pattern and the grid.
    fn read(&self) -> Result<(Cells, Cells)> {
        let (pattern, grid) = (File::open(&self.pattern)?, File::open(&self.grid)?);
        if pattern.is_picture != grid.is_picture {
            let (picture, other) = if grid.is_picture { (grid, pattern) } else { (pattern, grid) };
            let (picture, other) = (picture.path.display(), other.path.display());
            return Err(Failure::new(format!("{picture} is a PNG picture, but {other} is not")));
        }
        let mut palette = Palette::default();
        Ok((self.cells(pattern, &mut palette)?, self.cells(grid, &mut palette)?))
    }

    fn cells(&self, file: File<'_>, palette: &mut Palette) -> Result<Cells> {
        let admit = |cells: u64| {
            if cells > MAX_STRINGS as u64 {
                return Err(Failure::new(format!("past the limit of {MAX_STRINGS} cells")));
            }
            self.allowance.check(cells * BYTES_A_CELL)
        };
        let cells = if file.is_picture {
            picture::read(file.content, palette, admit)
        } else {
            let text = Decoded::new(file.content, Options::new().encoding(self.encoding));
            text::read(text.about(file.path.display())?, admit)
        };
        cells.map_err(|failure| match failure {
            Failure::Error(cause) => Failure::new(format!("{}: {cause}", file.path.display())),
            other => other,
        })
    }
}

/// An open file, and what its first bytes say it is.
struct File<'a> {
    path: &'a Path,
    is_picture: bool,
    content: Box<dyn BufRead>,
}

impl<'a> File<'a> {
    fn open(path: &'a Path) -> Result<Self> {
        let (mut rest, mut head) = (paths::open(path)?, Vec::new());
        let signature = rest.by_ref().take(picture::SIGNATURE.len() as u64).read_to_end(&mut head);
        signature.about(path.display())?;
        let is_picture = head == picture::SIGNATURE;
        let content = Box::new(BufReader::new(Cursor::new(head).chain(rest)));
        Ok(Self { path, is_picture, content })
    }
}
