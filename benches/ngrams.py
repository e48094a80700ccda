"""Times the Python package beside tokengrams, infini-gram and pydivsufsort, on token ids.

    pip install ./crates/mccreight/python tokengrams infini-gram pydivsufsort "tokenizers<0.23"
    benches/corpora.sh
    python benches/ngrams.py corpora/english.u16 --tokenize corpora/english.txt

The ids are raw little-endian `u16`. `--tokenize` first makes them, with GPT-2's tokenizer. Each
engine runs in a process of its own, and all must give the same answers. This needs Linux.
"""

import argparse
import bisect
import contextlib
import multiprocessing
import os
import resource
import shutil
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module, metadata
from operator import ne
from pathlib import Path
from types import SimpleNamespace

import numpy as np

THREADS = 2
VOCABULARY = 50257
HELD_OUT = 1 << 15
# With a stride, a question can cost a scan of the text, so only this many of each kind are asked.
FEW = 40


class Engine:
    """`build` makes an index of the file, and binds the queries. The rest is not timed."""

    def __init__(self, package, **options):
        self.package, self.options = package, options

    def count_many(self, patterns):
        return [self.count(pattern) for pattern in patterns]

    def longest_suffix(self, context):
        lengths = range(1, len(context) + 1)
        return bisect.bisect(lengths, False, key=lambda n: not self.contains(context[-n:]))


class McCreight(Engine):
    def make(self, module, path):
        return module.Index(path, format="u16", threads=THREADS, **self.options)

    def build(self, module, path):
        self.index = index = self.make(module, path)
        self.count, self.count_many = index.count, index.count_many
        self.next_counts, self.longest_suffix = index.next_counts, index.longest_suffix

    def stored(self, path):
        self.index.save(path.with_name("index"))
        return path.with_name("index").stat().st_size

    def pairs(self, counts):
        return counts.items()


class Shards(McCreight):
    """A shard for each thread. Unlike the others, this build is also written to disk."""

    def make(self, module, path):
        folder, shard_len = path.with_name("shards"), path.stat().st_size // 2 // THREADS + 1024
        module.build(path, folder, "u16", shards=True, threads=THREADS, shard_len=shard_len)
        return module.open(folder)

    def stored(self, path):
        return sum(file.stat().st_size for file in path.with_name("shards").iterdir())


class Tokengrams(Engine):
    def build(self, module, path):
        self.index = index = module.InMemoryIndex.from_token_file(str(path), vocab=VOCABULARY)
        self.count, self.contains, self.next_counts = index.count, index.contains, index.count_next

    def stored(self, path):
        self.index.save_index(str(path.with_name("index")))
        return path.with_name("index").stat().st_size + path.stat().st_size

    def pairs(self, counts):
        return [(token, count) for token, count in enumerate(counts) if count]


class InfiniGram(Engine):
    """Its next counts are left out: exact ones start thousands of threads, and take too long."""

    def build(self, module, path):
        """Its indexer starts from text, so this writes what its tokenizing step would."""
        folder = path.parent
        with open(folder / "tokenized.0", "wb") as output, open(path, "rb") as ids:
            output.write(b"\xff\xff")
            shutil.copyfileobj(ids, output)
        (folder / "offset.0").write_bytes(bytes(8))
        places = {"save_dir": str(folder), "temp_dir": str(folder), "token_width": 2}
        shares = {"worker_id": 0, "workers": 1, "shards": 1, "cpus": THREADS, "mem": 8}
        module.build_sa(SimpleNamespace(**places, **shares))
        self.index = import_module("infini_gram.engine").InfiniGramEngine(
            str(folder), VOCABULARY - 1, VOCABULARY, load_to_ram=True,
            ds_prefetch_depth=0, sa_prefetch_depth=0, od_prefetch_depth=0,
        )  # fmt: skip

    def count(self, pattern):
        return self.index.count(pattern)["count"]

    def longest_suffix(self, context):
        return self.index.infgram_prob(context, 0)["suffix_len"]

    def stored(self, path):
        return sum(path.with_name(name).stat().st_size for name in ["tokenized.0", "table.0"])


class Divsufsort(Engine):
    def build(self, module, path):
        self.text, self.search = np.fromfile(path, "<u2"), module.sa_search
        self.suffixes = module.divsufsort(self.text)

    def count(self, pattern):
        return self.search(self.text, self.suffixes, pattern)[0]

    contains = count

    def next_counts(self, context):
        count, first = self.search(self.text, self.suffixes, context)
        ends = self.suffixes[first : first + count] + len(context)
        followers = self.text[ends[1:] if ends[0] == len(self.text) else ends]
        # They are in order, so equal ones stand together.
        starts = np.flatnonzero(np.r_[True, followers[1:] != followers[:-1]])
        return followers[starts], np.diff(starts, append=len(followers))

    def stored(self, path):
        return self.text.nbytes + self.suffixes.nbytes

    def pairs(self, counts):
        return zip(*(column.tolist() for column in counts), strict=True)


