//! An index of any stride, whole or in shards, against brute force.

use mccreight::analysis::{Uniqueness, reverse_complement};
use mccreight::index::{Index, IndexBuilder, IndexError, Matching, Search, Source, Strand};
use mccreight_oracle::{analysis as naive, search::locate};

use super::{decode::Decoder, sample};

const STRANDS: &[Strand] = &[Strand::Forward, Strand::Reverse];

fn bases(letters: &[u8]) -> Vec<u8> {
    letters.iter().map(|letter| b"ATCGN"[usize::from(letter.wrapping_sub(b'a')) % 5]).collect()
}

fn source(documents: &[Vec<u8>]) -> [Source<'_>; 1] {
    [Source::documents(documents)]
}

/// Checks the counts and the hits of `pattern`.
pub fn check_pattern(index: &Index, documents: &[Vec<u8>], pattern: &[u8], mismatches: usize) {
    let (search, mut found) = (Search::new().mismatches(mismatches), Vec::new());
    let expected = naive::near(documents, pattern, mismatches);
    let listed = index.find_with(search, [pattern], |_, hit| {
        found.push(((hit.document.index(), hit.offset), hit.mismatches));
        Ok::<_, IndexError>(())
    });
    listed.unwrap();
    assert_eq!(found, expected);
    assert_eq!(index.count_with(search, [pattern]).unwrap(), [expected.len()]);
}

/// Checks the maximal matches of both strands of `query`, and their order.
pub fn check_matches(
    index: &Index,
    documents: &[Vec<u8>],
    query: &[u8],
    min_len: usize,
    acgt_only: bool,
) {
    for uniqueness in sample::among([Uniqueness::Any, Uniqueness::InText, Uniqueness::InBoth]) {
        let mut expected = Vec::new();
        for (&strand, query) in STRANDS.iter().zip([query.to_vec(), reverse_complement(query)]) {
            let mut matches =
                naive::maximal_matches(documents, &query, |base| acgt_only && base == b'N');
            matches.retain(|&(_, at, len)| {
                let is_once_in = |texts: &[Vec<u8>]| locate(texts, &query[at..][..len]).len() == 1;
                len >= min_len
                    && (uniqueness == Uniqueness::Any || is_once_in(documents))
                    && (uniqueness != Uniqueness::InBoth
                        || is_once_in(std::slice::from_ref(&query)))
            });
            if uniqueness != Uniqueness::InBoth {
                matches.sort_by_key(|&(_, at, len)| (at, std::cmp::Reverse(len)));
            }
            let leftmost =
                |at, len| if strand == Strand::Forward { at } else { query.len() - at - len };
            expected.extend(
                matches.into_iter().map(|(place, at, len)| (strand, place, leftmost(at, len), len)),
            );
        }
        let matching =
            Matching::new(min_len).uniqueness(uniqueness).strands(STRANDS).acgt_only(acgt_only);
        let found = index.matches(matching, [query]).unwrap().into_iter();
        let found = found
            .map(|it| (it.strand, (it.document.index(), it.offset), it.query_offset, it.length));
        assert_eq!(Vec::from_iter(found), expected, "{uniqueness:?}, {min_len}");
    }
}

/// Builds an index of any stride, perhaps by appending or as two, and asks it.
pub fn fuzz(data: &[u8]) {
    let mut data = Decoder::new(data, 400);
    let most = if data.flag() { 64 } else { 6 };
    let builder = IndexBuilder::new().stride(1 + data.below(most));
    let (letters, way, len, mismatches) =
        (data.alphabet_len(), data.below(3), 1 + data.below(12), data.below(3));
    let (start, acgt_only, noise) = (data.below(256), data.flag(), bases(&data.string(letters, 4)));
    let documents: Vec<_> = data.documents(letters).iter().map(|it| bases(it)).collect();
    let (front, back) = documents.split_at(documents.len() / 2);
    let build = |documents| builder.build(source(documents)).unwrap();
    let index = match way {
        0 => build(&documents),
        1 => builder.append(build(front), source(back)).unwrap(),
        _ => builder.load([build(front), build(back)]).unwrap(),
    };
    let joined = documents.concat();
    let rest = &joined[start % (joined.len() + 1)..];
    let query = [rest, &noise, &joined[..joined.len() / 2], b"A"].concat();
    sample::parts([
        &|| check_pattern(&index, &documents, &query[..len.min(query.len())], mismatches),
        &|| check_pattern(&index, &documents, &query[..rest.len().max(1)], mismatches),
        &|| check_matches(&index, &documents, &query, len, acgt_only),
        &|| index.verify().unwrap(),
    ]);
}

#[cfg(test)]
mod tests {
    use mccreight::input::Format;

    use super::*;
    use crate::{checks::testing, words};

    #[test]
    fn random_cases() {
        testing::quickcheck(300, 120, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
    }

    #[test]
    fn fuzz_seeds() {
        testing::replay_seeds("stride", fuzz);
    }

    /// Runs and copies make seeds frequent, so that covered matches are passed over beside the cuts.
    #[test]
    fn matches_are_whole_and_unique_across_cuts_and_removed_documents() {
        for (seed, (stride, shard_len)) in
            (0..).zip([(1, 7), (1, 230), (3, 150), (8, 400), (64, 90)])
        {
            let unit = words::random(b"ACGT", 9, seed);
            let text =
                [words::repetitive(b"ACGT", 250, seed), unit.repeat(45), vec![b'N'; 40]].concat();
            let documents = [text.clone(), vec![], text[100..420].to_vec(), text[30..].to_vec()];
            let mut query = [&text[200..600], &text[..150]].concat();
            query[310] = b'N';
            let named = documents
                .iter()
                .zip(["a", "b", "c", "d"])
                .map(|(text, name)| Source::document(name, text));
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("shards");
            IndexBuilder::new()
                .stride(stride)
                .shards(true)
                .shard_len(shard_len)
                .write(named, &path)
                .unwrap();
            let index = Index::open(&path).unwrap();
            assert!(index.shard_count() > 2);
            check_matches(&index, &documents, &query, 6 + 4 * seed as usize, seed % 2 == 0);
            check_matches(&index.without(["d"]).unwrap(), &documents[..3], &query, 12, false);
        }
    }

    #[test]
    fn matches_count_words_tokens_and_characters() {
        let places = |index: Index, query: &str| {
            let found = index.matches(Matching::new(2), [query]).unwrap();
            Vec::from_iter(found.iter().map(|it| (it.offset, it.query_offset, it.length)))
        };
        let build = |format: Format, text: &str| {
            let source = Source::reader("text", text.as_bytes());
            IndexBuilder::new().schema(format).stride(2).build([source]).unwrap()
        };
        assert_eq!(places(build(Format::Words, "to be or not"), "so be or not to"), [(1, 1, 3)]);
        assert_eq!(
            places(Index::from_documents([vec![9_u32, 7, 70_000]]).unwrap(), "7 70000"),
            [(1, 0, 2)]
        );
        // `é` and `è` share their first byte.
        assert_eq!(places(build(Format::Text, "ßabé"), "€abè"), [(2, 3, 3)]);
        assert_eq!(places(build(Format::Text, "ßabé").in_characters(), "€abè"), [(1, 1, 2)]);

        let folded =
            IndexBuilder::new().ignore_case(true).build([Source::document("", "Ab")]).unwrap();
        for (index, strands) in [(folded, &STRANDS[..1]), (build(Format::Words, "a b"), STRANDS)] {
            let refusal = index.matches(Matching::new(1).strands(strands), ["a"]);
            assert!(matches!(refusal, Err(IndexError::Refused(_))));
        }
    }
}
