//! Time and memory to build each engine's index of each corpus.

use std::collections::BTreeSet;

use super::{Engine, Section, losses};
use crate::report::{
    Result,
    engines::{trials::PART, *},
    figure::Figure,
    page::{Page, row},
    plots::{Series, plot},
    results::Figures,
};

const ALL: &[&str] = &["ecoli", "saureus5", "proteins", "english", "chrx"];
const FASTA: &[&str] = &["ecoli", "saureus5", "proteins", "chrx"];
const STATS: &str = "mccreight stats";
const MUMMER: &str = "mummer";
const FLOOR: &str = "six cache misses";
const PEERS: &[&str] = &[MUMMER, SUFFIX_TREE, GENERALIZED, LIBSAIS, SUFFIX, GENEDEX];

pub const SECTION: Section = Section {
    name: "build",
    title: "Building",
    engines: &[
        Engine::new(OURS, ALL, trials::build),
        Engine::new(TWO_THREADS, ALL, trials::build),
        Engine::new(COMPACT, ALL, trials::build),
        Engine::new(STATS, &["ecoli"], trials::stats_command).running_command(),
        Engine::new(SEARCH_ONLY, &["ecoli"], trials::build),
        Engine::new(SMALL_PAGES, &["ecoli", "saureus5"], trials::build),
        Engine::new(PLAIN, &["ecoli"], trials::build),
        Engine::new(MUMMER, FASTA, trials::mummer),
        Engine::new(HASH_MAP, &["ecoli", "proteins"], trials::build).needing(60),
        Engine::new(ORACLE, &["ecoli"], trials::build).needing(190),
        Engine::new(SUFFIX_TREE, &["ecoli"], trials::build).needing(260),
        Engine::new(GENERALIZED, &["ecoli"], trials::build).needing(180),
        Engine::new(LIBSAIS, ALL, trials::build),
        Engine::new(SUFFIX, &["ecoli", "proteins"], trials::build),
        Engine::new(GENEDEX, ALL, trials::build),
        Engine::new(FLOOR, ALL, floor::measure),
    ],
    write,
};

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    write_size(figures, page);
    write_speed(figures, page);
    write_plot(figures, page)?;

    page.text("### Where building loses");
    page.text(
        "The best peer, wherever one beats `mccreight` with one thread. `libsais` and `suffix` \
         build suffix arrays and `genedex` an FM-index. They search, but have no suffix links and \
         cannot be appended to or edited.",
    );
    let measures = [
        ("index_bytes", "index, bytes per symbol"),
        ("peak_bytes", "peak, bytes per symbol"),
        ("build_ns", "build, ns per symbol"),
    ];
    losses::write(
        figures,
        page,
        &ALL.iter().map(|&c| (OURS, c)).collect::<Vec<_>>(),
        PEERS,
        &measures,
    );

    page.text("### Every engine");
    page.text(
        "Time runs from opening the file to a finished index. For the two commands, `mummer` and \
         `mccreight stats`, it is the whole process; `mummer` reads only FASTA and is given one \
         short query. `libsais` builds the suffix array and the LCP array. `genedex` has a \
         shallower look-up table than its default on alphabets wider than DNA's. Engines that take \
         one text get the records joined by line feeds. The index of an engine that does not report \
         its size is the growth in resident memory. All ways of building `mccreight` must agree on \
         the depth of every step's head.",
    );
    for corpus in ALL {
        let measured = SECTION.engines.iter().filter(|e| e.name != FLOOR).filter_map(|engine| {
            let runs = figures.record(engine.name, corpus).filter(|record| record.runs > 0)?.runs;
            let get = |metric| figures.get(engine.name, corpus, metric);
            let ratio = get("build_ns") / figures.get(OURS, corpus, "build_ns");
            Some(row![
                engine.name,
                get("index_bytes"),
                get("peak_bytes"),
                get("build_ns"),
                ratio,
                runs
            ])
        });
        let header =
            [corpus, "index, bytes per symbol", "peak", "ns per symbol", "time / ours", "runs"];
        page.table(&header, measured);
    }
    Ok(())
}

/// The title of a row, and its figure for a corpus.
type Row<'a> = (&'a str, &'a dyn Fn(&str) -> Figure);

