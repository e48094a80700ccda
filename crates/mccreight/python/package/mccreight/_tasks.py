"""What runs on Dask's workers. Each task may run twice, or twice at once."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _index, _native

_MANIFEST = "manifest.mccreight"


@dataclass(frozen=True)
class Build:
    """The steps of a build. Those that have notices return them, for the client to show."""

    folder: str
    options: Mapping[str, Any]

    def list(
        self, paths: Sequence[str], slots: int
    ) -> tuple[Sequence[Sequence[str]], int, Sequence[str]]:
        """The files in up to `slots` runs of about one size, and a guess at their symbols."""
        files, notices = _native.Builder(**self.options).list(paths)
        sizes = [os.path.getsize(file) for file in files]
        total, before, groups = sum(sizes), 0, dict[int, list[str]]()
        for file, size in zip(files, sizes, strict=True):
            groups.setdefault((before + size // 2) * slots // (total + 1), []).append(file)
            before += size
        width = {"u16": 2, "u32": 4}.get(self.options["format"], 1)
        return [*groups.values()] or [[]], total // width, notices

    def plan(self, files: Sequence[str]) -> tuple[Sequence[str], Sequence[str]]:
        notices: list[str] = []
        return _native.Builder(notices.append, **self.options).plan(files, self.folder), notices

    def build_shard(self, plan: str) -> str:
        return _native.Builder(**self.options).build_shard(self.folder, plan)

    def commit(self, shards: Sequence[str]) -> None:
        _native.Builder().commit(self.folder, shards)


def edition(path: str) -> object:
    """Something that changes whenever the index at `path` does."""
    if os.path.isdir(path):
        return Path(path, _MANIFEST).read_bytes()
    status = os.stat(path)
    return status.st_size, status.st_mtime_ns


@dataclass(frozen=True)
class Share:
    """One worker's run of the shards. It opens them wherever Dask puts it."""

    opened_with: tuple[Any, ...]
    edition: object
    worker: int
    workers: int

    def __reduce__(self) -> tuple[Any, ...]:
        return Share, (self.opened_with, self.edition, self.worker, self.workers)

    @cached_property
    def _whole(self) -> _native.Index:
        tree = _index._open(*self.opened_with)._tree
        # Shares of different editions would not add up to either.
        if edition(self.opened_with[0]) != self.edition:
            raise RuntimeError(f"{self.opened_with[0]}: the index has changed; open it again")
        return tree

    def ask_own(self, method: str, arguments: Sequence[object]) -> Any:
        return getattr(self._whole.share(self.worker, self.workers), method)(*arguments)

    def ask_whole(self, method: str, arguments: Sequence[object]) -> Any:
        return getattr(self._whole, method)(*arguments)
