"""A small, fast suffix tree for text, tokens and genomes.

`Index` holds documents and answers questions about them. `build` writes the index of files, `open`
reads it, and `mccreight.dask` does both on a cluster.

What the system refuses raises `OSError`, a lack of memory `MemoryError`, and bad input or a damaged
index `ValueError`. Long work releases the GIL, and Ctrl-C stops it.
"""

from ._files import add, build, dedup, remove
from ._index import Index, open
from ._native import VERSION
from ._types import DedupSummary, Duplicate, Hit, Match, Options, Overlap, Passage, Reading, Repeat

__version__ = VERSION
__all__ = [
    "DedupSummary",
    "Duplicate",
    "Hit",
    "Index",
    "Match",
    "Options",
    "Overlap",
    "Passage",
    "Reading",
    "Repeat",
    "add",
    "build",
    "dedup",
    "open",
    "remove",
]
