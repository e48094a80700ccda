"""The types of arguments and of results."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

# NumPy takes longer to import than all the rest, so it waits until an array is made.
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Ids: TypeAlias = Sequence[int] | NDArray[np.integer[Any]]
    Counts: TypeAlias = NDArray[np.int64]
else:
    Ids = Counts = Sequence[int]

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Symbols: TypeAlias = str | bytes | bytearray | Ids
Documents: TypeAlias = (
    Symbols
    | Iterable[Symbols]
    | Mapping[str, Symbols]
    | os.PathLike[str]
    | Iterable[os.PathLike[str]]
)
Format: TypeAlias = Literal[
    "auto", "text", "bytes", "lines", "words", "fasta", "jsonl", "u16", "u32"
]


def listed(paths: Paths) -> list[Path]:
    """One path or name, or several, as a list."""
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def absolute(path: Path) -> str:
    """The same place from any working directory, also where `..` follows a link."""
    return os.fspath(path) if os.path.isabs(path) else os.path.join(os.getcwd(), path)


class Reading(TypedDict, total=False):
    """How files become documents and symbols. Each is the command's flag of the same name.

    Attributes:
        encoding: That of files without a byte-order mark, if it is not UTF-8.
        words: The symbols of text, lines or JSON lines are words.
        field: The field of JSON lines that holds the document; `text` by default.
        id_field: The field of JSON lines that names the document.
        separator: The token id that ends a document in a file of ids.
        exclude: Globs of what to leave out of a directory.
        gitignore: Leave out what `.gitignore` files name.
        skip_unreadable: Leave out what cannot be opened, with a warning.
    """

    encoding: str | None
    words: bool
    field: str | None
    id_field: str | None
    separator: int | None
    exclude: str | Sequence[str]
    gitignore: bool
    skip_unreadable: bool


class Options(Reading, total=False):
    """The options of a new index: those of `Reading`, and these.

    Attributes:
        ignore_case: Fold the case of text and of patterns.
        ignore_punctuation: Drop the punctuation from words.
        compact: Make the tree smaller, and slower to search.
        leaf_counts: Keep the table that makes counting fast. True by default.
        suffix_links: Keep the table that adding and maximal matches need. True by default.
        threads: Build on this many threads, up to 256. 1 by default.
        shard_len: Give no shard many more symbols than this, even if they fit.
    """

    ignore_case: bool
    ignore_punctuation: bool
    compact: bool
    leaf_counts: bool
    suffix_links: bool
    threads: int
    shard_len: int | None


@dataclass(frozen=True, slots=True)
class Hit:
    """A place where a pattern matches. `offset` is its leftmost symbol on the forward strand."""

    doc: int
    offset: int
    length: int
    strand: Literal["+", "-"]
    mismatches: int


@dataclass(frozen=True, slots=True)
class Match:
    """Equal stretches of a query and a document. `query_offset` is leftmost on either strand."""

    query: int
    strand: Literal["+", "-"]
    query_offset: int
    doc: int
    offset: int
    length: int


@dataclass(frozen=True, slots=True)
class Repeat:
    """A passage that occurs `count` times, and where it first does."""

    doc: int
    offset: int
    length: int
    count: int


@dataclass(frozen=True, slots=True)
class Duplicate:
    """A range of a document that repeats earlier text."""

    doc: int
    offset: int
    length: int


@dataclass(frozen=True, slots=True)
class Passage:
    """A range of a query that a source holds too. Only folding makes the two lengths differ."""

    offset: int
    length: int
    source_doc: int
    source_offset: int
    source_length: int


@dataclass(frozen=True, slots=True)
class Overlap:
    """How many of the `length` symbols of `doc` are `covered` by shared `passages`.

    `other` is the document that it is compared with, in a result of `Index.overlap_pairs`.
    """

    doc: int
    other: int | None
    length: int
    covered: int
    passages: list[Passage]


@dataclass(frozen=True, slots=True)
class DedupSummary:
    """Of `symbols` read, `removed` went in so many `ranges`, and `dropped` documents went whole."""

    symbols: int
    removed: int
    ranges: int
    dropped: int
