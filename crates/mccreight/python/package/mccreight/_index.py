"""The index and its queries."""

import json
import os
import threading
from collections.abc import Iterable
from typing import Any, Literal, Self, Unpack, overload

from . import _native
from ._types import (
    Counts,
    Documents,
    Duplicate,
    Format,
    Hit,
    Ids,
    Match,
    Options,
    Overlap,
    Passage,
    Path,
    Paths,
    Reading,
    Repeat,
    Symbols,
    absolute,
    listed,
)

_EXACT = (0, False, False)


class Index:
    """Documents, and a suffix tree to search them with.

    >>> index = Index(["mississippi", "missouri"])
    >>> index.count("iss"), index.find("miss")
    (3, [(0, 0), (1, 0)])

    Documents count from 0, and no match crosses from one to the next. Offsets and lengths count
    characters in an index that was made from `str`, and otherwise symbols: bytes, words or ids.
    Least lengths and mismatches always count symbols, which in text are the bytes of UTF-8.

    An index can be shared between threads and pickled. One that was opened pickles as its path.

    Args:
        documents: One document or several, or a mapping from names to them. All are `str`, or
            all `bytes`, or all sequences or arrays of token ids. A `pathlib.Path`, or several,
            are files, which are read as `build` reads them.
        format: How files are read. `"fasta"` also makes DNA in memory match in any case.
        stride: Index every `stride`-th suffix, from 1 to 64, in about that many times less memory.
        max_memory: Raise `MemoryError` rather than take more, in bytes or as `"512M"`.
        **options: See `Options`.
    """

    _tree: _native.Index
    _opened_with: tuple[Any, ...] | None
    _changing: threading.Lock

    def __init__(
        self,
        documents: Documents,
        *,
        format: Format = "auto",
        stride: int = 1,
        max_memory: int | str | None = None,
        **options: Unpack[Options],
    ) -> None:
        options.setdefault("leaf_counts", True)
        builder = _native.Builder(format=format, stride=stride, max_memory=max_memory, **options)
        self._hold(builder.build(documents))

    def _hold(self, tree: _native.Index, opened_with: tuple[Any, ...] | None = None) -> Self:
        self._tree, self._opened_with, self._changing = tree, opened_with, threading.Lock()
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        with self._changing:
            if self._opened_with is not None:
                return _open, self._opened_with
            return _read, (self._tree.to_bytes(), self._tree.in_characters())

    def __repr__(self) -> str:
        symbols, documents, shards = self._tree.size()
        return f"<mccreight.Index: {symbols} symbols, {documents} documents, {shards} shards>"

    def __len__(self) -> int:
        """The number of symbols."""
        return self._tree.size()[0]

    def __contains__(self, pattern: Symbols) -> bool:
        return self.count(pattern) > 0

    @property
    def document_count(self) -> int:
        """The number of documents."""
        return self._tree.size()[1]

    def count(
        self,
        pattern: Symbols,
        *,
        mismatches: int = 0,
        both_strands: bool = False,
        iupac: bool = False,
    ) -> int:
        """How often `pattern` occurs. Occurrences may overlap. `search` explains the options."""
        if mismatches or both_strands or iupac:
            return int(self._tree.count_many([pattern], (mismatches, both_strands, iupac))[0])
        return self._tree.count(pattern)

    def count_many(
        self,
        patterns: Iterable[Symbols],
        *,
        mismatches: int = 0,
        both_strands: bool = False,
        iupac: bool = False,
    ) -> Counts:
        """`count` for each pattern, or each row of an array: faster than one call each."""
        return self._tree.count_many(patterns, (mismatches, both_strands, iupac))

    def find(self, pattern: Symbols, *, limit: int | None = None) -> list[tuple[int, int]]:
        """The document and the offset of each occurrence, or of the first `limit`, in order."""
        return self._tree.find_many([pattern], _EXACT, limit, False)[0]

    def find_many(
        self, patterns: Iterable[Symbols], *, limit: int | None = None
    ) -> list[list[tuple[int, int]]]:
        """`find` for each pattern."""
        return self._tree.find_many(patterns, _EXACT, limit, False)

    def search(
        self,
        patterns: Iterable[Symbols],
        *,
        mismatches: int = 0,
        both_strands: bool = False,
        iupac: bool = False,
        limit: int | None = None,
    ) -> list[list[Hit]]:
        """The hits of each pattern, by document, offset and strand.

        >>> Index("TTGACCGATTACA").search(["TGTARTC"], both_strands=True, iupac=True)
        [[Hit(doc=0, offset=6, length=7, strand='-', mismatches=0)]]

        Args:
            patterns: Several, or the rows of an array.
            mismatches: Let up to this many symbols differ.
            both_strands: Also match the reverse complement. A palindrome is found on each strand.
            iupac: Let an ambiguity code in a pattern match each of its bases, and U match T.
            limit: Keep only so many hits of each pattern.
        """
        found = self._tree.find_many(patterns, (mismatches, both_strands, iupac), limit, True)
        return [[Hit(*hit) for hit in hits] for hits in found]

    @overload
    def next_counts(self, context: str) -> dict[str, int]: ...
    @overload
    def next_counts(self, context: bytes | bytearray) -> dict[bytes, int]: ...  # type: ignore[overload-overlap]
    @overload
    def next_counts(self, context: Ids) -> dict[int, int]: ...
    def next_counts(self, context: Symbols) -> dict[Any, int]:
        """How often each character, byte, word or id follows `context`, which may be empty.

        >>> Index(["mississippi", "missouri"]).next_counts("ss")
        {'i': 2, 'o': 1}
        """
        return self._tree.next_counts(context)

    def longest_suffix(self, context: Symbols) -> int:
        """How much of the end of `context` occurs with a symbol after it.

        That is the most context for which `next_counts` has a result. Of a `str` it counts
        characters, or words in an index of words.

        >>> Index(["mississippi", "missouri"]).longest_suffix("the kiss")
        3
        """
        return self._tree.longest_suffix(context)

    def longest_suffixes(self, text: Symbols) -> Counts:
        """`longest_suffix` of `text[:1]`, of `text[:2]` and so on, in one pass."""
        return self._tree.longest_suffixes(text)

    def repeats(
        self,
        min_length: int = 1,
        *,
        min_count: int = 2,
        limit: int | None = None,
        acgt_only: bool = False,
    ) -> list[Repeat]:
        """The maximal repeats: longer first, then commoner, then earlier.

        A maximal repeat loses an occurrence if it grows at either end. With `acgt_only`, any
        other symbol ends one. This needs one tree of stride 1.

        >>> Index("mississippi").repeats(2)
        [Repeat(doc=0, offset=1, length=4, count=2)]
        """
        rows = self._tree.repeats(min_length, min_count, None, limit, acgt_only)
        return [Repeat(*row) for row in rows]

    def common(
        self,
        min_length: int = 1,
        *,
        min_documents: int | None = None,
        limit: int | None = None,
        acgt_only: bool = False,
    ) -> list[Repeat]:
        """As `repeats`, the maximal passages that `min_documents` share: by default, all."""
        least = self.document_count if min_documents is None else min_documents
        return [
            Repeat(*row) for row in self._tree.repeats(min_length, least, least, limit, acgt_only)
        ]

    def matches(
        self,
        queries: Documents,
        min_length: int,
        *,
        unique: Literal["index", "both"] | None = None,
        both_strands: bool = False,
        acgt_only: bool = False,
        threads: int = 1,
    ) -> list[Match]:
        """The maximal exact matches: pairs of equal stretches that cannot grow at either end.

        >>> Index("TTGACCGTAGCA").matches("GACCGATG", 5)
        [Match(query=0, strand='+', query_offset=0, doc=0, offset=2, length=5)]

        Args:
            queries: Documents or files, as for `Index`.
            min_length: That of a match.
            unique: Keep those that occur once in the index, or once in it and once in the query.
            both_strands: Also match the reverse complement of each query.
            acgt_only: Let only A, C, G and T match, so that runs of N do not.
            threads: Search this many strands at once.
        """
        rows = self._tree.matches(queries, min_length, unique, (both_strands, acgt_only, threads))
        return [Match(*row) for row in rows]

    def duplicates(self, min_length: int) -> list[Duplicate]:
        """What `dedup` removes: the ranges within a passage that also starts earlier, in order.

        >>> Index(["to be or not to be", "or not"]).duplicates(5)
        [Duplicate(doc=0, offset=13, length=5), Duplicate(doc=1, offset=0, length=6)]
        """
        return [Duplicate(*row) for row in self._tree.duplicates(min_length)]

    def overlap(
        self,
        queries: Documents,
        min_length: int,
        *,
        html: Path | None = None,
        format: Format = "auto",
        **reading: Unpack[Reading],
    ) -> list[Overlap]:
        """For each query, how much lies within passages that the index holds too.

        >>> Index("it was the best of times").overlap("not the best of essays", 10)[0].covered
        13

        Args:
            queries: Documents or files, as for `Index`.
            min_length: That of a passage. A shorter query is covered if the index holds all of it.
            html: Also write a web page there that shows the passages side by side.
            format: How files are read, if not as those of the index were.
            **reading: See `Reading`.
        """
        options = {"format": format, **reading}
        return _overlaps(self._tree.overlap(queries, min_length, _page(html), options))

    def overlap_pairs(
        self, min_length: int, *, limit: int | None = None, html: Path | None = None
    ) -> list[Overlap]:
        """`overlap` for the ordered pairs of documents that share anything, largest share first."""
        return _overlaps(self._tree.overlap_pairs(min_length, limit, _page(html)))

    def name(self, doc: int) -> str:
        """The name of a document: its key, its file, its record or `FILE:LINE`. It may be empty."""
        return self._tree.name(doc)

    def document_length(self, doc: int) -> int:
        """The length of a document."""
        return self._tree.document_length(doc)

    def text(self, doc: int, start: int = 0, end: int | None = None) -> str | bytes | list[int]:
        """A document, or as much of it as lies from `start` to `end`.

        Token ids come as a list, and the format `"bytes"` as `bytes`. The rest is a `str`, in which
        bytes that are not UTF-8 are lone surrogates, as with `errors="surrogateescape"`.
        """
        return self._tree.text(doc, start, end)

    def stats(self) -> dict[str, Any]:
        """Counts and sizes, such as `symbols`, `stride`, `shards` and `bytes_per_symbol`."""
        return dict(json.loads(self._tree.stats()))

    def verify(self) -> None:
        """Raises `ValueError` unless the checksums hold and each tree is that of its text."""
        self._tree.verify()

    def save(self, path: Path) -> None:
        """Saves the index, atomically: as a folder if it is one, and otherwise as a file."""
        self._tree.save(absolute(path))

    def add(
        self,
        documents: Documents,
        *,
        replace: bool = False,
        format: Format = "auto",
        **reading: Unpack[Reading],
    ) -> None:
        """Adds documents or files. With `replace`, they take the place of any of the same name.

        Each call copies the index, as one tree in memory. `mccreight.add` changes one on disk.
        """
        builder = _native.Builder(replace=replace, format=format, **reading)
        with self._changing:
            self._tree, self._opened_with = builder.append(self._tree, documents), None

    def remove(self, names: Paths) -> None:
        """Removes the documents that have this name, or these. Later numbers close up.

        Each call builds the rest again in memory. `mccreight.remove` changes an index on disk.
        """
        with self._changing:
            self._tree = _native.Builder().without(self._tree, listed(names))
            self._opened_with = None


