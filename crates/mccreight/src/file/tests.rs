//! Opening and saving. The harness checks answers, and damage under repaired checksums.

use std::io::{self, ErrorKind, Read, Write};
use std::string::ToString;
use std::{fs, path::Path, vec, vec::Vec};

use super::{FileError, HEADER_LEN, is_index, replace::replace, symbol_width};
use crate::{Builder, Error, Navigate, SuffixTree, Symbol, Text};

fn tree() -> SuffixTree {
    let mut tree = SuffixTree::from_documents(["mississippi", "", "missouri"]).unwrap();
    tree.attach("names", b"river\n\nstate".to_vec());
    tree
}

fn bytes_of<S: Symbol>(tree: &SuffixTree<S>) -> Vec<u8> {
    let mut bytes = Vec::new();
    tree.write_to(&mut bytes).unwrap();
    bytes
}

#[expect(unsafe_code)]
fn map(path: &Path) -> Result<SuffixTree, FileError> {
    // SAFETY: the tests replace files, and never write to one.
    unsafe { SuffixTree::map(&fs::File::open(path)?) }
}

/// What opening and verifying `bytes` says, in place and through a reader.
fn failures(bytes: &[u8]) -> [FileError; 2] {
    let in_place = SuffixTree::<u8>::from_bytes(bytes).and_then(|tree| tree.verify());
    [in_place.unwrap_err(), SuffixTree::<u8>::read_from(bytes).unwrap_err()]
}

fn file_count(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn every_flipped_bit_is_caught() {
    let mut bytes = bytes_of(&tree());
    for bit in 0..8 * bytes.len() {
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert!(!matches!(failures(&bytes), [FileError::Io(_), _] | [_, FileError::Io(_)]));
        bytes[bit / 8] ^= 1 << (bit % 8);
    }
}

#[test]
fn every_truncation_is_named() {
    let bytes = bytes_of(&tree());
    for len in 1..bytes.len() {
        assert!(matches!(failures(&bytes[..len]), [FileError::Truncated, FileError::Truncated]));
    }
}

#[test]
fn other_files_are_not_indexes() {
    for other in [&b""[..], b">chr1\nACGT\n", b"\x89PNG\r\n\x1a\n"] {
        assert!(!is_index(other));
        assert!(matches!(failures(other), [FileError::NotAnIndex, FileError::NotAnIndex]));
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("empty"), "").unwrap();
    assert!(matches!(map(&folder.path().join("empty")), Err(FileError::NotAnIndex)));
}

#[test]
fn a_newer_version_is_refused_by_name() {
    let mut bytes = bytes_of(&tree());
    bytes[8] = 7;
    for failure in failures(&bytes) {
        assert!(failure.to_string().contains("format version 7"), "{failure}");
    }
}

#[test]
fn another_symbol_width_is_refused_by_name() {
    let bytes = bytes_of(&SuffixTree::new([1_u32, 2, 1]).unwrap());
    assert_eq!(symbol_width(&bytes[..HEADER_LEN]).unwrap(), 4);
    for failure in failures(&bytes) {
        assert_eq!(failure.to_string(), "the index holds u32 symbols, not u8");
    }
}

#[test]
fn a_reader_stops_at_the_end_of_an_index_and_bytes_must_end_there() {
    let twice = bytes_of(&tree()).repeat(2);
    // A reader may stop short anywhere.
    let mut reader = twice[..5].chain(&twice[5..]);
    for _ in 0..2 {
        assert_eq!(SuffixTree::<u8>::read_from(&mut reader).unwrap().count("miss"), 2);
    }
    assert!(matches!(SuffixTree::<u8>::from_bytes(&twice), Err(FileError::Damaged { .. })));
}

#[test]
fn borrowed_bytes_are_not_copied_until_the_tree_is_cloned() {
    let misaligned = [&[0], &bytes_of(&tree())[..]].concat();
    let borrowed = SuffixTree::<u8>::from_bytes(&misaligned[1..]).unwrap();
    let names = borrowed.attachment("names").unwrap();
    assert!(misaligned.as_ptr_range().contains(&names.as_ptr()));
    let owned = borrowed.clone();
    assert!(!misaligned.as_ptr_range().contains(&owned.attachment("names").unwrap().as_ptr()));
    drop(borrowed);
    drop(misaligned);
    assert_eq!(bytes_of(&owned), bytes_of(&tree()));
}

#[test]
fn damage_is_neither_saved_nor_built_upon() {
    let mut bytes = bytes_of(&tree());
    *bytes.last_mut().unwrap() ^= 1;
    let damaged = SuffixTree::<u8>::from_bytes(&bytes).unwrap();
    assert!(matches!(damaged.write_to(io::sink()), Err(FileError::Damaged { .. })));
    assert!(matches!(damaged.clone().into_online(), Err(Error::Damaged { .. })));
    let appended = Builder::new().append(damaged.clone(), &Text::new());
    assert!(matches!(appended, Err(Error::Damaged { .. })));
}

#[test]
fn a_mapped_tree_can_be_appended_to_and_saved_over_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    tree().save(&path).unwrap();
    let old = map(&path).unwrap();
    let mut more = Text::new();
    more.push("dismiss").unwrap();
    Builder::new().append(old.clone(), &more).unwrap().save(&path).unwrap();

    let new = map(&path).unwrap();
    new.verify().unwrap();
    assert_eq!((old.count("miss"), new.count("miss")), (2, 3));
    assert_eq!(new.attachment("names"), tree().attachment("names"));
    assert_eq!(file_count(folder.path()), 1);
}

