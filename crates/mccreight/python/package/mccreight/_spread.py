"""A stand-in for the native index that asks Dask's workers, and joins their answers."""

import pathlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, MappingView, Sequence
from functools import partial, reduce
from itertools import chain
from operator import methodcaller
from typing import Any, cast

import distributed
import numpy as np

from . import _tasks
from ._types import Counts, Symbols, absolute


class Spread:
    def __init__(
        self, client: distributed.Client, workers: Sequence[str], opened_with: tuple[Any, ...]
    ) -> None:
        self.opened_with, self._client = opened_with, client
        edition = client.submit(_tasks.edition, opened_with[0], pure=False).result()
        share = partial(_tasks.Share, opened_with, edition, workers=len(workers))
        self._shares = [
            (worker, self._submit(worker, partial(share, number)))
            for number, worker in enumerate(workers)
        ]
        self._size: tuple[int, int, int] = self._ask_all("size")[0]

    def close(self) -> None:
        self._shares = []

    def _submit(self, worker: str, task: Callable[..., Any], *inputs: object) -> Any:
        # Left alone, Dask deals out a long series of like tasks with no regard for their inputs.
        # If the worker dies, it makes the share again on another and runs the tasks there.
        return self._client.submit(
            task, *inputs, workers=[worker], allow_other_workers=True, pure=False
        )

    def _ask(self, shares: slice, scope: str, method: str, *arguments: object) -> list[Any]:
        if not self._shares:
            raise ValueError("the index is closed")
        # Within a callable, Dask takes no pattern for the name of a task.
        task = methodcaller(scope, method, [_portable(argument) for argument in arguments])
        answers = [self._submit(worker, task, share) for worker, share in self._shares[shares]]
        return list(self._client.gather(answers))

    def _ask_all(self, method: str, *arguments: object) -> list[Any]:
        return self._ask(slice(None), "ask_own", method, *arguments)

    def _ask_one(self, method: str, *arguments: object) -> Any:
        return self._ask(slice(1), "ask_whole", method, *arguments)[0]

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return partial(self._ask_one, method)

    def size(self) -> tuple[int, int, int]:
        return self._size

    def count(self, pattern: Symbols) -> int:
        return sum(self._ask_all("count", pattern))

    def count_many(self, *arguments: object) -> Counts:
        counts: Counts = reduce(np.add, self._ask_all("count_many", *arguments))
        return counts

    def find_many(
        self, patterns: object, how: object, limit: int | None, in_full: bool
    ) -> list[list[Any]]:
        found = self._ask_all("find_many", patterns, how, limit, in_full)
        return [list(chain(*hits))[:limit] for hits in zip(*found, strict=True)]

    def next_counts(self, context: Symbols) -> dict[Any, int]:
        counts: Counter[Any] = Counter()
        for own in self._ask_all("next_counts", context):
            counts.update(own)
        return dict(sorted(counts.items()))

    def longest_suffix(self, context: Symbols) -> int:
        return int(max(self._ask_all("longest_suffix", context)))

    def longest_suffixes(self, text: Symbols) -> Counts:
        lengths: Counts = reduce(np.maximum, self._ask_all("longest_suffixes", text))
        return lengths


def _portable(argument: object) -> object:
    """What can be pickled, and means the same on a worker."""
    if isinstance(argument, pathlib.PurePath):
        return pathlib.Path(absolute(argument))
    if isinstance(argument, Iterator | MappingView | list):
        items = list(cast(Iterable[object], argument))
        return (
            [*map(_portable, items)] if items and isinstance(items[0], pathlib.PurePath) else items
        )
    return argument
