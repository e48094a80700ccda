"""Bad input, warnings, threads and Ctrl-C."""

import itertools
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import mccreight
from mccreight import Index

TEXT, IDS = Index("mississippi"), Index([1, 2, 3])
BAD_CALLS = [
    (TypeError, "not iterable", lambda: Index(None)),
    (TypeError, "all str, all bytes or all ids", lambda: Index(["a", b"b"])),
    (TypeError, "not float", lambda: Index(["a", float("nan")])),
    (TypeError, "strde: there is no such option", lambda: Index("a", strde=2)),
    (TypeError, "several patterns", lambda: TEXT.count_many("iss")),
    (TypeError, "not int", lambda: IDS.count(1)),
    (TypeError, "integer", lambda: IDS.count(np.array([1.0]))),
    (TypeError, "integer", lambda: IDS.count(np.ones((2, 2), int))),
    (ValueError, "not -1", lambda: IDS.count([-1])),
    (ValueError, "not -1", lambda: Index(np.array([1, -1]))),
    (ValueError, "not 4294967296", lambda: Index([[2**32]])),
    (ValueError, "empty", lambda: TEXT.count("")),
    (ValueError, "holds text", lambda: TEXT.count([1])),
    (ValueError, "holds tokens", lambda: IDS.count("iss")),
    (ValueError, "surrogates", lambda: Index("\ud800")),
    (ValueError, "from 1 to 64", lambda: Index("a", stride=0)),
    (ValueError, "stride: expected 0 or more", lambda: Index("a", stride=-1)),
    (ValueError, "no format is called", lambda: Index("a", format="csv")),
    (ValueError, "max_memory: expected a size", lambda: Index("a", max_memory="lots")),
    (ValueError, "needs every suffix", lambda: Index("abab", stride=2).repeats()),
    (ValueError, "unique is", lambda: TEXT.matches("iss", 2, unique="yes")),
    (IndexError, "no document 1", lambda: TEXT.text(1)),
    (MemoryError, "budget is 1.0 MiB", lambda: Index("ab" * 10**5, max_memory="1M")),
    (MemoryError, "alloc", lambda: Index(np.broadcast_to(np.int64(1), 2**58))),
]


@pytest.mark.parametrize(("exception", "message", "call"), BAD_CALLS)
def test_a_bad_call_says_why(exception, message, call):
    with pytest.raises(exception, match=message):
        call()


def test_vast_numbers_mean_no_limit():
    vast = 2**70
    assert TEXT.find("ss", limit=vast) == [(0, 2), (0, 5)]
    assert (TEXT.text(0, vast), TEXT.text(0, 8, vast)) == ("", "ppi")
    assert TEXT.count("ab", mismatches=vast) == 10
    assert TEXT.repeats(vast) == TEXT.duplicates(vast) == TEXT.matches("iss", vast) == []
    assert TEXT.overlap("iss", vast)[0].covered == 3
    assert Index("abab", max_memory=vast).count("ab") == 2


def test_faults_of_files(tmp_path):
    path = tmp_path / "file"
    for call in [lambda: mccreight.open(path), lambda: mccreight.build(path, tmp_path / "out")]:
        with pytest.raises(FileNotFoundError) as caught:
            call()
        assert caught.value.filename == str(path)
    path.write_text('{"text": "a"}\n{"text": 1}\n')
    with pytest.raises(ValueError, match="not a mccreight index"):
        mccreight.open(path)
    with pytest.raises(ValueError, match="line 2"):
        Index(path, format="jsonl")
    with pytest.warns(UserWarning, match="is kept as") as warnings:
        TEXT.save(path)
    assert warnings[0].filename == __file__


def test_damage_anywhere_in_a_file_is_found(tmp_path):
    path = tmp_path / "index"
    TEXT.save(path)
    whole = path.read_bytes()
    for at in range(0, len(whole), 37):
        for damaged in [whole[:at], whole[:at] + bytes([whole[at] ^ 16]) + whole[at + 1 :]]:
            path.write_bytes(damaged)
            with pytest.raises(ValueError, match="index"):
                mccreight.open(path)


def test_threads_share_an_index_that_changes():
    index = Index("ab")

    def add_and_count(_):
        index.add("ab")
        return index.count("ab")

    with ThreadPoolExecutor(4) as pool:
        assert max(pool.map(add_and_count, range(40))) == index.count("ab") == 41


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_ctrl_c_stops_a_build_that_holds_no_gil(tmp_path):
    """The input is endless, and a Python thread writes it: only with the GIL can it go on."""
    source, output = tmp_path / "pipe", tmp_path / "index"
    os.mkfifo(source)
    TEXT.save(output)

    def feed():
        with open(source, "wb", buffering=0) as pipe, pytest.raises(BrokenPipeError):  # noqa: PT012
            for turn in itertools.count():
                pipe.write(b"endless " * 8192)
                if turn == 8:
                    signal.raise_signal(signal.SIGINT)

    with ThreadPoolExecutor(1) as pool:
        feeding = pool.submit(feed)
        with pytest.raises(KeyboardInterrupt):
            mccreight.build(source, output, max_memory="2G")
        feeding.result()
    assert mccreight.open(output).text(0) == "mississippi"
    assert sorted(tmp_path.iterdir()) == [output, source]


def test_ctrl_c_stops_a_query(dna):
    index, pattern = Index(dna(200_000)), dna(60, 1)
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        # Hours of work, were it not stopped.
        index.count_many([pattern] * 300_000, mismatches=30)
    assert index.count(pattern) == 0