#[test]
fn a_spooled_text_comes_back_and_can_grow() {
    let (mut text, mut bytes) = (Text::<u8>::new(), Vec::new());
    text.push("mississippi").unwrap();
    text.write_to(&mut bytes, &[("names", b"river")]).unwrap();
    let (mut text, named) = Text::<u8>::read_from(&bytes[..]).unwrap();
    assert_eq!(named, [("names".to_string(), b"river".to_vec())]);
    text.push("missouri").unwrap();
    let tree = Builder::new().build(text).unwrap();
    assert_eq!((tree.document_count(), tree.count("miss")), (2, 2));
}

#[test]
fn verifying_can_be_cancelled() {
    assert!(matches!(tree().verify_unless(&|| true), Err(FileError::Tree(Error::Cancelled))));
}

#[test]
fn a_writer_that_fills_up_is_reported() {
    let len = bytes_of(&tree()).len();
    for room in [0, 100, len - 1] {
        assert!(matches!(tree().write_to(&mut vec![0; room][..]), Err(FileError::Io(_))));
    }
}

#[test]
fn a_failed_save_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    fs::write(&path, "old").unwrap();
    let outcome = replace(&path, |mut file| {
        file.write_all(b"half of the new")?;
        assert_eq!(fs::read(&path)?, b"old");
        Err(io::Error::from(ErrorKind::StorageFull).into())
    });
    assert!(matches!(outcome, Err(FileError::Io(error)) if error.kind() == ErrorKind::StorageFull));
    assert!(tree().save(folder.path()).is_err());
    assert!(tree().save(folder.path().join("missing/index")).is_err());
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(file_count(folder.path()), 1);
}

#[test]
fn a_save_clears_away_killed_saves_but_not_running_ones() {
    let folder = tempfile::tempdir().unwrap();
    let [killed, running, other] =
        [".mccreight-abc123.partial", "running", "other"].map(|name| folder.path().join(name));
    fs::write(&killed, "half").unwrap();
    let [old, new] =
        ["old", "new"].map(|it| folder.path().join(std::format!(".mccreight-{it}.partial")));
    fs::File::create(&old).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    fs::File::create(&new).unwrap();
    replace(&running, |mut file| {
        file.write_all(b"whole")?;
        tree().save(&other)
    })
    .unwrap();
    assert_eq!([killed, old, new].map(|path| path.exists()), [false, false, true]);
    assert_eq!(fs::read(&running).unwrap(), b"whole");
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_new_file_has_the_usual_permissions_and_an_old_one_keeps_its_own() {
        let folder = tempfile::tempdir().unwrap();
        let [usual, index] = ["usual", "index"].map(|name| folder.path().join(name));
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        fs::write(&usual, "").unwrap();
        tree().save(&index).unwrap();
        assert_eq!(mode(&index), mode(&usual));
        fs::set_permissions(&index, fs::Permissions::from_mode(0o640)).unwrap();
        tree().save(&index).unwrap();
        assert_eq!(mode(&index), 0o640);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn an_access_control_list_is_passed_on() {
        use rustix::fs::{XattrFlags, getxattr, setxattr};
        const NAME: &str = "system.posix_acl_access";
        // The owner and user 12345 may read and write, and the file's group nothing.
        let entries = [[0x6_0001, !0], [0x6_0002, 12345], [0x4, !0], [0x6_0010, !0], [0x20, !0]];
        let list = Vec::from_iter(
            [2].iter().chain(entries.as_flattened()).flat_map(|it: &u32| it.to_le_bytes()),
        );
        let file = tempfile::NamedTempFile::new().unwrap();
        if setxattr(file.path(), NAME, &list, XattrFlags::empty()) == Err(rustix::io::Errno::NOTSUP)
        {
            return;
        }
        tree().save(file.path()).unwrap();
        let mut kept = vec![0; list.len()];
        getxattr(file.path(), NAME, &mut kept[..]).unwrap();
        assert_eq!(kept, list);
    }

    #[test]
    fn a_lock_that_cannot_be_taken_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("loop");
        symlink("loop", &path).unwrap();
        let refusal = crate::file::lock::WriteLock::acquire(&path, &mut || Ok(())).unwrap_err();
        assert!(std::format!("{refusal}").contains("cannot lock"));
    }

    #[test]
    fn a_link_stays_and_its_target_is_made_or_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let [link, target] = ["link", "target"].map(|name| folder.path().join(name));
        symlink("target", &link).unwrap();
        for tree in [SuffixTree::default(), tree()] {
            tree.save(&link).unwrap();
            assert!(link.is_symlink());
            assert_eq!(fs::read(&target).unwrap(), bytes_of(&tree));
        }
    }

    #[test]
    fn a_pipe_is_written_to_and_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        std::thread::scope(|scope| {
            scope.spawn(|| tree().save(&pipe).unwrap());
            assert_eq!(fs::read(&pipe).unwrap(), bytes_of(&tree()));
        });
        assert!(!pipe.is_file());
    }
}
