//! Building an index that is one tree.

use alloc::sync::Arc;

use super::IndexBuilder;
use super::gauge::{Gauge, Meter, PROCESS_BYTES};
use super::source::{Opened, Sources};
use crate::Error;
use crate::file::lock::WriteLock;
use crate::index::destination::Destination;
use crate::index::draft::{Draft, Intake};
use crate::index::error::{About, IndexError, Result};
use crate::index::reading::Reading;
use crate::index::tree::{Form, Tree};
use crate::index::typed::Size;
use crate::index::{Index, Stage};
use crate::input::Reader;

impl IndexBuilder {
    pub(super) fn one_tree(&self, opened: Opened<'_>) -> Result<Index> {
        match opened {
            Opened::Index(index) => self.join(index, None),
            Opened::Files(mut sources) => {
                let (form, (reading, reader)) =
                    (self.form(Form::PLAIN), self.reading(&mut sources)?);
                self.grow(None, self.read(sources, reading, reader, form, Size::default())?, form)
            }
        }
    }

    /// Reads `sources`, and stops once they would not fit in a tree of `form` after `earlier` text.
    pub(super) fn read(
        &self,
        sources: Sources<'_>,
        reading: Reading,
        reader: Reader,
        form: Form,
        earlier: Size,
    ) -> Result<Draft> {
        let (mut draft, meter) =
            (Draft::new(reading), Meter { total: sources.total_len(), ..Meter::default() });
        let gauge = &mut self.gauge(form, earlier, &meter);
        self.monitor.during(Stage::Reading, || {
            Intake::run(&mut draft, gauge, |intake| sources.read(reader, intake, &meter.bytes_read))
        })?;
        Ok(draft)
    }

    pub(super) fn gauge<'a>(&'a self, form: Form, earlier: Size, meter: &'a Meter) -> Gauge<'a> {
        Gauge {
            form,
            budget: self.max_memory,
            max_len: self.max_len,
            earlier,
            meter,
            monitor: &self.monitor,
        }
    }

    /// One tree of the documents of `index` and of `more`. The tree that is there is kept if it can be.
    pub(super) fn join(&self, index: Index, more: Option<Index>) -> Result<Index> {
        let index = index.share(0, 1).monitored(self.monitor.clone());
        let form = self.form(index.whole.recipe.form);
        let tree = index.only_tree()?.cloned();
        if more.is_none() && tree.as_ref().is_some_and(|tree| tree.form() == form) {
            return Ok(index);
        }
        let tree =
            tree.filter(|tree| tree.form().stride == form.stride && !tree.form().search_only);
        let reading = more
            .iter()
            .try_fold(index.reading().clone(), |reading, more| reading.merge(more.reading()))?;
        let (meter, size) =
            (Meter::default(), more.iter().fold(index.size(), |size, more| size.plus(more.size())));
        let gauge = &mut self.gauge(form, Size::default(), &meter);
        if self.max_memory.is_some_and(|budget| gauge.least(size) > budget) {
            return Err(gauge.refusal(size, 0, false));
        }
        let name = index.file_name();
        let (mut draft, texts) = match &tree {
            Some(tree) => (
                Draft::after(&tree.suffix, reading)
                    .map_err(|it| IndexError::from(it).in_index(&name))?,
                None,
            ),
            None => (Draft::new(reading), Some(index.clone())),
        };
        drop(index);
        // The whole has been found to fit.
        gauge.budget = None;
        for text in texts.into_iter().chain(more) {
            Intake::run(&mut draft, gauge, |intake| text.feed(intake))?;
        }
        self.grow(tree.map(Arc::unwrap_or_clone), draft, form)
            .map_err(|error| error.in_index(&name))
    }

    /// Builds the tree of `draft`, or appends it to an `earlier` one.
    pub(super) fn grow(&self, earlier: Option<Tree>, draft: Draft, form: Form) -> Result<Index> {
        let (size, reading) = (draft.size(), draft.reading.clone());
        let overhead = PROCESS_BYTES + size.catalog_bytes as u64;
        let mut builder = self.monitor.watch(form.builder().threads(self.threads));
        if let Some(budget) = self.max_memory {
            builder = builder.max_memory(budget.saturating_sub(overhead));
        }
        let (text, catalog) = draft.finish();
        let built = self.monitor.during(Stage::Indexing, || match earlier {
            Some(earlier) => builder.append(earlier.suffix, &text),
            None => builder.build(text),
        });
        let suffix = built.map_err(|error| match error {
            Error::OverBudget { needed, .. } => self
                .gauge(form, Size::default(), &Meter::default())
                .refusal(size, needed.saturating_add(overhead), false),
            error => error.into(),
        })?;
        Ok(Index::of_tree(Tree::new(suffix, catalog, &reading))?.monitored(self.monitor.clone()))
    }
}

impl Index {
    /// Saves an index that is one tree.
    pub(super) fn save_tree(&self, destination: Destination, held: Option<WriteLock>) -> Result {
        let (tree, name) =
            (self.only_tree()?.ok_or(IndexError::NotOneTree)?, destination.name.clone());
        self.verify_checksums()?;
        self.monitor.during(Stage::Writing, || {
            destination.write(held, &self.monitor, |file| tree.write_to(file).about(&name))
        })
    }
}
