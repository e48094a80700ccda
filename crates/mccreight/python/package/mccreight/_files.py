"""What the command's `build`, `add`, `remove` and `dedup` do: from files to files."""

from typing import Unpack

from . import _native
from ._types import DedupSummary, Format, Options, Path, Paths, Reading, listed


def build(
    paths: Paths,
    output: Path,
    format: Format = "auto",
    stride: int = 1,
    shards: bool = False,
    max_memory: int | str | None = None,
    **options: Unpack[Options],
) -> None:
    """Indexes files and saves the index, atomically. `open` and the command read it.

    Args:
        paths: Files, which may be compressed, and directories; or indexes, to be built again.
        output: The index file, or the folder of shards.
        format: What a document is and what a symbol is. `"auto"` tells FASTA, text and bytes apart.
        stride: Index every `stride`-th suffix, from 1 to 64, in about that many times less memory.
        shards: Write a folder of as many trees as it takes to stay within `max_memory`.
        max_memory: In bytes, or as `"512M"`. For shards it is half of what is available by default;
            one tree that needs more raises `MemoryError`.
        **options: See `Options`.
    """
    options.setdefault("leaf_counts", True)
    builder = _native.Builder(
        format=format, stride=stride, shards=shards, max_memory=max_memory, **options
    )
    builder.write(listed(paths), output)


def add(
    index: Path,
    paths: Paths,
    *,
    replace: bool = False,
    format: Format = "auto",
    max_memory: int | str | None = None,
    threads: int = 1,
    **reading: Unpack[Reading],
) -> None:
    """Adds files to the saved `index`, reading them as it read its own.

    With `replace`, a document takes the place of any of the same name. An index that is open keeps
    its old documents.
    """
    builder = _native.Builder(
        replace=replace, format=format, max_memory=max_memory, threads=threads, **reading
    )
    builder.add(index, listed(paths))


def remove(index: Path, names: Paths, *, max_memory: int | str | None = None) -> None:
    """Removes documents from the saved `index`. A file's name stands for all its lines."""
    _native.Builder(max_memory=max_memory).remove(index, listed(names))


def dedup(
    paths: Paths,
    output: Path,
    min_length: int,
    *,
    drop_empty: bool = False,
    index: Path | None = None,
    format: Format = "auto",
    stride: int | None = None,
    max_memory: int | str | None = None,
    **options: Unpack[Options],
) -> DedupSummary:
    """Writes files again, in their own format, without what `Index.duplicates` finds.

    Args:
        paths: Files and directories.
        output: One file, which is none of those. It is compressed if its name says so.
        min_length: That of a repeated passage, in symbols. Its first copy stays.
        drop_empty: Leave out the documents that are then blank.
        index: Use this saved index of the files, such as a folder of shards, and build none.
        format: As for `build`.
        stride: As for `build`.
        max_memory: As for `build`.
        **options: See `Options`.
    """
    builder = _native.Builder(format=format, stride=stride, max_memory=max_memory, **options)
    return DedupSummary(*builder.dedup(listed(paths), output, min_length, drop_empty, index))
