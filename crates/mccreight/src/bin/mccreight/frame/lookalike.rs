//! Says why a pattern was not found in a text that seems to hold it.

use mccreight::input::{Format, Index};
use mccreight::{Navigate, Symbol};
use unicode_normalization::UnicodeNormalization;

use super::warn;

/// A long list of patterns, or a long pattern, should not pay much for one warning.
const MAX_PATTERNS: usize = 100;
const MAX_SPACES: usize = 16;

/// Warns about the first of `patterns` that the text has only in a spelling that looks alike.
pub fn explain<'a, S: Symbol>(index: &Index<S>, patterns: impl IntoIterator<Item = &'a [u8]>) {
    if !matches!(index.format(), Format::Text | Format::Lines | Format::Words) {
        return;
    }
    let occurs = |spelling: &str| index.tree().contains(index.encode(spelling));
    let patterns = patterns.into_iter().take(MAX_PATTERNS).flat_map(str::from_utf8);
    for pattern in patterns.filter(|pattern| !occurs(pattern)) {
        let found = spellings(pattern).find(|(other, _)| occurs(other));
        if let Some((_, difference)) = found {
            return warn(format_args!("'{pattern}' is in the text only with {difference}"));
        }
    }
}

fn spellings(pattern: &str) -> impl Iterator<Item = (String, &'static str)> {
    let no_break = |(at, _)| format!("{}\u{a0}{}", &pattern[..at], &pattern[at + 1..]);
    let one_space = pattern.match_indices(' ').take(MAX_SPACES).map(no_break);
    let whole = [
        (pattern.nfd().collect(), "decomposed characters (Unicode NFD)"),
        (pattern.nfc().collect(), "composed characters (Unicode NFC)"),
        (pattern.replace('\n', "\r\n"), "CRLF line ends"),
        (pattern.replace(' ', "\u{a0}"), "no-break spaces (U+00A0)"),
    ];
    whole.into_iter().chain(one_space.map(|spelling| (spelling, "a no-break space (U+00A0)")))
}
