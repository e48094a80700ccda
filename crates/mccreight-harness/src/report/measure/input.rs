//! The texts that are measured: real corpora, generated words and the user's files.
//!
//! They are read here and not by the library, so that checking an answer trusts nothing of it.

use std::{
    fs::{self, File},
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
};

use super::skip;
use crate::{report::Result, words};

/// The name, file and rough length of each corpus that `benches/corpora.sh` fetches.
const CORPORA: [(&str, &str, usize); 6] = [
    ("ecoli", "ecoli.fa", 4_600_000),
    ("ec536", "ec536.fa", 4_900_000),
    ("saureus5", "saureus5.fa", 14_000_000),
    ("proteins", "proteins.fa", 9_100_000),
    ("english", "english.txt", 40_000_000),
    ("chrx", "chrx.fa", 70_000_000),
];

/// How much smaller the inputs of a smoke run are.
const SMOKE_DIVISOR: usize = 500;
const PIECE_LEN: usize = 1 << 16;

/// Where inputs come from.
#[derive(Clone, Debug)]
pub struct Shelf {
    /// The folder of the corpora.
    pub folder: PathBuf,
    /// Whether inputs are shrunk, to try the report out.
    pub smoke: bool,
}

impl Shelf {
    /// Writes small generated stand-ins for the corpora to `folder`.
    pub fn with_stand_ins(folder: &Path) -> Result<Self> {
        for (name, file, len) in CORPORA {
            let len = len / SMOKE_DIVISOR;
            let content = match name {
                "english" => words::repetitive(b"etaoinshrdlu   ", len, 1),
                "proteins" => fasta(&words::random(b"ACDEFGHIKLMNPQRSTVWY", len, 2), 400),
                "saureus5" => fasta(&words::repetitive(b"ACGT", len, 3), len / 5),
                // One seed, so that the genomes have matches.
                _ => fasta(&words::random(b"ACGT", len, 4), len),
            };
            fs::write(folder.join(file), content)?;
        }
        Ok(Self { folder: folder.into(), smoke: true })
    }

    pub fn input(&self, name: &str) -> Input {
        Input { name: name.into(), shelf: self.clone() }
    }
}

fn fasta(residues: &[u8], record_len: usize) -> Vec<u8> {
    residues.chunks(record_len).flat_map(|record| [b">record\n", record, b"\n"].concat()).collect()
}

/// A text, by name: a corpus (`ecoli`), a generated word with its length (`dna-1e7`,
/// `repetitive-1e6`, `run-1e7`, `fibonacci-1e7`), or a path. A section that makes its own inputs
/// may use any name, and read only [`size`](Self::size).
#[derive(Clone, Debug)]
pub struct Input {
    pub name: String,
    pub shelf: Shelf,
}

/// A part of an input.
#[derive(Clone, Copy, Debug)]
pub enum Piece<'a> {
    Symbols(&'a [u8]),
    EndOfDocument,
}

impl Input {
    /// `len`, or much less in a smoke run.
    pub fn scaled(&self, len: usize) -> usize {
        if self.shelf.smoke { len.div_ceil(SMOKE_DIVISOR) } else { len }
    }

    /// The [`scaled`](Self::scaled) number at the end of a name such as `dna-1e7`.
    pub fn size(&self) -> Option<usize> {
        let (_, size) =
            self.name.rsplit_once('-').filter(|_| !Path::new(&self.name).is_absolute())?;
        Some(self.scaled(size.parse::<f64>().ok()? as usize))
    }

    /// The number of symbols, give or take a file's headers and line ends.
    pub fn rough_len(&self) -> usize {
        let file_len = || Some(fs::metadata(self.file().ok()?).ok()?.len() as usize);
        self.size().or_else(file_len).unwrap_or(0)
    }

    /// The file that holds the input.
    pub fn file(&self) -> Result<PathBuf> {
        match CORPORA.iter().find(|(name, ..)| *name == self.name) {
            Some((_, file, _)) if self.shelf.folder.join(file).exists() => {
                Ok(self.shelf.folder.join(file))
            }
            Some(_) => skip("the corpus is not there; `benches/corpora.sh` fetches it"),
            None => Ok(PathBuf::from(&self.name)),
        }
    }

