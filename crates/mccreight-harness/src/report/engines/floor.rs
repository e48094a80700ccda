//! The least that building could cost: its cache misses and nothing else.

use memmap2::MmapMut;

use crate::report::{Result, measure::Trial};

const MISSES_A_SYMBOL: usize = 6;
/// About the size of the packed tree.
const BYTES_A_SYMBOL: usize = 8;
const READS: usize = 30_000_000;

/// Records `floor_ns`: the time of six independent random reads in a table the size of the index.
pub fn measure(trial: &mut Trial) -> Result {
    let mut table = MmapMut::map_anon(BYTES_A_SYMBOL * trial.input.rough_len().max(1))?;
    // As for the packed tree, a refusal costs only speed.
    #[cfg(target_os = "linux")]
    let _ = table.advise(memmap2::Advice::HugePage);
    table.fill(1);

    let (table, reads) = (&table[..], trial.input.scaled(READS));
    let mut rng = fastrand::Rng::with_seed(1976);
    let mut read = || table[((u128::from(rng.u64(..)) * table.len() as u128) >> 64) as usize];
    let sum: usize = trial.time("floor_ns", reads / MISSES_A_SYMBOL, || {
        (0..reads).map(|_| usize::from(read())).sum()
    });
    assert_eq!(sum, reads);
    Ok(())
}
