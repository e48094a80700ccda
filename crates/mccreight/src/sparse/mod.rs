//! Exact answers from a tree that has only every `K`-th suffix, where `K` is its *stride*.

#[cfg(all(test, feature = "std"))]
mod tests;
