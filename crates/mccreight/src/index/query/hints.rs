//! Says why a pattern was not found in a text that seems to hold it.

use alloc::{format, string::String, vec, vec::Vec};

use unicode_normalization::UnicodeNormalization;

use super::search::{Search, other_strand};
use crate::index::error::Result;
use crate::index::phrase::Batch;
use crate::index::reading::Kind;
use crate::index::{Index, Notice, Phrase};
use crate::input::Format;

/// A long pattern should not pay much for one hint.
const MAX_SPACES: usize = 16;
/// Shorter runs of A, C, G and T in text are more likely words.
const MIN_BASES_IN_TEXT: usize = 8;

/// The first patterns of a search, each if it is UTF-8.
#[derive(Default)]
pub(super) struct Suspects(Vec<Option<String>>);

/// Another spelling of a pattern, how the text would then have it, and the option that finds it.
type Lookalike = (String, &'static str, Option<&'static str>);

impl Suspects {
    pub(super) const MAX: usize = 100;

    pub(super) fn note(&mut self, pattern: &Phrase<'_>) {
        if self.0.len() < Self::MAX {
            self.0.push(String::from_utf8(pattern.to_text().into_owned()).ok());
        }
    }

    /// Gives a hint about the first pattern that deserves one.
    pub(super) fn explain(
        self,
        index: &Index,
        search: Search,
        is_found: impl Fn(usize) -> bool,
    ) -> Result {
        let (mut batch, mut hints) = (Batch::default(), Vec::new());
        let patterns =
            self.0.iter().enumerate().filter_map(|(at, it)| Some((it.as_ref()?, is_found(at))));
        let mut fallback = None;
        for (pattern, is_found) in patterns.filter(|_| index.kind() != Kind::Tokens) {
            let is_sequence = index.kind() == Kind::Bytes
                && (index.format() == Format::Fasta || pattern.len() >= MIN_BASES_IN_TEXT)
                && are_bases(pattern);
            let mut lookalikes =
                if index.format() == Format::Fasta { vec![] } else { in_text(pattern, is_found) };
            if is_sequence && !is_found {
                lookalikes.extend(in_sequences(pattern, search));
                if !search.iupac
                    && pattern.contains(|base| !"ACGTUacgtu".contains(base) && base > ' ')
                {
                    let text =
                        format!("'{pattern}' has ambiguity codes, which match only themselves");
                    fallback = fallback.or(Some(Notice::Hint { text, option: Some("iupac") }));
                }
            }
            let mut own = Batch::default();
            own.push(&pattern.into(), index.reading())?;
            for (spelling, how, option) in lookalikes {
                // Folding may leave nothing of it, or of the difference.
                own.push(&(&spelling).into(), index.reading())?;
                let symbols = |string| &own.symbols[own.span(string)];
                if !symbols(own.len() - 1).is_empty() && symbols(own.len() - 1) != symbols(0) {
                    batch.push(&spelling.into(), index.reading())?;
                    let text = format!(
                        "'{pattern}' is in the text {} {how}",
                        if is_found { "also" } else { "only" }
                    );
                    hints.push(Notice::Hint { text, option });
                }
            }
        }
        let mut first = hints.len();
        if !hints.is_empty() {
            index.for_each_part(batch.longest(), |part| {
                index.locate_in(
                    part,
                    Search::new(),
                    &batch,
                    0..first,
                    |string, _, places| -> Result {
                        if string < first && places.next().is_some() {
                            first = string;
                        }
                        Ok(())
                    },
                )
            })?;
        }
        if let Some(hint) = hints.into_iter().nth(first).or(fallback) {
            index.monitor.notify(hint);
        }
        Ok(())
    }
}

/// Whether `pattern` is nucleotide codes, and at least half of them plain bases.
fn are_bases(pattern: &str) -> bool {
    let codes =
        || pattern.bytes().filter(|it| !it.is_ascii_whitespace()).map(|it| it.to_ascii_uppercase());
    codes().all(|code| b"ACGTURYSWKMBDHVN".contains(&code))
        && 2 * codes().filter(|code| b"ACGTU".contains(code)).count() >= codes().count()
}

fn in_sequences(pattern: &str, search: Search) -> Vec<Lookalike> {
    let swap =
        |from: [char; 2], to: [&str; 2]| pattern.replace(from[0], to[0]).replace(from[1], to[1]);
    let mut all = vec![
        (swap(['U', 'u'], ["T", "t"]), "with T for U", Some("iupac")),
        (swap(['T', 't'], ["U", "u"]), "with U for T", None),
    ];
    if !search.both_strands {
        let reverse =
            other_strand(pattern.as_bytes(), pattern.contains('U')).map(char::from).collect();
        all.push((reverse, "on the reverse strand", Some("both-strands")));
    }
    all
}

fn in_text(pattern: &str, is_found: bool) -> Vec<Lookalike> {
    let mut all = vec![
        (pattern.nfd().collect(), "with decomposed characters (Unicode NFD)"),
        (pattern.nfc().collect(), "with composed characters (Unicode NFC)"),
    ];
    if !is_found {
        let no_break = |(at, _)| format!("{}\u{a0}{}", &pattern[..at], &pattern[at + 1..]);
        let one_space = pattern.match_indices(' ').take(MAX_SPACES).map(no_break);
        all.extend([
            (pattern.replace('\n', "\r\n"), "with CRLF line ends"),
            (pattern.replace("\r\n", "\n"), "with LF line ends"),
            (pattern.replace(' ', "\u{a0}"), "with no-break spaces (U+00A0)"),
            (pattern.replace('\u{a0}', " "), "with plain spaces for its no-break spaces"),
        ]);
        all.extend(one_space.map(|spelling| (spelling, "with a no-break space (U+00A0)")));
        let is_blank = |it: char| it.is_whitespace() || matches!(it, '\u{200b}' | '\u{feff}');
        all.push((pattern.trim_matches(is_blank).into(), "without the blanks at its ends"));
    }
    all.into_iter()
        .filter(|(spelling, _)| spelling != pattern)
        .map(|(it, how)| (it, how, None))
        .collect()
}
