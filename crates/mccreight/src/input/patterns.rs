//! Files of patterns.

use alloc::{string::String, vec::Vec};
use std::io::Read;

use super::detect::{detect, starts_with_header};
use super::stream::BYTE_ORDER_MARK;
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
    /// A line ends with LF or CRLF, and with CR too in a file without LF or for sequences and ids.
    /// Empty lines at the end of the file are no patterns.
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
            self.lines(format, &mut warnings)
        };
        match patterns.iter().find(|pattern| pattern.text.is_empty()) {
            Some(&Pattern { line, .. }) => {
                let problem = "the pattern is empty".into();
                Err(InputError::Line { name: self.name.clone(), line, problem })
            }
            None => Ok((patterns, warnings)),
        }
    }

    fn lines(&self, format: Format, warnings: &mut Vec<Warning>) -> Vec<Pattern> {
        let return_ends_line =
            format == Format::Fasta || format.has_ids() || !self.text.contains(&b'\n');
        let (mut patterns, mut rest) = (Vec::new(), &self.text[..]);
        while !rest.is_empty() {
            let is_end = |at: &usize| match rest[*at..] {
                [b'\n', ..] | [b'\r', b'\n', ..] => true,
                [b'\r', ..] => return_ends_line,
                _ => false,
            };
            let (text, end) = rest.split_at((0..rest.len()).find(is_end).unwrap_or(rest.len()));
            rest = end.strip_prefix(b"\r\n").or(end.get(1..)).unwrap_or_default();
            // `cat` leaves the mark of each file that it joins.
            let text =
                text.strip_prefix(BYTE_ORDER_MARK).filter(|rest| !rest.is_empty()).unwrap_or(text);
            patterns.push(Pattern {
                name: None,
                text: text.into(),
                line: patterns.len() as u64 + 1,
            });
        }
        while patterns.len() > 1 && patterns.pop_if(|last| last.text.is_empty()).is_some() {}
        if let Some(&Pattern { line, .. }) = patterns.iter().find(|one| one.text.contains(&b'\r')) {
            let reading = "a CR within the line is part of the pattern".into();
            warnings.push(Warning::Line { name: self.name.clone(), line, reading });
        }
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
