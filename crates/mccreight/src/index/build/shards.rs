//! Building a folder of shards, in three steps that threads or machines can share.

use alloc::{sync::Arc, vec, vec::Vec};
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::fs::{self, File};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::gauge::Meter;
use super::plan::{Planner, ShardPlan};
use super::source::{Opened, Sources};
use super::{IndexBuilder, Source, default_budget};
use crate::index::destination::{Destination, is_standard_stream};
use crate::index::error::{About, IndexError, Result};
use crate::index::folder::{Folder, ID_ATTACHMENT, Limits, Manifest, Recipe, Record};
use crate::index::tree::{Form, Tree};
use crate::index::{Index, Monitor, Stage};
use crate::{Builder, Error, Text};

/// What [`IndexBuilder::build_shard`] has written, for [`IndexBuilder::commit`].
///
/// It is small, and can be serialised for another process that has the same release.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BuiltShard(Manifest);

/// [`write`](Self::write) with [`shards`](Self::shards), step by step.
///
/// Until the commit the folder holds its old index. Each step may be taken again, or by two at once.
///
/// # Example
/// ```
/// use mccreight::index::{Index, IndexBuilder, Source};
///
/// # let scratch = tempfile::tempdir()?;
/// # let folder = scratch.path();
/// let builder = IndexBuilder::new().shard_len(8);
/// let plans = builder.plan([Source::document("river", "mississippi")], folder)?;
/// let built: Result<Vec<_>, _> = plans.iter().map(|it| builder.build_shard(folder, it)).collect();
/// builder.commit(folder, built?)?;
/// assert_eq!(Index::open(folder)?.count("ssissippi")?, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl IndexBuilder {
    /// Reads `sources` once, cuts them into shards, and leaves the packed text of each in `folder`.
    /// The plans of several calls, for sources that are read alike, can be committed together.
    pub fn plan<'a>(
        &self,
        sources: impl IntoIterator<Item: Into<Source<'a>>>,
        folder: impl AsRef<Path>,
    ) -> Result<Vec<ShardPlan>> {
        let sources = self.list(sources)?;
        self.plan_new(&self.create_folder(folder.as_ref(), &sources)?, sources)
    }

    /// Builds one shard within the budget of its plan, unless `folder` has it already.
    pub fn build_shard(&self, folder: impl AsRef<Path>, plan: &ShardPlan) -> Result<BuiltShard> {
        let shards =
            build(&Folder::at(folder.as_ref(), self.access)?, plan, self.threads, &self.monitor)?;
        Ok(BuiltShard(Manifest { recipe: plan.recipe.clone(), shards }))
    }

    /// Makes `shards`, in the order of their plans, the index in `folder`, atomically and durably.
    /// Then it removes the shards of other builds, finished or not, that no reader may need.
    pub fn commit(
        &self,
        folder: impl AsRef<Path>,
        shards: impl IntoIterator<Item = BuiltShard>,
    ) -> Result {
        let mut manifests = shards.into_iter().map(|shard| shard.0);
        let first =
            manifests.next().ok_or_else(|| IndexError::refused("there is no shard to commit"))?;
        let (manifest, folder) = (
            manifests.try_fold(first, Manifest::chain)?,
            Folder::create(folder.as_ref(), self.access)?,
        );
        let _lock = folder.lock(&self.monitor)?;
        folder.commit(manifest, &self.monitor)
    }

    pub(super) fn write_shards(&self, sources: Sources<'_>, path: &Path) -> Result {
        let folder = self.create_folder(path, &sources)?;
        let _lock = folder.lock(&self.monitor)?;
        let plans = self.plan_new(&folder, sources)?;
        folder.commit(self.build_all(&folder, &plans)?, &self.monitor)
    }

    fn create_folder(&self, path: &Path, sources: &Sources<'_>) -> Result<Folder> {
        if is_standard_stream(path) {
            return Err(IndexError::refused("shards need a directory, and not standard output"));
        }
        // The folder would stand for the index from then on, and no longer for its files.
        let real = path.canonicalize().ok();
        let is_within = |input: &&Path| {
            input.is_file()
                && input
                    .canonicalize()
                    .is_ok_and(|it| real.as_ref().is_some_and(|real| it.starts_with(real)))
        };
        if let Some(input) = sources.paths().filter(|_| real.is_some()).find(is_within) {
            return Err(IndexError::refused(format_args!(
                "{}: the output holds the input {}",
                path.display(),
                input.display()
            )));
        }
        let form = self.form(Form::PLAIN);
        form.builder().check_stride()?;
        self.limits(form)?;
        Folder::create(path, self.access)
    }

    fn limits(&self, form: Form) -> Result<Limits> {
        Limits::share(
            self.max_memory.unwrap_or_else(default_budget),
            self.threads,
            form,
            self.shard_len,
        )
    }

    fn plan_new(&self, folder: &Folder, sources: Sources<'_>) -> Result<Vec<ShardPlan>> {
        match self.open_fit(sources)? {
            Opened::Index(index) => {
                let form = self.form(index.whole.recipe.form);
                self.plan_again(
                    folder,
                    &index,
                    &Recipe { reading: index.reading().clone(), form, limits: self.limits(form)? },
                    false,
                )
            }
            Opened::Files(mut sources) => {
                let (form, (reading, reader)) =
                    (self.form(Form::PLAIN), self.reading(&mut sources)?);
                self.plan_files(
                    folder,
                    sources,
                    reader,
                    &Recipe { reading, form, limits: self.limits(form)? },
                )
            }
        }
    }

    pub(super) fn plan_files(
        &self,
        folder: &Folder,
        sources: Sources<'_>,
        reader: crate::input::Reader,
        recipe: &Recipe,
    ) -> Result<Vec<ShardPlan>> {
        let meter = Meter { total: sources.total_len(), ..Meter::default() };
        Planner::run(folder, recipe, false, &meter, &self.monitor, |intake| {
            sources.read(reader, intake, &meter.bytes_read)
        })
    }

    /// Plans shards for the text that `index` holds.
    pub(super) fn plan_again(
        &self,
        folder: &Folder,
        index: &Index,
        recipe: &Recipe,
        joined: bool,
    ) -> Result<Vec<ShardPlan>> {
        Planner::run(folder, recipe, joined, &Meter::default(), &self.monitor, |intake| {
            index.feed(intake)
        })
    }

    /// Builds `plans`, of which there is one at least, on as many threads as their budget allows.
    pub(super) fn build_all(&self, folder: &Folder, plans: &[ShardPlan]) -> Result<Manifest> {
        let workers = plans[0].recipe.limits.builds().min(self.threads).min(plans.len());
        let (next, done, has_failed) =
            (AtomicUsize::new(0), AtomicUsize::new(0), Arc::new(AtomicBool::new(false)));
        let (own, failed) = (self.monitor.clone(), has_failed.clone());
        let monitor =
            own.without_progress().cancel_when(move || failed.load(Relaxed) || own.is_cancelled());
        let report =
            |done: usize| self.monitor.report(Stage::Shards, done as u64, Some(plans.len() as u64));
        let work = || {
            let mut built = Vec::new();
            while let number = next.fetch_add(1, Relaxed)
                && let Some(plan) = plans.get(number)
            {
                let shards = build(folder, plan, self.threads / workers, &monitor)
                    .inspect_err(|_| has_failed.store(true, Relaxed))?;
                built.push((number, Manifest { recipe: plan.recipe.clone(), shards }));
                report(done.fetch_add(1, Relaxed) + 1);
            }
            Ok(built)
        };
        let mut outcomes: Vec<Result<_>> = self.monitor.during(Stage::Shards, || {
            report(0);
            std::thread::scope(|scope| {
                // A thread that the system refuses leaves its share to the others.
                let others = Vec::from_iter(
                    (1..workers)
                        .flat_map(|_| std::thread::Builder::new().spawn_scoped(scope, work)),
                );
                let joined = others
                    .into_iter()
                    .map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
                [work()].into_iter().chain(joined).collect()
            })
        });
        // The failure that stopped the others is the one to tell.
        outcomes.sort_by_key(|outcome| matches!(outcome, Err(IndexError::Cancelled)));
        let mut built = outcomes.into_iter().collect::<Result<Vec<_>>>()?.concat();
        built.sort_unstable_by_key(|&(number, _)| number);
        let empty = Manifest { recipe: plans[0].recipe.clone(), shards: Vec::new() };
        built.into_iter().map(|(_, manifest)| manifest).try_fold(empty, Manifest::chain)
    }
}

