mod build;
mod search;

use alloc::{vec, vec::Vec};

use crate::Text;

fn text_of(documents: &[Vec<u8>]) -> Text {
    let mut text = Text::new();
    for document in documents {
        text.push(document).unwrap();
        text.end_document().unwrap();
    }
    text
}

/// Documents over `letters` that share long passages.
fn documents_of(bytes: &[u8], letters: u8) -> Vec<Vec<u8>> {
    let text = [bytes, &bytes[bytes.len() / 3..], &vec![1; bytes.len() / 4], bytes].concat();
    let documents = text.split(|&byte| byte > 250);
    documents.map(|document| document.iter().map(|byte| byte % letters).collect()).collect()
}
