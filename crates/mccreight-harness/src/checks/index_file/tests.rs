use fastrand::Rng;

use super::golden::{built, file_of};
use super::*;
use crate::checks::{packed::widen, testing};
use crate::words;

#[test]
fn all_short_lists_of_documents_come_back() {
    for (seed, documents) in (0..).zip(words::short_collections(2, 4)) {
        let builder = Builder::new()
            .stress(seed)
            .leaf_counts(seed % 2 == 0)
            .ancestors(seed % 3 == 0)
            .compact(seed % 5 == 0);
        assert_eq!(check(&file_of(&builder, &documents)), Fate::Sound, "{documents:?}");
    }
}

#[test]
fn families_of_words_verify() {
    for (seed, word) in (0..).zip(words::families(4000)) {
        for builder in [Builder::new().leaf_counts(true), Builder::new().stress(seed)] {
            let file = file_of(&builder, &[word.clone(), word[word.len() / 3..].to_vec()]);
            SuffixTree::<u8>::from_bytes(&file).unwrap().verify().unwrap();
        }
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let letters = words::letters(30);
    for alphabet in [&letters[..4], &letters] {
        let documents = [words::repetitive(alphabet, 90_000, 1)];
        let builder = Builder::new().leaf_counts(true);
        let file = file_of(&builder, &documents);
        assert!(file == file_of(&builder.threads(2), &documents));
        let tree = SuffixTree::<u8>::read_from(&file[..]).unwrap();
        tree.verify().unwrap();
        assert!(file == bytes_of(&tree));
    }
}

/// Sound files to start from: the golden ones, and some whose small buckets overflow.
fn originals() -> Vec<Forgery> {
    let mut files: Vec<_> = built().into_iter().map(|(_, file)| file).collect();
    for seed in 0..8 {
        let documents = [words::repetitive(&words::letters(2 << (seed % 4)), 130, seed), vec![]];
        let builder = Builder::new().stress(seed).leaf_counts(true);
        files.push(file_of(&builder, &widen::<u16>(&documents)));
    }
    files.iter().map(|file| Forgery::parse(file)).collect()
}

/// Changes one of the tables' numbers, or a few bytes of a table.
fn damage(file: &mut Forgery, rng: &mut Rng) {
    let total: usize = file.sections.iter().map(Vec::len).sum();
    let largest = (0..file.sections.len()).max_by_key(|&at| file.sections[at].len()).unwrap();
    let index = [0, largest, rng.usize(..file.sections.len())][rng.usize(..5).min(2)];
    let section = &mut file.sections[index];
    if section.is_empty() {
        return;
    }
    if index == 0 {
        let numbers = section.as_chunks_mut().0;
        let number = &mut numbers[rng.usize(..numbers.len())];
        let old = u64::from_le_bytes(*number);
        let [small, any] = [rng.u64(..total as u64), rng.u64(..) >> rng.u32(..64)];
        let new = [0, 1, old.wrapping_add(1), old.wrapping_sub(1), old / 2, small, any, u64::MAX];
        *number = new[rng.usize(..new.len())].to_le_bytes();
        return;
    }
    // Much of a small arc table is empty, and damage there is seldom seen.
    let mut used_byte = || {
        let tries = (0..8).map(|_| rng.usize(..section.len()));
        tries.max_by_key(|&at| section[at] != 0).unwrap()
    };
    let [at, other] = [used_byte(), used_byte()];
    let end = section.len().min(at + (1 << rng.u32(..9)));
    match rng.u8(..7) {
        0..=2 => section[at] ^= 1 << rng.u8(..8),
        3 => section.swap(at, other),
        4 => section[at..end].fill([0, 0xFF][rng.usize(..2)]),
        5 => rng.fill(&mut section[at..end]),
        _ => {
            let (len, line) = (section.len(), at / 64 * 64);
            section.copy_within(line..len.min(line + 64), other.min(line) / 64 * 64);
        }
    }
}

#[test]
fn forgeries_do_no_harm() {
    static ORIGINALS: std::sync::LazyLock<Vec<Forgery>> = std::sync::LazyLock::new(originals);
    fn property(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let mut file = ORIGINALS[rng.usize(..ORIGINALS.len())].clone();
        (0..1 << rng.u32(..3)).for_each(|_| damage(&mut file, &mut rng));
        check(&file.to_bytes());
    }
    testing::quickcheck(1000, 1, property as fn(u64));
}

#[test]
fn a_table_of_another_text_is_caught() {
    let builder = Builder::new().leaf_counts(true).ancestors(true);
    // A long repeat, so that a change far down a path has to be noticed.
    let text = words::random(b"ab", 100, 1).repeat(3);
    let original = Forgery::parse(&file_of(&builder, std::slice::from_ref(&text)));
    let mut caught = 0;
    for at in [5, 150, 290] {
        let mut other = text.clone();
        other[at] ^= b'a' ^ b'b';
        let other = Forgery::parse(&file_of(&builder, &[other]));
        for (index, section) in other.sections.into_iter().enumerate().skip(1) {
            let mut file = original.clone();
            file.sections[index] = section;
            let fate = check(&file.to_bytes());
            assert_eq!(fate == Fate::Sound, file == original, "section {index}");
            caught += usize::from(fate == Fate::Caught);
        }
    }
    assert!(caught >= 15, "{caught}");
}

#[test]
fn lengths_that_lie_allocate_next_to_nothing() {
    let file = file_of(&Builder::new(), &[b"banana".to_vec()]);
    let front_len = (24 + 12 * Forgery::parse(&file).sections.len()).next_multiple_of(64);
    // The number of sections, and the upper half of the length of each of the first three.
    for (at, lie) in [16, 28, 40, 52].into_iter().flat_map(|at| [(at, 1 << 24), (at, u32::MAX)]) {
        let mut file = file.clone();
        file[at..at + 4].copy_from_slice(&lie.to_le_bytes());
        let checksum = crc32fast::hash(&[&file[..20], &file[24..front_len]].concat());
        file[20..24].copy_from_slice(&checksum.to_le_bytes());
        let heap = allocation_counter::measure(|| {
            let failures = [
                SuffixTree::<u8>::from_bytes(&file).unwrap_err(),
                SuffixTree::<u8>::read_from(&file[..]).unwrap_err(),
            ];
            assert!(failures.iter().all(|failure| failure.to_string().contains("truncated")));
        });
        assert!(heap.bytes_max < 1 << 17, "{heap:?}");
    }
}

#[test]
fn any_bytes() {
    testing::quickcheck(200, 400, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
}

#[test]
fn seeds() {
    testing::replay_seeds("index_file", fuzz);
}