/// The record of the shard of `plan`, or of several if its text defies the estimate.
fn build(
    folder: &Folder,
    plan: &ShardPlan,
    threads: usize,
    monitor: &Monitor,
) -> Result<Vec<Record>> {
    let (Recipe { form, limits, .. }, (path, name)) = (&plan.recipe, folder.shard(plan.id));
    let record = |tree: &Tree| {
        let _ = fs::remove_file(folder.spool(plan.id).0);
        Ok(vec![Record {
            bytes: fs::metadata(&path).about(&name)?.len(),
            joined: plan.joined,
            ..Record::of(tree)
        }])
    };
    let finished = || {
        folder
            .open_tree(plan.id)
            .ok()
            .filter(|it| it.check().is_ok() && Record::of(it).id == plan.id)
    };
    monitor.check()?;
    if let Some(tree) = finished() {
        return record(&tree);
    }
    let builder = monitor.watch(form.builder().threads(threads));
    match build_spooled(folder, plan, builder, limits.shard_memory) {
        Ok(tree) => {
            Destination::own(&path, &name)?
                .write(None, monitor, |file| tree.write_to(file).about(&name))?;
            record(&tree)
        }
        Err(error @ IndexError::Tree(Error::OverBudget { .. })) => {
            let text =
                Index::of_tree(build_spooled(folder, plan, Form::BARE.builder(), u64::MAX)?)?;
            let half = (text.len() + text.document_count()) / 2;
            let recipe = Recipe {
                limits: Limits { shard_len: Some(half + 2), ..*limits },
                ..plan.recipe.clone()
            };
            let plans =
                Planner::run(folder, &recipe, plan.joined, &Meter::default(), monitor, |intake| {
                    text.feed(intake)
                })?;
            drop(text);
            if plans.len() == 1 {
                return Err(error);
            }
            Ok(plans
                .iter()
                .map(|plan| build(folder, plan, threads, monitor))
                .collect::<Result<Vec<_>>>()?
                .concat())
        }
        // Another build of the same shard may have used the spool up.
        Err(error) => finished().map_or(Err(error), |tree| record(&tree)),
    }
}

fn build_spooled(folder: &Folder, plan: &ShardPlan, builder: Builder, memory: u64) -> Result<Tree> {
    let (path, name) = folder.spool(plan.id);
    let (text, mut catalog) =
        Text::<u32>::read_from(File::open(path).about(&name)?).about(&name)?;
    let catalog_bytes = catalog.iter().map(|(_, bytes)| bytes.len() as u64).sum();
    catalog.push((ID_ATTACHMENT.into(), plan.id.0.to_le_bytes().into()));
    let suffix = builder.max_memory(memory.saturating_sub(catalog_bytes)).build(text)?;
    Ok(Tree::new(suffix, catalog, &plan.recipe.reading))
}

impl Manifest {
    pub(super) fn chain(mut self, next: Self) -> Result<Self> {
        // Input without documents says nothing of the format.
        let has_documents = |it: &Self| it.shards.iter().any(|record| record.documents > 0);
        if !has_documents(&self) {
            self.recipe.reading = next.recipe.reading;
        } else if has_documents(&next) {
            self.recipe.reading = self.recipe.reading.merge(&next.recipe.reading)?;
        }
        self.shards.extend(next.shards);
        Ok(self)
    }
}
