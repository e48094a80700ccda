//! Files of patterns.

use alloc::{string::String, vec::Vec};
use std::io::Read;

use super::detect::{detect, starts_with_header};
use super::{Decoded, Encoding, Format, InputError, Options, Record, Records, Warning};

/// One pattern of a [`PatternFile`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pattern {
    /// The name of its FASTA or FASTQ record.
    pub name: Option<Vec<u8>>,
    /// The line without its end, or the record's residues in upper case. It is not empty.
    pub text: Vec<u8>,
    /// The line that it starts on, counted from 1.
    pub line: u64,
}

/// A file with a pattern on each line, or in each FASTA or FASTQ record. It is held in memory.
///
/// # Example
/// ```
/// use mccreight::input::{Format, PatternFile};
///
/// let file = PatternFile::read("primers.fa", &b">forward\nGATT\nACA\n"[..], None)?;
/// let (patterns, _warnings) = file.patterns(Format::Fasta)?;
/// assert_eq!(patterns[0].name.as_deref(), Some(&b"forward"[..]));
/// assert_eq!(patterns[0].text, b"GATTACA");
/// # Ok::<(), mccreight::input::InputError>(())
/// ```
#[derive(Clone, Debug)]
pub struct PatternFile {
    name: String,
    text: Vec<u8>,
}

impl PatternFile {
    /// Reads `file`, which may be compressed. It is in `encoding` only if it is not UTF-8, since
    /// patterns are often typed today for a text that was saved long ago.
    ///
    /// # Errors
    /// [`InputError::Read`] if it cannot be read, unpacked or decoded.
    pub fn read(
        name: &str,
        mut file: impl Read,
        encoding: Option<Encoding>,
    ) -> Result<Self, InputError> {
        let failed = |cause| InputError::read(name, cause);
        let mut raw = Vec::new();
        file.read_to_end(&mut raw).map_err(failed)?;
        let decode = |encoding: Option<Encoding>| {
            let options = Options::new().format(Format::Lines).encoding(encoding);
            let mut text = Vec::new();
            Decoded::new(&raw[..], options)?.read_to_end(&mut text).map(|_| text)
        };
        let mut text = decode(None).map_err(failed)?;
        if encoding.is_some() && (str::from_utf8(&text).is_err() || text.contains(&0)) {
            text = decode(encoding).map_err(failed)?;
        }
        Ok(Self { name: name.into(), text })
    }

    /// The patterns for a text of the given format, in order. Records are patterns only for
    /// [`Format::Fasta`]: in other text, a line that starts with `>` may well be sought.
    ///
    /// A line ends with LF or CRLF, or with CR in a file without LF. Empty lines at the end of the
    /// file are no patterns.
    ///
    /// # Errors
    /// [`InputError::Line`] for any other empty pattern, and [`InputError::Fasta`].
    pub fn patterns(&self, format: Format) -> Result<(Vec<Pattern>, Vec<Warning>), InputError> {
        let mut warnings = Vec::new();
        let has_records = detect(&self.text) == Some(Format::Fasta);
        let patterns = if format == Format::Fasta && (has_records || starts_with_header(&self.text))
        {
            self.records(&mut warnings)?
        } else {
            if has_records {
                warnings
                    .push(Warning::LooksLike { name: self.name.clone(), format: Format::Fasta });
            }
            self.lines()
        };
        match patterns.iter().find(|pattern| pattern.text.is_empty()) {
            Some(&Pattern { line, .. }) => {
                let problem = "the pattern is empty".into();
                Err(InputError::Line { name: self.name.clone(), line, problem })
            }
            None => Ok((patterns, warnings)),
        }
    }

    fn lines(&self) -> Vec<Pattern> {
        let end = if self.text.contains(&b'\n') { b'\n' } else { b'\r' };
        let lines = self.text.split_inclusive(|&byte| byte == end).zip(1..).map(|(text, line)| {
            let text = text.strip_suffix(b"\r\n").or(text.strip_suffix(&[end])).unwrap_or(text);
            Pattern { name: None, text: text.into(), line }
        });
        let mut patterns: Vec<_> = lines.collect();
        while patterns.len() > 1 && patterns.pop_if(|last| last.text.is_empty()).is_some() {}
        patterns
    }

    fn records(&self, warnings: &mut Vec<Warning>) -> Result<Vec<Pattern>, InputError> {
        let mut records = Records::new(&self.name, &self.text[..], Options::new())?;
        let mut patterns = Vec::new();
        while let Some(Record { name, sequence }) = records.next().transpose()? {
            patterns.push(Pattern { name: Some(name), text: sequence, line: records.line() });
        }
        warnings.extend_from_slice(records.warnings());
        Ok(patterns)
    }
}