def open(
    path: Path,
    *,
    mmap: bool | None = None,
    characters: bool = False,
    max_memory: int | str | None = None,
) -> Index:
    """Opens an index file or a folder of shards, whether Python or the command wrote it.

    Args:
        path: The file or the folder.
        mmap: Map the files instead of reading and checking them: the default for a folder. It
            takes no time, and processes share the pages. If another program writes into a mapped
            file the interpreter can crash; mccreight itself never does.
        characters: Count offsets in the characters of UTF-8 text, not in bytes as the command does.
        max_memory: Keep no more shards open than fit in this; by default the folder's own budget.
    """
    return _open(absolute(path), mmap, characters, max_memory)


def _open(path: str, mmap: bool | None, characters: bool, max_memory: int | str | None) -> Index:
    maps = os.path.isdir(path) if mmap is None else mmap
    tree = _native.Builder(mmap=maps, max_memory=max_memory).open(path, characters)
    return Index.__new__(Index)._hold(tree, (path, mmap, characters, max_memory))


def _read(data: bytes, characters: bool) -> Index:
    return Index.__new__(Index)._hold(_native.Builder().read(data, characters))


def _page(html: Path | None) -> str | None:
    return None if html is None else absolute(html)


def _overlaps(rows: Iterable[tuple[int, int | None, int, int, list[Any]]]) -> list[Overlap]:
    return [Overlap(*row[:4], [Passage(*passage) for passage in row[4]]) for row in rows]
