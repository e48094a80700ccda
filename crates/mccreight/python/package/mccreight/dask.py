"""Builds and searches a folder of shards on Dask workers that share a file system.

This needs the extra `dask`. Without a `client`, each function starts a cluster of processes on this
machine that listens on loopback only, so a script must call it under `if __name__ == "__main__":`.
"""

import os
import warnings
import weakref
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, Self, Unpack, cast

try:
    import distributed
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("mccreight.dask needs the extra: mccreight[dask]") from error

from . import _index, _native, _tasks
from ._spread import Spread
from ._types import Format, Options, Path, Paths, absolute, listed

__all__ = ["Index", "build", "open"]

# A shard of fewer symbols is built too soon to be worth what it adds to every query.
_LEAST_SHARD_LEN = 1 << 22


def build(
    paths: Paths,
    output: Path,
    format: Format = "auto",
    stride: int = 1,
    *,
    client: distributed.Client | None = None,
    max_memory: int | str | None = None,
    retries: int = 1,
    progress: bool = False,
    **options: Unpack[Options],
) -> None:
    """As `mccreight.build` with `shards=True`, on the workers. No text passes through the client.

    Until the last step the folder holds its old index. A build that failed can be started again,
    and keeps the shards that it had finished.

    Args:
        paths: Files and directories. They are read side by side, and each by one worker.
        output: The folder.
        format: As for `mccreight.build`.
        stride: As for `mccreight.build`.
        client: That of the cluster.
        max_memory: What the build may take on each worker, besides what Python and Dask hold. By
            default, half of the least memory limit of a worker.
        retries: How often Dask runs a task again that raised an exception.
        progress: Show Dask's progress bar for the shards.
        **options: See `mccreight.Options`.
    """
    given: dict[str, Any] = {"leaf_counts": True, **options}
    given.update(format=format, stride=stride, max_memory=max_memory)
    _native.Builder(**given)  # Refuses a bad option before a cluster is started.
    with ExitStack() as stack:
        client = client or _start_cluster(stack)
        workers = list(_workers(client).values())
        slots = [worker["nthreads"] for worker in workers]
        limits = [worker["memory_limit"] for worker in workers if worker["memory_limit"]]
        if max_memory is None and limits:
            given["max_memory"] = min(limits) // 2
        # A document is named by its path, so that stays as it was given wherever it can.
        is_here = set(client.run(os.getcwd).values()) == {os.getcwd()}
        files = [os.fspath(path) if is_here else absolute(path) for path in listed(paths)]
        job = _tasks.Build(absolute(output), given)
        each: dict[str, Any] = {"pure": False, "retries": retries}

        groups, symbols, notices = client.submit(job.list, files, sum(slots), **each).result()
        _warn(notices)
        # The shards that a worker builds at once share its budget, and each slot gets some.
        planning = {"threads": max(slots), "shard_len": options.get("shard_len")}
        planning["shard_len"] = planning["shard_len"] or _shard_len(symbols, sum(slots))
        reads = client.map(_tasks.Build(job.folder, given | planning).plan, groups, **each)
        stack.callback(client.cancel, reads)
        shards = {}
        for read, (plans, notices) in distributed.as_completed(
            reads, client.loop, with_results=True
        ):
            _warn(notices)
            shards[read] = client.map(job.build_shard, plans, **each)
            stack.callback(client.cancel, shards[read])
        in_order = [shard for read in reads for shard in shards[read]]
        if progress:
            distributed.progress(in_order, scheduler=client.scheduler_info()["address"])
        client.submit(job.commit, client.gather(in_order), **each).result()


class Index(_index.Index):
    """An index whose queries run on the workers; `open` makes one. It cannot be changed.

    Counting, finding and the questions of n-gram models run on all workers, each on its own shards.
    Any other query runs on one. Every call costs some milliseconds, so ask in batches.
    """

    def __init__(self, tree: Spread, resources: ExitStack) -> None:
        self._hold(cast(_native.Index, tree))
        self._close = weakref.finalize(self, resources.close)

    def close(self) -> None:
        """Has the workers let go of their shards, and stops the cluster if `open` started it."""
        self._close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles as the path: whoever loads it opens the index without Dask."""
        return _index._open, cast(Spread, self._tree).opened_with

    def add(self, *arguments: object, **options: object) -> None:
        """Raises `TypeError`: use `mccreight.add`, and open the index again."""
        raise TypeError("change the folder with mccreight.add, and open it again")

    def remove(self, names: Paths) -> None:
        """Raises `TypeError`: use `mccreight.remove`, and open the index again."""
        raise TypeError("change the folder with mccreight.remove, and open it again")


def open(
    path: Path,
    *,
    client: distributed.Client | None = None,
    characters: bool = False,
    max_memory: int | str | None = None,
) -> Index:
    """As `mccreight.open`, on the workers, which map the shards. A cluster may lose any of them.

    Args:
        path: The folder of shards, or an index file.
        client: That of the cluster. Without one, a local cluster runs until `Index.close`.
        characters: As for `mccreight.open`.
        max_memory: What each worker may keep mapped; by default the folder's own budget.
    """
    with ExitStack() as stack:
        client = client or _start_cluster(stack)
        tree = Spread(
            client, list(_workers(client)), (absolute(path), True, characters, max_memory)
        )
        stack.callback(tree.close)
        return Index(tree, stack.pop_all())


def _start_cluster(stack: ExitStack) -> distributed.Client:
    cluster = distributed.LocalCluster(
        host="127.0.0.1",
        # The scheduler serves HTTP even without a dashboard, and by default on every interface.
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        threads_per_worker=1,
    )
    stack.enter_context(cluster)
    client = distributed.Client(cluster, set_as_default=False)
    stack.callback(client.close)
    return client


def _workers(client: distributed.Client) -> dict[str, dict[str, Any]]:
    client.wait_for_workers(1)
    return dict(sorted(client.scheduler_info(n_workers=-1)["workers"].items()))


def _shard_len(symbols: int, slots: int) -> int:
    # With a little to spare, cuts between documents leave no small shard over.
    return max(_LEAST_SHARD_LEN, symbols // slots * 33 // 32)


def _warn(notices: Sequence[str]) -> None:
    for notice in notices:
        warnings.warn(notice, stacklevel=3)
