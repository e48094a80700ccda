//! The suffix array and the LCP array against those of `libsais`.

use libsais::SuffixArrayConstruction;
use mccreight::{SuffixTree, analysis};

use crate::words;

#[test]
fn the_arrays_agree() {
    let every_byte = Vec::from_iter(0..=u8::MAX);
    let texts = [
        words::random(b"ACGT", 200_000, 1),
        words::repetitive(b"ACGT", 200_000, 2),
        words::random(&every_byte, 100_000, 3),
        words::repetitive(&every_byte, 100_000, 4),
    ];
    for (number, text) in texts.into_iter().chain(words::families(20_000)).enumerate() {
        let sorted = SuffixArrayConstruction::for_text(&text).in_owned_buffer32();
        let sorted = sorted.single_threaded().run().unwrap();
        let permuted = sorted.plcp_construction().single_threaded().run().unwrap();
        let arrays = permuted.lcp_construction().single_threaded().run().unwrap();
        let (starts, lcp, ..) = arrays.into_parts();

        let tree = SuffixTree::new(&text).unwrap();
        let ours =
            analysis::suffix_array(&tree).map(|row| (row.start.offset as i32, row.lcp as i32));
        assert!(ours.eq(starts.into_iter().zip(lcp)), "text {number}");
    }
}
