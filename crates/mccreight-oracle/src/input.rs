//! The input formats, with the whole file in memory.

/// The lines of `text`, without their LF or CRLF.
pub fn lines(text: &[u8]) -> Vec<Vec<u8>> {
    let mut lines = vec![Vec::new()];
    for &byte in text {
        let line = lines.last_mut().unwrap();
        if byte == b'\n' {
            line.pop_if(|last| *last == b'\r');
            lines.push(Vec::new());
        } else {
            line.push(byte);
        }
    }
    lines.pop_if(|last| last.is_empty());
    lines
}

/// The words of `text`, each as the number of distinct words before its first appearance.
pub fn tokens(text: &str) -> Vec<u32> {
    let mut seen = Vec::new();
    let mut tokens = Vec::new();
    for word in text.split_whitespace() {
        if !seen.contains(&word) {
            seen.push(word);
        }
        tokens.push(seen.iter().position(|&known| known == word).unwrap() as u32);
    }
    tokens
}
