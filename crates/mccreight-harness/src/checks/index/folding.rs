//! Folded text and characters: offsets and text are those of the documents, wherever the cuts fall.

use mccreight::DocumentId;
use mccreight::index::{Index, IndexBuilder, Source};
use mccreight::input::Format;

use super::scratch;

/// Gives `check` the index of `documents` as one tree, and then with every way to cut it.
fn in_every_layout(builder: IndexBuilder, documents: &[&str], check: impl Fn(Index)) {
    let sources = || [Source::documents(documents.iter().copied())];
    check(builder.build(sources()).unwrap());
    for len in 2..10 {
        let folder = scratch();
        builder
            .clone()
            .shards(true)
            .shard_len(len)
            .stride(1 + len % 2)
            .write(sources(), &folder)
            .unwrap();
        let index = Index::open(&folder).unwrap();
        index.verify().unwrap();
        check(IndexBuilder::new().build([index.clone()]).unwrap());
        check(index);
    }
}

fn found(index: &Index, pattern: &str) -> Vec<(usize, usize, String)> {
    let text = |it: mccreight::index::Hit| {
        index.text(it.document, it.offset..it.offset + it.length).unwrap()
    };
    let hits = index.find(pattern).unwrap().into_iter();
    hits.map(|it| {
        (it.document.index(), it.offset, String::from_utf8(text(it).to_text().into()).unwrap())
    })
    .collect()
}

#[test]
fn case_is_folded_in_full() {
    let documents = ["Die Straße, die STRASSE, ﬁn", "ΣΟΦΟΣ K\u{212a} σοφος straẞe"];
    in_every_layout(IndexBuilder::new().ignore_case(true), &documents, |index| {
        assert_eq!(
            found(&index, "strasse"),
            [(0, 4, "Straße".into()), (0, 17, "STRASSE".into()), (1, 27, "straẞe".into())]
        );
        assert_eq!(found(&index, "Σοφος"), [(1, 0, "ΣΟΦΟΣ".into()), (1, 16, "σοφος".into())]);
        assert_eq!(found(&index, "kk"), [(1, 11, "K\u{212a}".into())]);
        assert_eq!(found(&index, "IN"), [(0, 26, "ﬁn".into())]);
        for (number, document) in documents.iter().enumerate() {
            assert_eq!(index.text(DocumentId::new(number), 0..99).unwrap(), (*document).into());
        }
        let repeated = index
            .duplicates(7)
            .unwrap()
            .map(|it| it.map(|it| (it.offset, it.length, it.char_offset)).unwrap());
        assert_eq!(Vec::from_iter(repeated), [(13, 13, 12), (16, 19, 9)]);
        assert_eq!(found(&index.in_characters(), "STRASSE")[2], (1, 15, "straẞe".into()));
    });
}

#[test]
fn words_of_punctuation_keep_their_offsets() {
    let builder =
        IndexBuilder::new().schema(Format::Words).ignore_case(true).ignore_punctuation(true);
    let documents = ["— “Well,” — said he … -- well said! …", "", "* * *", "* Said he"];
    in_every_layout(builder, &documents, |index| {
        assert_eq!(
            found(&index, "well; SAID"),
            [(0, 1, "“Well,” — said".into()), (0, 7, "well said!".into())]
        );
        assert_eq!(found(&index, "said he"), [(0, 3, "said he".into()), (3, 1, "Said he".into())]);
        for (number, document) in documents.iter().enumerate() {
            assert_eq!(index.text(DocumentId::new(number), 0..99).unwrap(), (*document).into());
        }
    });
}

#[test]
fn n_grams_can_count_characters() {
    in_every_layout(IndexBuilder::new(), &["née nés n€", "né"], |index| {
        assert_eq!(
            (index.next_counts("n").unwrap().iter().len(), index.longest_suffix("ané").unwrap()),
            (2, 3)
        );
        let index = index.in_characters();
        assert!(index.next_counts("n").unwrap().iter().eq([("é".into(), 3), ("€".into(), 1)]));
        assert_eq!(
            index.next_counts("").unwrap().iter().map(|(_, count)| count).sum::<usize>(),
            12
        );
        assert_eq!(
            (index.longest_suffix("ané").unwrap(), index.longest_suffix("ǩ").unwrap()),
            (2, 0)
        );
        assert_eq!(index.longest_suffixes("ànés").unwrap(), [0, 1, 2, 3]);
    });
}

#[test]
fn lines_and_characters_are_counted_far_into_a_document() {
    let text = String::from_iter((0..900).map(|number| format!("é€ {number}.\r\n")));
    let index = Index::from_documents([&text]).unwrap();
    for number in [899, 0, 450, 101] {
        let (pattern, document) = (format!(" {number}."), DocumentId::new(0));
        let (hit, line) = (index.find(&pattern).unwrap()[0], format!("é€{pattern}"));
        let found = index.line(&hit).unwrap();
        assert_eq!((found.number, found.column, found.text), (number + 1, 3, line.into()));
        assert_eq!(
            index.context(&hit, 4).unwrap(),
            ["€".into(), if number < 899 { "\r\né" } else { "\r\n" }.into()]
        );
        let (index, offset) = (index.clone().in_characters(), text[..hit.offset].chars().count());
        assert_eq!(index.find(&pattern).unwrap()[0].offset, offset);
        assert_eq!(index.text(document, offset - 1..offset + 1).unwrap(), "€ ".into());
    }
}
