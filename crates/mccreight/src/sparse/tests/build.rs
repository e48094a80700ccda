//! The sparse tree itself. `verify` proves a tree from its text, with none of the builders' code.

use alloc::vec::Vec;

use quickcheck::{Gen, QuickCheck};

use super::{documents_of, text_of};
use crate::file::FileError;
use crate::{Algorithm, Builder, Error, SuffixTree};

fn bytes_of(tree: &SuffixTree) -> Vec<u8> {
    let mut bytes = Vec::new();
    tree.write_to(&mut bytes).unwrap();
    bytes
}

#[test]
fn each_way_of_building_gives_a_tree_that_verifies() {
    fn property(bytes: Vec<u8>, seed: u64) {
        let documents = documents_of(&bytes, [1, 2, 4, 40][seed as usize % 4]);
        let (front, back) = documents.split_at(documents.len() / 2);
        for stride in [2, 3, 4, 5, 8, 17, 64] {
            let builder = Builder::new().stride(stride).stress(seed).leaf_counts(true);
            let saved = bytes_of(&builder.build(text_of(front)).unwrap());
            let opened = SuffixTree::read_any_stride(&saved[..]).unwrap();
            for tree in [
                builder.build(text_of(&documents)),
                builder.clone().algorithm(Algorithm::Plain).build(text_of(&documents)),
                Builder::new().stress(seed).append(opened, &text_of(back)),
            ] {
                let tree = tree.unwrap();
                assert_eq!(tree.stride(), stride);
                tree.verify().unwrap();
            }
        }
    }
    let property: fn(Vec<u8>, u64) = property;
    QuickCheck::new().rng(Gen::from_size_and_seed(400, 1976)).tests(80).quickcheck(property);
}

#[test]
fn what_needs_every_suffix_refuses() {
    let build = |builder: Builder| builder.build(text_of(&[b"mississippi".into()]));
    for stride in [0, 65] {
        assert_eq!(build(Builder::new().stride(stride)).err(), Some(Error::BadStride { stride }));
    }
    let (builder, sparse) = (Builder::new().stride(3), Error::Sparse { stride: 3 });
    assert_eq!(build(builder.clone().ancestors(true)).err(), Some(sparse.clone()));
    let bytes = bytes_of(&build(builder).unwrap());
    for error in
        [SuffixTree::<u8>::read_from(&bytes[..]).err(), SuffixTree::<u8>::from_bytes(&bytes).err()]
    {
        assert!(matches!(error, Some(FileError::Tree(error)) if error == sparse));
    }
}
