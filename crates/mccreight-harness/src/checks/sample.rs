//! Cuts a check down to a sample, so that a fuzzer gets through many inputs.
//!
//! A test asks a case everything. A fuzzer does better with one question about one small case, as
//! its next input brings another. The checks mark their choices with the functions here, which
//! leave nothing out except within [`run`].

use std::{cell::RefCell, env, sync::LazyLock};

use fastrand::Rng;

thread_local! {
    /// What makes the choices, while a sample is being taken.
    static CHOOSER: RefCell<Option<Rng>> = const { RefCell::new(None) };
}

/// Runs a sample of `check` on `data`, whose last bytes decide which. With `MCCREIGHT_FUZZ_WHOLE`
/// set it runs all of the check, on cases of any size that the check takes.
pub fn run(data: &[u8], check: fn(&[u8])) {
    static IS_WHOLE: LazyLock<bool> =
        LazyLock::new(|| env::var_os("MCCREIGHT_FUZZ_WHOLE").is_some());
    let seed = data.iter().rev().take(2).fold(0, |seed, &byte| seed << 8 | u64::from(byte));
    CHOOSER.set((!*IS_WHOLE).then(|| Rng::with_seed(seed)));
    check(data);
    CHOOSER.set(None);
}

/// Whether nothing is to be left out.
pub fn is_whole() -> bool {
    CHOOSER.with_borrow(Option::is_none)
}

/// A size or a number of tries: `whole`, but in a sample at most `sampled`.
pub fn limit(whole: usize, sampled: usize) -> usize {
    if is_whole() { whole } else { whole.min(sampled) }
}

/// All of `choices`, but in a sample one of them.
pub fn among<I: IntoIterator<IntoIter: ExactSizeIterator>>(
    choices: I,
) -> impl Iterator<Item = I::Item> {
    let choices = choices.into_iter();
    let chosen = CHOOSER.with_borrow_mut(|rng| rng.as_mut()?.choice(0..choices.len()));
    choices.skip(chosen.unwrap_or(0)).take(limit(usize::MAX, 1))
}

/// Calls all of `parts`, but in a sample one of them.
pub fn parts<const N: usize>(parts: [&dyn Fn(); N]) {
    among(parts).for_each(|part| part());
}

#[test]
fn only_a_sample_leaves_choices_out() {
    run(b"input", |_| assert_eq!((among(0..5).count(), limit(9, 2)), (1, 2)));
    assert_eq!((among(0..5).count(), limit(9, 2)), (5, 9));
}
