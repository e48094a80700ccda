"""Times a Dask build on two local workers beside the command's on two threads, and a batch.

    python benches/cluster.py target/release/mccreight corpora/english.u16

Both cut the ids into the same shards, and both folders must give the same counts.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict

import distributed
import numpy as np

import mccreight
import mccreight.dask

RUNS = 3
PATTERNS = 100_000
# The command's two threads share its budget, and each worker has its own.
BUDGET_MIB = 64


def main(command, ids):
    text, times = np.fromfile(ids, "<u2"), defaultdict(list)
    starts = np.random.default_rng(0).integers(0, len(text) - 5, PATTERNS)
    patterns = text[starts[:, None] + np.arange(5)]

    def timed(name, work, *arguments, **options):
        start = time.perf_counter()
        result = work(*arguments, **options)
        times[name].append(time.perf_counter() - start)
        return result

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with timed("start the cluster", distributed.Client, n_workers=2, **local) as client:
        for _ in range(RUNS):
            with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
                line = [command, "build", ids, "--format=u16", "--shards", "--leaf-counts"]
                line += ["--threads=2", f"--max-memory={2 * BUDGET_MIB}M", "-o", theirs]
                timed("build, the command", subprocess.run, line, check=True)
                options = {"client": client, "max_memory": f"{BUDGET_MIB}M"}
                timed("build, Dask", mccreight.dask.build, ids, ours, "u16", **options)
                expected = timed("count, one process", mccreight.open(theirs).count_many, patterns)
                with mccreight.dask.open(ours, client=client) as index:
                    if (timed("count, Dask", index.count_many, patterns) != expected).any():
                        raise SystemExit("the counts differ")
                    timed("count one, Dask", index.count, patterns[0])
                    shards = [it.stats()["shards"] for it in (mccreight.open(theirs), index)]
    print(f"{len(text):,} tokens in {shards[0]} and {shards[1]} shards; {PATTERNS:,} patterns")
    for name, seconds in times.items():
        print(f"{name}: {statistics.median(seconds):.3g} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
