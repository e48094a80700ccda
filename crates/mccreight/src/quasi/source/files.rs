//! Source files on disk: which are read, as what language, and what is left out.

use alloc::collections::BTreeMap;
use alloc::{boxed::Box, format, string::String, string::ToString, vec::Vec};
use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use super::{CloneFinder, Language};
use crate::budget::Budget;
use crate::input::{Decoded, InputError, Options, Walk, Warning};

/// The source files that some paths stand for.
///
/// # Example
/// ```
/// use mccreight::input::{Options, Walk};
/// use mccreight::quasi::source::{CloneFinder, SourceFiles};
///
/// let mut files = SourceFiles::list(["src/quasi"], &Walk::default(), None)?;
/// let finder = files.read(CloneFinder::new(), Options::new(), |_done, _all| {})?;
/// for place in finder.find(30)?.next().unwrap().occurrences {
///     println!("{}:{}", files.paths()[place.document.index()].display(), place.first_line);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SourceFiles {
    listed: Vec<Listed>,
    skips_unreadable: bool,
    paths: Vec<PathBuf>,
    warnings: Vec<Warning>,
}

#[derive(Clone, Debug)]
struct Listed {
    path: PathBuf,
    language: Language,
    /// Given by itself, and not found in a directory.
    is_named: bool,
}

impl SourceFiles {
    /// Lists each file once. A directory stands for those that `walk` finds and whose
    /// [extension](Language::from_extension) is known, and `-` for standard input. With a
    /// `language`, files that are named are read as that, and directories give only its files.
    ///
    /// # Errors
    /// As for [`Walk::files`].
    pub fn list(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        walk: &Walk,
        language: Option<Language>,
    ) -> Result<Self, InputError> {
        let (listed, paths_read, warnings) = Default::default();
        let mut files =
            Self { listed, skips_unreadable: walk.skip_unreadable, paths: paths_read, warnings };
        for path in paths {
            let (root, (found, warnings)) = (path.as_ref(), walk.files([&path])?);
            files
                .warnings
                .extend(warnings.into_iter().filter(|w| !matches!(w, Warning::ReadTwice { .. })));
            if found.first().is_some_and(|first| first == root) {
                files.add_named(root, language);
            } else if !found.is_empty() {
                files.add_found(root, found, language);
            }
        }
        // A file that is reached by two names is no copy of itself.
        let mut seen = HashSet::new();
        files.listed.retain(|Listed { path, .. }| {
            seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone()))
        });
        Ok(files)
    }

    fn add_named(&mut self, path: &Path, language: Option<Language>) {
        let language = language.or_else(|| language_of(path)).unwrap_or_else(|| {
            self.warnings.push(Warning::ReadAsC { name: path.display().to_string() });
            Language::C
        });
        self.listed.push(Listed { path: path.into(), language, is_named: true });
    }

    fn add_found(&mut self, root: &Path, found: Vec<PathBuf>, only: Option<Language>) {
        let (earlier, mut unknown) = (self.listed.len(), BTreeMap::<String, usize>::new());
        for path in found {
            match language_of(&path) {
                Some(language) if only.is_none_or(|only| only == language) => {
                    self.listed.push(Listed { path, language, is_named: false });
                }
                Some(_) => {}
                None => {
                    let kind =
                        path.extension().map(|extension| format!("*.{}", extension.display()));
                    *unknown
                        .entry(kind.unwrap_or_else(|| "without extension".into()))
                        .or_default() += 1;
                }
            }
        }
        let name = root.display().to_string();
        if self.listed.len() == earlier {
            self.warnings.push(Warning::NoSource { name: name.clone() });
        }
        if !unknown.is_empty() {
            let kinds =
                Vec::from_iter(unknown.iter().map(|(kind, count)| format!("{count} {kind}")));
            self.warnings.push(Warning::UnknownLanguages { name, files: kinds.join(", ") });
        }
    }

    fn leave_out(&mut self, path: &Path, reason: String) {
        self.warnings.push(Warning::LeftOut { name: path.display().to_string(), reason });
    }

    /// Adds the files to `finder`, and tells `progress` how many are done, out of how many.
    ///
    /// # Errors
    /// [`InputError::Read`] if a file cannot be read or is too long, and [`InputError::Tree`] for
    /// lack of memory.
    pub fn read(
        &mut self,
        mut finder: CloneFinder,
        options: Options,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<CloneFinder, InputError> {
        let listed = core::mem::take(&mut self.listed);
        let count = listed.len();
        for (done, Listed { path, language, is_named }) in listed.into_iter().enumerate() {
            progress(done, count);
            let name = path.display().to_string();
            match content(&path, options, finder.budget()?) {
                Err(InputError::Read { cause, .. }) if self.skips_unreadable && !is_named => {
                    self.leave_out(&path, cause.to_string());
                }
                // Video has the extension of TypeScript.
                Ok(text) if !is_named && text.contains(&0) && str::from_utf8(&text).is_err() => {
                    self.leave_out(&path, "it is not text".into());
                }
                text => {
                    let document = finder.insert_document(language, text?);
                    let line =
                        finder.unclosed_line(document.map_err(|error| error.in_file(&name))?);
                    self.warnings.extend(line.map(|line| Warning::Unclosed { name, line }));
                    self.paths.push(path);
                }
            }
        }
        Ok(finder)
    }

    /// The files that have been read, in the order of their documents.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// What was left out or may have been misread, so far.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

fn language_of(path: &Path) -> Option<Language> {
    Language::from_extension(path.extension()?.to_str()?)
}

fn content(path: &Path, options: Options, budget: Budget<'_>) -> Result<Vec<u8>, InputError> {
    let failed = |cause| InputError::read(&path.display().to_string(), cause);
    let file: Box<dyn Read> = if path == "-" {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(failed)?)
    };
    // One byte past the limit is enough to be refused.
    let (mut file, mut text) =
        (Decoded::new(file, options).map_err(failed)?.take(1 << 32), Vec::new());
    while let chunk @ [_, ..] = file.fill_buf().map_err(failed)? {
        let len = chunk.len();
        budget.check((text.len() + len) as u64)?;
        text.try_reserve(len).map_err(|error| failed(error.into()))?;
        text.extend_from_slice(chunk);
        file.consume(len);
    }
    Ok(text)
}
