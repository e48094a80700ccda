//! Adding and removing documents.

use alloc::{string::String, sync::Arc, vec::Vec};
use core::ops::Range;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use twox_hash::XxHash3_128;

use super::gauge::{Meter, PROCESS_BYTES};
use super::source::{Opened, Sources};
use super::{IndexBuilder, Source};
use crate::Error;
use crate::file::lock::WriteLock;
use crate::index::destination::{Destination, is_standard_stream};
use crate::index::error::{About, IndexError, Result};
use crate::index::folder::{Folder, Limits, Manifest, Recipe, Record};
use crate::index::tree::{Access, Form};
use crate::index::typed::Size;
use crate::index::{Index, Notice};
use crate::input::{Name, holds_shards};

/// Changes. Writers of one index take turns, and readers keep what they opened. After a removal
/// the numbers of the later documents close up.
impl IndexBuilder {
    /// Adds the documents of `sources` to the index at `path`, reading them as it read its own.
    ///
    /// A file is written anew, and needs the memory of the whole. A folder gains a shard, and its
    /// small shards are merged.
    pub fn add<'a>(
        &self,
        path: impl AsRef<Path>,
        sources: impl IntoIterator<Item: Into<Source<'a>>>,
    ) -> Result {
        let (path, sources) = (path.as_ref(), self.list(sources)?);
        Destination::check_apart(path, sources.paths())?;
        if !holds_shards(path) {
            return self.change_file(path, |index| self.append_listed(index, sources));
        }
        self.change_folder(path, |folder, old| {
            let (index, mut recipe) =
                (folder.index(old.clone()).monitored(self.monitor.clone()), old.recipe.clone());
            self.check_fit(&index)?;
            (recipe.form, recipe.limits) = (self.form(recipe.form), self.limits_after(&recipe)?);
            let plans = match self.open_sources(sources)? {
                Opened::Index(more) => {
                    recipe.reading = recipe.reading.merge(more.reading())?;
                    self.plan_again(folder, &more, &recipe, false)?
                }
                Opened::Files(sources) => {
                    let (reading, reader) = recipe
                        .reading
                        .continued(self.schema.clone(), index.document_count() > 0)?;
                    self.plan_files(folder, sources, reader, &Recipe { reading, ..recipe })?
                }
            };
            let new = self.build_all(folder, &plans)?;
            let kept = self.make_way(index, &folder.index(new.clone()))?;
            Manifest { shards: kept.records(), ..old }.chain(new)
        })
    }

    /// [`add`](Self::add) for an index in memory. The result is one tree. An index that has clones
    /// is copied.
    pub fn append<'a>(
        &self,
        index: Index,
        sources: impl IntoIterator<Item: Into<Source<'a>>>,
    ) -> Result<Index> {
        self.append_listed(index, self.list(sources)?)
    }

    /// Removes documents from the index at `path`; see [`Index::without`].
    ///
    /// A file is built again. A folder marks them, and builds a shard again once most of it is gone.
    pub fn remove(
        &self,
        path: impl AsRef<Path>,
        names: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result {
        let path = path.as_ref();
        if !holds_shards(path) {
            return self.change_file(path, |index| {
                let kept = index.without(names)?;
                drop(index);
                self.join(kept, None)
            });
        }
        self.change_folder(path, |folder, old| {
            Ok(Manifest { shards: folder.index(old.clone()).without(names)?.records(), ..old })
        })
    }

    fn append_listed(&self, index: Index, sources: Sources<'_>) -> Result<Index> {
        let form = self.form(index.whole.recipe.form);
        form.builder().check_stride()?;
        self.check_fit(&index)?;
        if index.whole.recipe.form.search_only {
            return Err(IndexError::file(index.file_name(), Error::NoSuffixLinks));
        }
        let more = match self.open_sources(sources)? {
            Opened::Index(more) => more,
            Opened::Files(mut sources) => {
                let is_blank =
                    index.document_count() == 0 && index.reading().schema.format.is_none();
                let (reading, reader) = match is_blank {
                    true => Self { folding: index.reading().folding, ..self.clone() }
                        .reading(&mut sources)?,
                    false => index
                        .reading()
                        .continued(self.schema.clone(), index.document_count() > 0)?,
                };
                let earlier = if self.replace { Size::default() } else { index.size() };
                let draft = self.read(sources, reading, reader, form, earlier)?;
                Self { max_memory: None, monitor: self.monitor.without_progress(), ..self.clone() }
                    .grow(None, draft, Form::BARE)?
            }
        };
        self.join(self.make_way(index, &more)?, Some(more))
    }

    /// Removes the documents that have the name of one of `new`, or else gives notice of the first.
    fn make_way(&self, index: Index, new: &Index) -> Result<Index> {
        let (mut names, mut taken) = (HashSet::new(), None);
        new.marked(|name, _, _| {
            names.extend((!name.stem().is_empty()).then(|| XxHash3_128::oneshot(name.stem())))
        })?;
        let kept = index.marked(|name, documents, picked| {
            if names.contains(&XxHash3_128::oneshot(name.stem())) {
                taken.get_or_insert_with(|| String::from_utf8_lossy(name.stem()).into_owned());
                picked.extend(self.replace.then_some(documents));
            }
        })?;
        if let Some(name) = taken.filter(|_| !self.replace) {
            self.monitor.notify(Notice::NameTaken { name });
        }
        Ok(kept)
    }

    fn change_file(&self, path: &Path, change: impl FnOnce(Index) -> Result<Index>) -> Result {
        if is_standard_stream(path) || !path.metadata().about(path.display())?.is_file() {
            let problem = "the index to change must be a regular file or a folder of shards";
            return Err(IndexError::refused(format_args!("{}: {problem}", path.display())));
        }
        let lock = self.monitor.waiting(path, |wait| WriteLock::acquire(path, wait))?;
        let (destination, len) =
            (Destination::for_index(path)?, path.metadata().about(path.display())?.len());
        if self.max_memory.is_some_and(|budget| len + PROCESS_BYTES > budget) {
            let meter = Meter::default();
            return Err(self.gauge(Form::PLAIN, Size::default(), &meter).refusal(
                Size::default(),
                len + PROCESS_BYTES,
                true,
            ));
        }
        // A mapped index would be copied, and so be resident twice.
        let index = Self { access: Access::default(), ..self.clone() }.open(path)?;
        change(index)?.save_tree(destination, lock)
    }

    fn change_folder(
        &self,
        path: &Path,
        change: impl FnOnce(&Arc<Folder>, Manifest) -> Result<Manifest>,
    ) -> Result {
        let folder = Arc::new(Folder::create(path, self.access)?);
        let _lock = folder.lock(&self.monitor)?;
        let mut old = folder.read_manifest()?;
        let (form, own) = (self.form(old.recipe.form), old.recipe.limits);
        form.builder().check_stride()?;
        old.recipe.limits = self.limits_after(&old.recipe)?;
        let known = HashSet::<_>::from_iter(
            old.shards.iter().map(|record| record.id).filter(|_| form != old.recipe.form),
        );
        let mut manifest = change(&folder, old)?;
        manifest.recipe.form = form;
        manifest.shards = self.merge(&folder, &manifest, |record| known.contains(&record.id))?;
        manifest.recipe.limits = own;
        folder.commit(manifest, &self.monitor)
    }

    /// The limits of a folder, or of the budget here if there is one, with shards no larger than its.
    fn limits_after(&self, Recipe { form, limits, .. }: &Recipe) -> Result<Limits> {
        let Some(memory) = self.max_memory else { return Ok(*limits) };
        let asked = Limits::share(memory, 1, self.form(*form), limits.shard_len)?;
        Ok(Limits { shard_memory: asked.shard_memory.min(limits.shard_memory), ..asked })
    }

    /// Builds again, from their text, the shards that are small, mostly removed or `is_stale`.
    ///
    /// A shard joins the next if it is at most twice as large and they fit in one. So the sizes of
    /// small shards halve from each to the next, and a symbol is built again `O(log n)` times.
    fn merge(
        &self,
        folder: &Arc<Folder>,
        manifest: &Manifest,
        is_stale: impl Fn(&Record) -> bool,
    ) -> Result<Vec<Record>> {
        let (Manifest { recipe, shards }, builder) = (manifest, manifest.recipe.form.builder());
        let steps = |size: Size| size.symbols + size.documents;
        let mut groups = Vec::<(Range<usize>, Size)>::new();
        for (number, record) in shards.iter().enumerate() {
            let (mut group, mut size) = (number..number + 1, record.kept_size());
            while let Some((before, earlier)) = groups.pop_if(|(_, it)| {
                steps(*it) <= 2 * steps(size) && recipe.limits.fit(&builder, it.plus(size))
            }) {
                (group.start, size) = (before.start, earlier.plus(size));
            }
            groups.push((group, size));
        }
        let mut merged = Vec::new();
        for (group, size) in groups {
            match &shards[group] {
                [one] if 2 * steps(size) >= one.symbols + one.documents && !is_stale(one) => {
                    merged.push(one.clone())
                }
                group => {
                    let text =
                        folder.index(Manifest { recipe: recipe.clone(), shards: group.into() });
                    let plans = self.plan_again(folder, &text, recipe, group[0].joined)?;
                    drop(text);
                    merged.extend(self.build_all(folder, &plans)?.shards);
                }
            }
        }
        Ok(merged)
    }
}