ENGINES = {
    "mccreight": McCreight("mccreight"),
    "2 shards": Shards("mccreight"),
    "stride 3": McCreight("mccreight", stride=3),
    "tokengrams": Tokengrams("tokengrams"),
    "infini-gram": InfiniGram("infini_gram.indexing"),
    "pydivsufsort": Divsufsort("pydivsufsort"),
}


def questions(text, unseen, seed):
    """For each row of the table, the method to call and its arguments."""
    rng = np.random.default_rng(seed)

    def windows(source, length, count):
        starts = rng.integers(0, len(source) - length - 1, count)
        return source[starts[:, None] + np.arange(length)]

    changed = windows(text, 64, 2000)
    changed[np.arange(len(changed)), rng.integers(0, 64, len(changed))] ^= 1
    rows = {
        "count a 5-gram": ("count", windows(text, 5, 10000)),
        "the same in a batch": ("count_many", windows(text, 5, 10000)),
        "next counts after 1 token": ("next_counts", windows(text, 1, 100)),
        "after 3": ("next_counts", windows(text, 3, 300)),
        "after 8": ("next_counts", windows(text, 8, 500)),
        "longest suffix of 64, one changed": ("longest_suffix", changed),
        "of 64 unseen": ("longest_suffix", windows(unseen, 64, 300)),
    }
    return {row: (method, arguments.tolist()) for row, (method, arguments) in rows.items()}


def memory(field):
    """The bytes of a field of this process's status."""
    return int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0]) << 10


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def ask(engine, method, arguments):
    """The time of each question, and its answer."""
    call, clock, times, answers = getattr(engine, method), time.perf_counter, [], []
    if method == "count_many":
        seconds, counts = timed(lambda: call(arguments))
        return [seconds / len(arguments)], list(counts)
    for argument in arguments:
        start = clock()
        answer = call(argument)
        times.append(clock() - start)
        # Next counts are too large to keep.
        is_large = method == "next_counts"
        answers.append(hash(frozenset(engine.pairs(answer))) if is_large else answer)
        del answer
    return times, answers


def measure(name, path, rows):
    """Runs in a new process. Returns the figures and the answers, by row."""
    engine, tokens, answers = ENGINES[name], path.stat().st_size // 2, {}
    module, before = import_module(engine.package), memory("VmRSS")
    with contextlib.redirect_stdout(None):
        seconds, _ = timed(lambda: engine.build(module, path))
    child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss << 10
    figures = {
        "build, s": seconds,
        "bytes per token at peak": max(memory("VmHWM") - before, child) / tokens,
        "bytes per token stored": engine.stored(path) / tokens,
    }
    for row, (method, arguments) in rows.items():
        if not hasattr(engine, method):
            continue
        is_slow = "stride" in engine.options
        times, answers[row] = ask(engine, method, arguments[: FEW if is_slow else None])
        figures[f"{row}, µs"] = 1e6 * statistics.mean(times)
        if method == "count":
            figures["the median of those, µs"] = 1e6 * statistics.median(times)
    return figures, answers


def tokenize(source, output):
    tokenizer = import_module("tokenizers").Tokenizer.from_pretrained("openai-community/gpt2")
    ids = tokenizer.encode(source.read_text("utf-8", "replace")).ids
    np.array(ids, "<u2").tofile(output)


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("ids", type=Path)
    parser.add_argument("--tokenize", type=Path, metavar="TEXT")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=list(ENGINES))
    arguments = parser.parse_args()
    if arguments.tokenize:
        tokenize(arguments.tokenize, arguments.ids)
    os.environ.update(
        RAYON_NUM_THREADS=str(THREADS), OMP_NUM_THREADS=str(THREADS), TQDM_DISABLE="1"
    )
    text, unseen = np.split(np.fromfile(arguments.ids, "<u2"), [-HELD_OUT])
    table = defaultdict(lambda: defaultdict(list))
    for run in range(arguments.runs):
        rows, expected = questions(text, unseen, run), None
        for name in arguments.engines:
            pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
            with tempfile.TemporaryDirectory() as folder, pool:
                text.tofile(path := Path(folder, "ids"))
                figures, answers = pool.submit(measure, name, path, rows).result()
            print(f"run {run}, {name}:", *(f"{it:.3g}" for it in figures.values()), file=sys.stderr)
            expected = expected or answers
            if wrong := [row for row in answers if any(map(ne, answers[row], expected[row]))]:
                raise SystemExit(f"{name} and {arguments.engines[0]} disagree: {wrong}")
            for row, figure in figures.items():
                table[row][name].append(figure)

    packages = dict.fromkeys(ENGINES[name].package.split(".")[0] for name in arguments.engines)
    print(f"{len(text):,} tokens;", ", ".join(f"{it} {metadata.version(it)}" for it in packages))
    print("| |", " | ".join(arguments.engines), "|")
    print("|---|" + "--:|" * len(arguments.engines))
    for row, runs in table.items():
        medians = {name: float(f"{statistics.median(it):.3g}") for name, it in runs.items()}
        cells = (f"{medians[name]:,g}" if name in medians else "" for name in arguments.engines)
        print(f"| {row} |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
