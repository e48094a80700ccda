//! The example program's code against the cheapest of all ways to cut the message.

#[expect(dead_code, reason = "`main` is not called")]
#[path = "../../../../mccreight/examples/excerpts.rs"]
mod example;

use crate::words;

fn fewest_bits(text: &[u8], message: &[u8]) -> usize {
    let excerpt_bits = 1 + 2 * format!("{:b}", text.len()).len();
    let mut cost = vec![0];
    for end in 1..=message.len() {
        let excerpts = (0..end)
            .filter(|&start| text.windows(end - start).any(|part| part == &message[start..end]));
        cost.push(
            excerpts.map(|start| cost[start] + excerpt_bits).fold(cost[end - 1] + 9, usize::min),
        );
    }
    cost[message.len()]
}

#[test]
fn codes_are_shortest_and_decode() {
    for seed in 0..200 {
        let text = words::random(b"abcde", seed * seed / 100, seed as u64);
        let message = words::repetitive(b"abcdef", seed % 40, seed as u64);
        let mut code = example::encode(&text, &message).unwrap();
        assert_eq!(code.len(), fewest_bits(&text, &message), "seed {seed}");
        code.set_uninitialized(false);
        assert_eq!(example::decode(&text, code.as_raw_slice()), Some(message), "seed {seed}");
    }
}

#[test]
fn bad_codes_are_refused() {
    assert_eq!(example::decode(b"abcde", &[0b0111_1111]), None);
    assert_eq!(example::decode(b"abcde", &[0b0000_0010]), None);
}
