//! Dynamic perfect hashing on its own, against hashbrown.

use hashbrown::HashMap;
use mccreight::quasi::PerfectMap;
use rustc_hash::FxBuildHasher;

use super::{Engine, Section};
use crate::report::{
    Result,
    measure::Trial,
    page::{Page, row},
    results::Figures,
};

const INPUTS: [&str; 2] = ["keys-1e6", "keys-1e7"];

pub const SECTION: Section = Section {
    name: "hashing",
    title: "Perfect hashing",
    engines: &[
        Engine::new("perfect hashing", &INPUTS, |trial| {
            let bytes = |map: &PerfectMap<u32>| map.memory_usage().total();
            fill(trial, PerfectMap::insert, |map, key| map.get(key).copied(), bytes)
        }),
        Engine::new("hashbrown", &INPUTS, |trial| {
            type Map = HashMap<u64, u32, FxBuildHasher>;
            fill(trial, Map::insert, |map, key| map.get(&key).copied(), Map::allocation_size)
        }),
    ],
    write,
};

fn fill<M: Default>(
    trial: &mut Trial,
    insert: impl Fn(&mut M, u64, u32) -> Option<u32>,
    get: impl Fn(&M, u64) -> Option<u32>,
    bytes: impl Fn(&M) -> usize,
) -> Result {
    let (len, mut map) = (trial.input.size().ok_or("the input has no size")?, M::default());
    let mut random = fastrand::Rng::with_seed(1);
    let mut entries: Vec<_> = (0..len as u32).map(|value| (random.u64(..), value)).collect();
    assert!(trial.time("insert_ns", len, || {
        entries.iter().all(|&(key, value)| insert(&mut map, key, value).is_none())
    }));
    trial.record_each("index_bytes", bytes(&map), len);
    random.shuffle(&mut entries);
    let asked = &entries[..len.min(1_000_000)];
    assert!(trial.time("get_ns", asked.len(), || {
        asked.iter().all(|&(key, value)| get(&map, key) == Some(value))
    }));
    Ok(())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(
        "Maps from random 64-bit keys to 32-bit values, grown from empty. *Growth* is the time of \
         an insertion over that with a tenth of the keys. The two sections above measure the same \
         maps as arc stores, beside the packed table.",
    );
    let rows = SECTION.engines.iter().flat_map(|engine| {
        INPUTS.into_iter().zip(["", INPUTS[0]]).map(|(input, tenth)| {
            let get = |metric| figures.get(engine.name, input, metric);
            let growth = get("insert_ns") / figures.get(engine.name, tenth, "insert_ns");
            row![engine.name, input, get("insert_ns"), growth, get("get_ns"), get("index_bytes")]
        })
    });
    page.table(&["map", "input", "insert, ns", "growth", "look up, ns", "bytes per key"], rows);
    Ok(())
}