    /// Whether each record of the file is a document. Any other file is one document of bytes.
    pub fn is_fasta(&self) -> Result<bool> {
        let file = self.file()?;
        Ok(file
            .extension()
            .is_some_and(|end| ["fa", "faa", "fna", "fasta"].iter().any(|e| end == *e)))
    }

    /// Hands over the input in pieces of at most 64 KiB. A file or random DNA is never held whole.
    pub fn read(&self, mut take: impl FnMut(Piece<'_>) -> Result) -> Result {
        if let Some(len) = self.size() {
            self.generate(len, &mut |symbols| take(Piece::Symbols(symbols)))?;
            return take(Piece::EndOfDocument);
        }
        let mut reader = BufReader::with_capacity(PIECE_LEN, File::open(self.file()?)?);
        if self.is_fasta()? {
            return read_fasta(reader, take);
        }
        while let piece @ [_, ..] = reader.fill_buf()? {
            let len = piece.len();
            take(Piece::Symbols(piece))?;
            reader.consume(len);
        }
        take(Piece::EndOfDocument)
    }

    fn generate(&self, len: usize, take: &mut dyn FnMut(&[u8]) -> Result) -> Result {
        let word = match self.name.split('-').next() {
            Some("dna") => {
                return (0..len).step_by(PIECE_LEN).try_for_each(|start| {
                    // Hashed, or one piece's random numbers could run into another's.
                    let seed = fastrand::Rng::with_seed(start as u64).u64(..);
                    take(&words::random(b"ACGT", PIECE_LEN.min(len - start), seed))
                });
            }
            Some("repetitive") => words::repetitive(&words::letters(26), len, 1),
            Some("run") => words::periodic(b"a", len),
            Some("fibonacci") => words::fibonacci(len),
            _ => return Err(format!("no way to generate {}", self.name).into()),
        };
        word.chunks(PIECE_LEN).try_for_each(take)
    }

    /// The whole input.
    pub fn documents(&self) -> Result<Vec<Vec<u8>>> {
        let (mut documents, mut open) = (Vec::new(), Vec::new());
        self.read(|piece| {
            match piece {
                Piece::Symbols(symbols) => open.extend_from_slice(symbols),
                Piece::EndOfDocument => documents.push(std::mem::take(&mut open)),
            }
            Ok(())
        })?;
        Ok(documents)
    }

    /// The whole input as one text, with a line feed between records. No record holds one.
    pub fn joined(&self) -> Result<Vec<u8>> {
        let mut text = Vec::with_capacity(self.rough_len() + 1);
        self.read(|piece| {
            match piece {
                Piece::Symbols(symbols) => text.extend_from_slice(symbols),
                Piece::EndOfDocument => text.push(b'\n'),
            }
            Ok(())
        })?;
        text.pop();
        Ok(text)
    }
}

fn read_fasta(mut reader: impl BufRead, mut take: impl FnMut(Piece<'_>) -> Result) -> Result {
    let (mut line, mut residues, mut in_record) = (Vec::new(), Vec::new(), false);
    loop {
        line.clear();
        let at_end = reader.read_until(b'\n', &mut line)? == 0;
        let record_ends = at_end || line[0] == b'>';
        if !record_ends {
            residues.extend(line.trim_ascii_end().iter().map(u8::to_ascii_uppercase));
        }
        let ready =
            if record_ends { residues.len() } else { residues.len() / PIECE_LEN * PIECE_LEN };
        residues[..ready].chunks(PIECE_LEN).try_for_each(|piece| take(Piece::Symbols(piece)))?;
        residues.drain(..ready);
        if record_ends && in_record {
            take(Piece::EndOfDocument)?;
        }
        if at_end {
            return Ok(());
        }
        in_record = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_of_a_fasta_file_are_documents() {
        let folder = tempfile::tempdir().unwrap();
        let long = "ACGT".repeat(PIECE_LEN / 3);
        let content = format!(">a\r\nac\r\nGT\r\n>empty\n>long\n{long}\nTT");
        fs::write(folder.path().join("ecoli.fa"), content).unwrap();
        let input = Shelf { folder: folder.path().into(), smoke: false }.input("ecoli");
        assert_eq!(input.documents().unwrap(), [&b"ACGT"[..], b"", format!("{long}TT").as_bytes()]);
        assert_eq!(input.joined().unwrap(), format!("ACGT\n\n{long}TT").as_bytes());
    }
}
