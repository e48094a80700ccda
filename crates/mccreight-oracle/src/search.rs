//! Searching by trying every place.

/// A document's number and an offset within it.
pub type Place = (usize, usize);

/// Every place where `pattern` occurs, in order. The empty pattern occurs at a document's end too.
pub fn locate<S: Eq>(documents: &[impl AsRef<[S]>], pattern: &[S]) -> Vec<Place> {
    suffixes(documents)
        .filter(|(_, suffix)| suffix.starts_with(pattern))
        .map(|(place, _)| place)
        .collect()
}

/// The length of the longest prefix of `pattern` that occurs.
pub fn longest_prefix<S: Eq>(documents: &[impl AsRef<[S]>], pattern: &[S]) -> usize {
    suffixes(documents).map(|(_, suffix)| common_prefix_len(suffix, pattern)).max().unwrap_or(0)
}

/// For each offset of `query`, the length of the longest string starting there that occurs.
pub fn matching_statistics<S: Eq>(documents: &[impl AsRef<[S]>], query: &[S]) -> Vec<usize> {
    (0..query.len()).map(|offset| longest_prefix(documents, &query[offset..])).collect()
}

/// For each suffix in order, the length of its *head*: the longest prefix that it shares with an
/// earlier suffix.
pub fn head_lengths<S: Eq>(documents: &[impl AsRef<[S]>]) -> Vec<usize> {
    let all: Vec<&[S]> = suffixes(documents).map(|(_, suffix)| suffix).collect();
    let head = |k: usize| all[..k].iter().map(|earlier| common_prefix_len(earlier, all[k])).max();
    (0..all.len()).map(|k| head(k).unwrap_or(0)).collect()
}

/// Every suffix of every document with its place, in order, the empty suffixes included.
pub fn suffixes<'a, S: 'a>(
    documents: &'a [impl AsRef<[S]>],
) -> impl Iterator<Item = (Place, &'a [S])> {
    documents.iter().map(AsRef::as_ref).enumerate().flat_map(|(number, document)| {
        (0..=document.len()).map(move |offset| ((number, offset), &document[offset..]))
    })
}

/// How many symbols `a` and `b` share at their starts.
pub fn common_prefix_len<S: Eq>(a: &[S], b: &[S]) -> usize {
    a.iter().zip(b).take_while(|(x, y)| x == y).count()
}