impl Index {
    /// The same index without the documents that have these `names`. A file's name stands for all
    /// its lines, and `FILE:LINE` for one. Nothing is built: they are only passed over.
    ///
    /// # Errors
    /// [`IndexError::Refused`] if no document has one of the names.
    pub fn without(&self, names: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self> {
        let names = Vec::from_iter(names);
        // For each stem, the lines that are named, and which of the names does so.
        let mut wanted = HashMap::<&[u8], Vec<(Option<usize>, usize)>>::new();
        for (at, name) in names.iter().map(AsRef::as_ref).enumerate() {
            wanted.entry(name).or_default().push((None, at));
            if let Some(colon) = memchr::memrchr(b':', name)
                && let Some(line) =
                    str::from_utf8(&name[colon + 1..]).ok().and_then(|it| it.parse().ok())
            {
                wanted.entry(&name[..colon]).or_default().push((Some(line), at));
            }
        }
        let mut unseen = alloc::collections::BTreeSet::from_iter(0..names.len());
        let kept = self.marked(|name, documents, picked| {
            for &(line, at) in wanted.get(name.stem()).into_iter().flatten() {
                let named = match (line, name) {
                    (None, _) => documents.clone(),
                    (Some(line), Name::Line(_, first))
                        if (first..first.saturating_add(documents.len())).contains(&line) =>
                    {
                        documents.start + (line - first)..documents.start + (line - first) + 1
                    }
                    _ => continue,
                };
                unseen.remove(&at);
                picked.push(named);
            }
        })?;
        unseen.first().map_or(Ok(kept), |&at| {
            let (index, name) = (self.file_name(), String::from_utf8_lossy(names[at].as_ref()));
            Err(IndexError::refused(format_args!("{index}: no document has the name '{name}'")))
        })
    }

    /// The index without what `pick` picks. That is given each run of a shard's documents that are
    /// not removed and share an entry, with the name of the first.
    fn marked(
        &self,
        mut pick: impl FnMut(Name<'_>, Range<usize>, &mut Vec<Range<usize>>),
    ) -> Result<Self> {
        let mut shards = self.whole.shards.clone();
        for (number, record) in shards.iter_mut().map(|shard| &mut shard.record).enumerate() {
            self.monitor.check()?;
            let (tree, mut picked) = (self.glance(number, record.catalog_bytes / 4)?, Vec::new());
            let (names, mut next) = (tree.catalog().names(), 0);
            for gap in record.removed.runs().chain(Some(record.documents..record.documents)) {
                while next < gap.start {
                    let end = names.end_of_entry(next).clamp(next + 1, gap.start);
                    pick(names.get(next), next..end, &mut picked);
                    next = end;
                }
                next = gap.end;
            }
            if !picked.is_empty() {
                record.removed = record.removed.runs().chain(picked).collect();
                record.removed_symbols =
                    record.removed.runs().map(|run| tree.symbols_in(run)).sum();
            }
        }
        Ok(Self {
            counts_characters: self.counts_characters,
            ..Self::of(shards, self.whole.recipe.clone()).monitored(self.monitor.clone())
        })
    }

    fn records(&self) -> Vec<Record> {
        self.whole.shards.iter().map(|shard| shard.record.clone()).collect()
    }
}
