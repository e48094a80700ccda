//! `PATTERN SOURCE...`, with `-e`, `-f` and `--hex`.

use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use mccreight::Symbol;
use mccreight::input::{Decoded, Encoding, Format, Index, Options};

use super::{Context, Failure, Result, lookalike, paths};

#[derive(Args)]
pub struct PatternOptions {
    /// The pattern, unless -e or -f gives it; then one index, or files and directories (- is
    /// standard input)
    #[arg(value_name = "PATTERN SOURCE", required = true, value_hint = ValueHint::AnyPath)]
    arguments: Vec<OsString>,
    /// A pattern; may be repeated
    #[arg(short = 'e', long = "pattern", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<OsString>,
    /// A file with a pattern on each line; may be repeated
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Patterns are pairs of hex digits
    #[arg(long)]
    hex: bool,
}

/// The patterns of a command, none of them empty.
pub struct Patterns {
    /// The patterns as they were given, which is how they are printed.
    pub given: Vec<Vec<u8>>,
    hex: bool,
}

impl PatternOptions {
    /// The patterns and the sources. A file of patterns that is not UTF-8 is in `encoding`.
    pub fn split(self, encoding: Option<Encoding>) -> Result<(Patterns, Vec<PathBuf>)> {
        let Self { mut arguments, mut patterns, files, hex } = self;
        if patterns.is_empty() && files.is_empty() {
            patterns.extend(arguments.drain(..1));
        }
        if arguments.is_empty() {
            return Err(Failure::new("a SOURCE must follow the pattern; - is standard input"));
        }
        let mut all = Patterns { given: Vec::new(), hex };
        for pattern in patterns {
            all.push(pattern.as_encoded_bytes()).map_err(Failure::new)?;
        }
        for path in &files {
            let text = read_text(path, encoding)?;
            for (number, line) in (1_u64..).zip(text.split_inclusive(|&byte| byte == b'\n')) {
                let pattern = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n"));
                let place = format_args!("{}: line {number}", path.display());
                all.push(pattern.unwrap_or(line)).about(place)?;
            }
        }
        Ok((all, arguments.into_iter().map(PathBuf::from).collect()))
    }
}

impl Patterns {
    fn push(&mut self, pattern: &[u8]) -> Result<(), String> {
        if self.hex && from_hex(pattern).is_none() {
            let pattern = String::from_utf8_lossy(pattern);
            return Err(format!("the pattern '{pattern}' is not pairs of hex digits"));
        }
        if if self.hex { pattern.trim_ascii() } else { pattern }.is_empty() {
            return Err("the pattern is empty".into());
        }
        self.given.push(pattern.to_vec());
        Ok(())
    }

    /// The symbols of each pattern in `index`. Warns of one that the text spells in another way.
    pub fn encode<S: Symbol>(&self, index: &Index<S>) -> Result<Vec<Vec<S>>> {
        let encode_one = |pattern: &Vec<u8>| match self.hex.then(|| from_hex(pattern)).flatten() {
            Some(bytes) => encode(index, &bytes),
            None => encode(index, pattern),
        };
        let encoded: Vec<_> = self.given.iter().map(encode_one).collect::<Result<_>>()?;
        if !self.hex {
            lookalike::explain(index, self.given.iter().map(Vec::as_slice));
        }
        Ok(encoded)
    }
}

/// The symbols of `pattern` in `index`, of which there must be some.
pub fn encode<S: Symbol>(index: &Index<S>, pattern: &[u8]) -> Result<Vec<S>> {
    let symbols = index.encode(pattern);
    if symbols.is_empty() {
        return Err(Failure::new("the pattern is empty: it has nothing but white space"));
    }
    Ok(symbols)
}

/// Blanks between the pairs are allowed, as hex dumps have them.
fn from_hex(pattern: &[u8]) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let pairs = pattern.split(u8::is_ascii_whitespace).flat_map(|group| group.chunks(2));
    pairs.map(|pair| Some((digit(pair[0])? << 4 | digit(*pair.get(1)?)?) as u8)).collect()
}

fn read_text(path: &Path, encoding: Option<Encoding>) -> Result<Vec<u8>> {
    let mut raw = Vec::new();
    paths::open(path)?.read_to_end(&mut raw).about(path.display())?;
    let decode = |encoding: Option<Encoding>| {
        let (options, mut text) = (Options::new().format(Format::Lines).encoding(encoding), vec![]);
        let read = Decoded::new(&raw[..], options).and_then(|mut file| file.read_to_end(&mut text));
        read.map(|_| text).about(path.display())
    };
    let text = decode(None)?;
    if encoding.is_some() && str::from_utf8(&text).is_err() { decode(encoding) } else { Ok(text) }
}
