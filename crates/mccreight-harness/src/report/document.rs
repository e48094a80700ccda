//! The report as a whole: method, machine, corpora and sections.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Result,
    page::{ASSETS, Page, row},
    results::Results,
    runner::Effort,
    sections::{SECTIONS, Section},
};

pub fn write(results: &Results) -> Result<Page> {
    let mut page = Page::default();
    page.text("# Benchmarks");
    page.text(format!(
        "This page is generated from the [raw results]({ASSETS}/results.jsonl). \
         [Method](#method) says how they were taken and how to take them again."
    ));
    let link = |section: &Section| {
        let anchor = section.title.to_lowercase().replace(' ', "-").replace([',', ':'], "");
        row![format!("[{}](#{anchor})", section.title), format!("`--only {}`", section.name)]
    };
    page.table(&["section", "to measure it alone"], SECTIONS.iter().map(link));
    for section in SECTIONS {
        write_section(section, results, &mut page)?;
    }
    page.text(
        include_str!("method.md")
            .replace("{runs}", &Effort::USUAL_RUNS.to_string())
            .replace("{patience}", &Effort::PATIENCE.as_secs().to_string())
            .trim_end(),
    );
    page.text("## Machine");
    page.table(&["", ""], results.machine.iter().map(|(name, fact)| row![name, fact]));
    Ok(page)
}

pub fn write_section(section: &Section, results: &Results, page: &mut Page) -> Result {
    page.text(format!("## {}", section.title));
    let figures = results.section(section.name);
    if figures.records.is_empty() {
        page.text("Not measured.");
        return Ok(());
    }
    (section.write)(&figures, page)?;

    let mut gaps: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for engine in section.engines {
        for &input in engine.inputs {
            let record = figures.record(engine.name, input);
            if let Some(why) = record.map_or(Some("not measured"), |r| r.sample.missing.as_deref())
            {
                gaps.entry((engine.name, why)).or_default().push(input);
            }
        }
    }
    let gaps = gaps.iter().map(|((engine, why), inputs)| row![engine, inputs.join(", "), why]);
    page.table(&["no figures for", "on", "because"], gaps);

    let stamps: BTreeSet<_> = figures.records.iter().map(|record| &record.measured[..]).collect();
    page.text(format!("Measured on {}.", Vec::from_iter(stamps).join(", and on ")));
    Ok(())
}
