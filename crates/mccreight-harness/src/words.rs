//! Generated texts: every short string, the families that strain suffix trees, and random ones.

use fastrand::Rng;

/// The first `count` lower-case letters.
pub fn letters(count: u8) -> Vec<u8> {
    (b'a'..b'a' + count).collect()
}

/// The bytes that occur in `text`, in order.
pub fn alphabet<'a>(text: impl IntoIterator<Item = &'a u8>) -> Vec<u8> {
    let mut occurs = [false; 256];
    text.into_iter().for_each(|&byte| occurs[usize::from(byte)] = true);
    (0..=u8::MAX).filter(|&byte| occurs[usize::from(byte)]).collect()
}

/// Every string of at most `max_len` symbols over the first `alphabet_len` letters, shortest first.
pub fn short_strings(alphabet_len: u8, max_len: usize) -> impl Iterator<Item = Vec<u8>> {
    let base = usize::from(alphabet_len);
    (0..=max_len as u32).flat_map(move |len| {
        (0..base.pow(len)).map(move |number| {
            (0..len).rev().map(|digit| b'a' + (number / base.pow(digit) % base) as u8).collect()
        })
    })
}

/// Every list of documents over the first `alphabet_len` letters that has at most `max_len`
/// symbols and breaks between documents in all. Empty and identical documents are among them.
pub fn short_collections(alphabet_len: u8, max_len: usize) -> impl Iterator<Item = Vec<Vec<u8>>> {
    let separator = b'a' + alphabet_len;
    short_strings(alphabet_len + 1, max_len)
        .map(move |joined| joined.split(|&letter| letter == separator).map(Vec::from).collect())
}

/// The first `len` symbols of `period` repeated.
pub fn periodic(period: &[u8], len: usize) -> Vec<u8> {
    period.iter().copied().cycle().take(len).collect()
}

/// `n` times `a`, then `n` times `b`.
pub fn two_runs(n: usize) -> Vec<u8> {
    [vec![b'a'; n], vec![b'b'; n]].concat()
}

/// The first `len` symbols of the Fibonacci word `abaababa…`.
pub fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut previous_len) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let prefix_len = std::mem::replace(&mut previous_len, word.len());
        word.extend_from_within(..prefix_len.min(len - word.len()));
    }
    word.truncate(len);
    word
}

/// The first `len` symbols of the Thue-Morse word `abbabaab…`.
pub fn thue_morse(len: usize) -> Vec<u8> {
    (0..len).map(|offset| b'a' + (offset.count_ones() % 2) as u8).collect()
}

/// A word that holds each string of `order` letters exactly once.
pub fn de_bruijn(alphabet_len: u8, order: usize) -> Vec<u8> {
    // Starting from a run of the least letter and always taking the greatest one never gets stuck.
    let mut word = vec![b'a'; order];
    let mut seen = std::collections::HashSet::from([word.clone()]);
    while let Some(letter) = (b'a'..b'a' + alphabet_len)
        .rfind(|&letter| seen.insert([&word[word.len() + 1 - order..], &[letter]].concat()))
    {
        word.push(letter);
    }
    word
}

/// `len` symbols drawn evenly from `alphabet`. The same seed gives the same text.
pub fn random<S: Copy>(alphabet: &[S], len: usize, seed: u64) -> Vec<S> {
    let mut rng = Rng::with_seed(seed);
    (0..len).map(|_| alphabet[rng.u32(..alphabet.len() as u32) as usize]).collect()
}

/// `len` symbols that are mostly copies of earlier passages, with random symbols between them.
pub fn repetitive<S: Copy>(alphabet: &[S], len: usize, seed: u64) -> Vec<S> {
    let mut rng = Rng::with_seed(seed);
    let mut text = Vec::with_capacity(len);
    while text.len() < len {
        text.push(alphabet[rng.usize(..alphabet.len())]);
        let start = rng.usize(..text.len());
        let longest = 1 << rng.u32(..10);
        // Symbol by symbol, so that a copy that overlaps itself makes a periodic stretch.
        for offset in 0..rng.usize(..longest).min(len - text.len()) {
            text.push(text[start + offset]);
        }
    }
    text
}

/// The examples of the papers, then one word of about `len` symbols from each family.
pub fn families(len: usize) -> Vec<Vec<u8>> {
    let examples = ["ababc", "cacao", "mississippi", "bbbbbababbbaabbbbbc", "bababababab"];
    let order = |alphabet_len: usize| len.max(alphabet_len).ilog(alphabet_len) as usize;
    let generated = [
        periodic(b"a", len),
        periodic(b"ab", len),
        periodic(b"aabab", len),
        two_runs(len / 2),
        [two_runs(len / 4), two_runs(len / 4)].concat(),
        fibonacci(len),
        thue_morse(len),
        de_bruijn(2, order(2)),
        de_bruijn(4, order(4)),
        random(b"ab", len, 1),
        repetitive(b"abcd", len, 2),
    ];
    examples.into_iter().map(Vec::from).chain(generated).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn short_strings_are_all_there() {
        let strings: HashSet<_> = short_strings(3, 4).collect();
        assert_eq!(strings.len(), 1 + 3 + 9 + 27 + 81);
        assert!(short_collections(2, 3).any(|documents| documents == [&b"a"[..], b"", b""]));
    }

    #[test]
    fn families_start_as_they_should() {
        assert_eq!(fibonacci(14), b"abaababaabaaba");
        assert_eq!(thue_morse(8), b"abbabaab");
    }

    #[test]
    fn de_bruijn_words_hold_each_string_once() {
        let word = de_bruijn(3, 4);
        assert_eq!(word.len(), 81 + 3);
        assert_eq!(word.windows(4).collect::<HashSet<_>>().len(), 81);
    }
}
