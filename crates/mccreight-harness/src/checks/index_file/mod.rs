//! Index files: a sound one gives back its tree, and a forged one can do no harm.
//!
//! A forgery has a right header and right checksums around any contents. If it opens, every query
//! must return. If it also verifies, it must be the very tree of the text that it holds.

mod forge;
#[cfg(test)]
mod frozen;
#[cfg(test)]
mod golden;
mod queries;
#[cfg(test)]
mod tests;

use mccreight::{Builder, DocumentId, Navigate, SuffixTree, Symbol, Text, file::FileError};

use super::packed::Expected;
use super::{sample, side_tables};
pub use forge::Forgery;

/// How far a file got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It did not open.
    Refused,
    /// It opened, and failed `verify`.
    Caught,
    /// It verified, and is a right tree.
    Sound,
}

/// The index file of `tree`.
pub fn bytes_of<S: Symbol>(tree: &SuffixTree<S>) -> Vec<u8> {
    let mut bytes = Vec::new();
    tree.write_to(&mut bytes).unwrap();
    bytes
}

/// Opens `file`, whatever it is, and checks as much as its fate promises.
pub fn check(file: &[u8]) -> Fate {
    match mccreight::file::symbol_width(file) {
        Ok(2) => check_as::<u16>(file),
        Ok(4) => check_as::<u32>(file),
        _ => check_as::<u8>(file),
    }
}

fn check_as<S: Symbol + From<u8>>(file: &[u8]) -> Fate {
    let Ok(tree) = SuffixTree::<S>::from_bytes(file) else { return Fate::Refused };
    if let Err(error) = tree.verify() {
        // Appending leaves the side tables behind, and must refuse any other damage.
        let is_harmless = matches!(error, FileError::Damaged { part: "side tables", .. });
        let can_grow = is_harmless && tree.has_suffix_links();
        sample::parts([&|| assert_eq!(tree.clone().into_online().is_ok(), can_grow), &|| {
            queries::ask_everything(&tree)
        }]);
        return Fate::Caught;
    }
    let read = |index| tree.text(DocumentId::new(index), 0..usize::MAX).collect();
    let documents: Vec<Vec<S>> = (0..tree.document_count()).map(read).collect();
    sample::parts([
        &|| Expected::new(&documents).check(&tree),
        &|| side_tables::check(&tree),
        &|| check_append(file, &tree, documents.clone()),
    ]);
    Fate::Sound
}

/// Appending reads parts of the tables that no query does.
fn check_append<S: Symbol + From<u8>>(
    file: &[u8],
    tree: &SuffixTree<S>,
    mut documents: Vec<Vec<S>>,
) {
    if tree.has_suffix_links() {
        let mut more = documents.concat();
        more.extend(b"abracadabra".map(S::from));
        more.rotate_right(20.min(tree.len()));
        let mut text = Text::new();
        text.push(&more).unwrap();
        documents.push(more);
        let longer = Builder::new().append(SuffixTree::read_from(file).unwrap(), &text).unwrap();
        longer.verify().unwrap();
        assert!(
            longer
                .head_lengths()
                .eq(SuffixTree::from_documents(&documents).unwrap().head_lengths())
        );
    }
}

/// Takes `data` for an index file, repairs its header and checksums, and checks it.
pub fn fuzz(data: &[u8]) {
    let data = &data[..data.len().min(1 << 15)];
    // As it is, it nearly always fails a checksum, which must be as harmless.
    sample::parts([&|| drop(SuffixTree::<u8>::from_bytes(data)), &|| {
        drop(SuffixTree::<u8>::read_from(data))
    }]);
    check(&Forgery::parse(data).to_bytes());
}