/// A table with a column for each corpus.
fn by_corpus(page: &mut Page, title: &str, rows: &[Row<'_>]) {
    let rows = rows.iter().map(|(name, figure)| {
        let cells = ALL.iter().map(|corpus| figure(corpus).to_string());
        row![name].into_iter().chain(cells).collect()
    });
    page.table(&[&[title], ALL].concat(), rows);
}

fn write_size(figures: &Figures<'_>, page: &mut Page) {
    let ours = |corpus: &str, metric: &str| figures.get(OURS, corpus, metric);
    let mebibytes = |corpus: &str, metric| {
        ours(corpus, metric) * (ours(corpus, "symbols").value().unwrap_or(f64::NAN) / 1_048_576.0)
    };
    let formula = |corpus: &str| {
        let [symbols, documents, alphabet] = ["symbols", "documents", "alphabet"]
            .map(|metric| ours(corpus, metric).value().unwrap_or(f64::NAN));
        let n = symbols + documents;
        Figure::from(n * (4.0 * n.log2() + 3.0 * alphabet.log2() + 2.0) / 8.0 / symbols)
    };
    let mummer = |corpus: &str| figures.get(MUMMER, corpus, "peak_bytes");
    page.text("### Size");
    page.text(
        "The index is all that the tree holds, text and suffix links included. McCreight's formula \
         is `4n log n + 3n log |Σ| + 2n` bits, with the logarithms not rounded up. The peak is \
         the whole process's. The last row takes off 8 MiB for what does not grow with the text: the \
         program, its buffers and a batch.",
    );
    by_corpus(
        page,
        "",
        &[
            ("symbols", &|corpus| ours(corpus, "symbols")),
            ("**index, bytes per symbol**", &|corpus| ours(corpus, "index_bytes")),
            ("**compact, bytes per symbol**", &|corpus| {
                figures.get(COMPACT, corpus, "index_bytes")
            }),
            ("McCreight's formula, bytes per symbol", &formula),
            ("**peak, bytes per symbol**", &|corpus| ours(corpus, "peak_bytes")),
            ("peak when made compact", &|corpus| figures.get(COMPACT, corpus, "peak_bytes")),
            ("`mummer`'s peak, bytes per symbol", &mummer),
            ("`mummer`'s peak / ours", &|corpus| mummer(corpus) / ours(corpus, "peak_bytes")),
            ("index, MiB", &|corpus| mebibytes(corpus, "index_bytes")),
            ("peak, MiB", &|corpus| mebibytes(corpus, "peak_bytes")),
            ("peak / index", &|corpus| ours(corpus, "peak_bytes") / ours(corpus, "index_bytes")),
            ("(peak − 8 MiB) / index", &|corpus| {
                let peak = mebibytes(corpus, "peak_bytes").value().unwrap_or(f64::NAN);
                Figure::from(peak - 8.0) / mebibytes(corpus, "index_bytes")
            }),
        ],
    );

    let records = figures.records.iter().filter(|record| record.engine == OURS);
    let metrics: BTreeSet<_> = records.flat_map(|record| record.sample.values.keys()).collect();
    let parts = metrics.into_iter().filter_map(|metric| {
        let cells = ALL.iter().map(|corpus| ours(corpus, metric).value());
        let cells = cells.map(|bytes| bytes.map_or("–".into(), |bytes| format!("{bytes:.2}")));
        Some(row![metric.strip_prefix(PART)?].into_iter().chain(cells).collect())
    });
    page.table(&[&["part, bytes per symbol"], ALL].concat(), parts);
}

fn write_speed(figures: &Figures<'_>, page: &mut Page) {
    let time = |engine| move |corpus: &str| figures.get(engine, corpus, "build_ns");
    let ratio = |over, under| move |corpus: &str| time(over)(corpus) / time(under)(corpus);
    let floor = |corpus: &str| figures.get(FLOOR, corpus, "floor_ns");
    page.text("### Speed");
    page.text(
        "Building takes about six independent cache misses per symbol at the least. *The floor* is the \
         time of six random reads, none waiting for another, in a table the size of the index. \
         `libsais`, which builds a suffix array and its LCP array, is a second yardstick.",
    );
    by_corpus(
        page,
        "",
        &[
            ("**one thread, ns per symbol**", &time(OURS)),
            ("**two threads, ns per symbol**", &time(TWO_THREADS)),
            ("one thread and compact, ns per symbol", &time(COMPACT)),
            ("`mummer`, ns per symbol", &time(MUMMER)),
            ("`libsais`, ns per symbol", &time(LIBSAIS)),
            ("the floor, ns per symbol", &floor),
            ("`mummer` / one thread", &ratio(MUMMER, OURS)),
            ("`mummer` / two threads", &ratio(MUMMER, TWO_THREADS)),
            ("`mummer` / `mccreight stats`", &ratio(MUMMER, STATS)),
            ("one thread / two threads", &ratio(OURS, TWO_THREADS)),
            ("one thread / `libsais`", &ratio(OURS, LIBSAIS)),
            ("one thread / the floor", &|corpus| time(OURS)(corpus) / floor(corpus)),
        ],
    );
}

fn write_plot(figures: &Figures<'_>, page: &mut Page) -> Result {
    let point = |name| {
        let get = |metric| figures.get(name, "ecoli", metric).value();
        Vec::from_iter(get("build_ns").zip(get("peak_bytes")))
    };
    let series: Vec<_> = [&[OURS, TWO_THREADS, HASH_MAP, ORACLE], PEERS]
        .concat()
        .into_iter()
        .map(|name| Series { name, is_ours: name.starts_with(OURS), points: point(name) })
        .collect();
    let title = "Indexing E. coli: lower left is better";
    let axes = ["build time, ns per symbol", "peak memory, bytes per symbol"];
    page.plot("build.svg", "Peak memory against build time on ecoli", plot(title, axes, &series)?);
    Ok(())
}
