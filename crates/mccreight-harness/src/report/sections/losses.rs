//! The table of where a peer does better.

use crate::report::{
    page::{Page, row},
    results::Figures,
};

/// For each of our `cases` (engine and input) and each of the `measures` (metric and title) of
/// which less is better, a row for the best of `peers`, if that beats ours.
pub fn write(
    figures: &Figures<'_>,
    page: &mut Page,
    cases: &[(&str, &str)],
    peers: &[&str],
    measures: &[(&str, &str)],
) {
    let loss = |(engine, input): (&str, &str), (metric, title): (&str, &str)| {
        let get = |engine| figures.get(engine, input, metric);
        let measured = peers.iter().filter_map(|&peer| Some((peer, get(peer).value()?)));
        let (peer, best) = measured.min_by(|a, b| a.1.total_cmp(&b.1))?;
        (best < get(engine).value()?)
            .then(|| row![title, input, get(engine), peer, get(peer), get(engine) / get(peer)])
    };
    let rows: Vec<_> = (measures.iter())
        .flat_map(|&measure| cases.iter().filter_map(move |&case| loss(case, measure)))
        .collect();
    if rows.is_empty() {
        page.text("No peer that was measured does.");
    }
    page.table(&["measure", "corpus", "ours", "peer", "its figure", "ours / peer's"], rows);
}
