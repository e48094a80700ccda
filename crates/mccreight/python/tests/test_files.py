"""Indexes on disk, between Python and the command, and in pickles."""

import copy
import gzip
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import mccreight
from mccreight import DedupSummary, Index


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("mmap", [None, False, True])
@pytest.mark.parametrize("options", [{}, {"stride": 4}, {"shards": True, "shard_len": 500}])
def test_an_index_of_files_answers_as_one_in_memory(options, mmap, dna):
    records = {"one": dna(2000), "two": dna(900, 1)}
    text = "".join(f">{name} about\n{bases.lower()}\n" for name, bases in records.items())
    Path("a.fa.gz").write_bytes(gzip.compress(text.encode()))
    mccreight.build("a.fa.gz", "index", **options)
    index, patterns = mccreight.open("index", mmap=mmap), ["GATT", records["one"][300:1500]]
    assert index.find_many(patterns) == Index(records).find_many(patterns)
    assert (index.name(1), index.text(1)) == ("two", records["two"])
    stats = index.stats()
    assert (stats["stride"], stats["shards"] > 1) == (options.get("stride", 1), "shards" in options)
    index.verify()


def test_leaf_counts_are_there_unless_refused():
    def size(**options):
        return Index("mississippi" * 99, **options).stats()["index_bytes"]

    assert size() == size(leaf_counts=True) > size(leaf_counts=False)


def test_an_opened_index_counts_bytes_unless_told():
    Index(["déjà vu"]).save(Path("index"))
    assert mccreight.open("index").find("vu") == [(0, 7)]
    assert mccreight.open("index", characters=True).find("vu") == [(0, 5)]
    assert mccreight.open("index").next_counts("d") == {"é": 1}
    assert mccreight.open("index").text(0, 0, 2).encode(errors="surrogateescape") == b"d\xc3"


def test_files_pass_to_the_command_and_back(command):
    Index({"é": "déjà vu"}).save("text.mcc")
    [hit] = command("find", "text.mcc", "-e", "vu", "--json")
    assert (hit["name"], hit["offset"]) == ("é", 7)
    Index([[5, 70000, 5]]).save("ids.mcc")
    assert command("count", "ids.mcc", "-e", "70000 5", "--json")[0]["count"] == 1

    np.array([1, 2, 0, 1, 2, 3], "<u2").tofile("ids.u16")
    command("build", "ids.u16", "--format=u16", "--separator=0", "--shards", "-o", "folder")
    assert mccreight.open("folder").find([1, 2]) == [(0, 0), (1, 0)]


@pytest.mark.parametrize("shards", [False, True])
def test_a_saved_index_is_changed(shards):
    Path("a").write_text("one\ntwo\n")
    Path("-").write_text("twenty\n")
    mccreight.build(["a"], "index", format="lines", shards=shards)
    before = mccreight.open("index")
    mccreight.add("index", "-")
    mccreight.remove("index", "a:1")
    assert (before.find("tw"), mccreight.open("index").find("tw")) == ([(1, 0)], [(0, 0), (1, 0)])


def test_dedup_writes_the_corpus_back():
    texts = ["to be or not to be", "né or not to be né", "to be or not"]
    lines = [json.dumps({"id": at, "body": text}) + "\n" for at, text in enumerate(texts)]
    Path("in.jsonl").write_text("".join(lines))
    summary = mccreight.dedup("in.jsonl", "out", 10, format="jsonl", field="body", drop_empty=True)
    assert summary == DedupSummary(symbols=50, removed=25, ranges=2, dropped=1)
    kept = [json.loads(line) for line in Path("out").read_text().splitlines()]
    assert kept == [{"id": 0, "body": texts[0]}, {"id": 1, "body": "né né"}]
    with pytest.raises(ValueError, match=r"in\.jsonl"):
        mccreight.dedup("in.jsonl", "in.jsonl", 10)


@pytest.mark.parametrize("document", ["né né", b"\xff \xff", [9, 8, 9]])
def test_an_index_in_memory_pickles_whole(document):
    index = Index({"name": document}, stride=2)
    for twin in [pickle.loads(pickle.dumps(index)), copy.deepcopy(index)]:
        assert (twin.name(0), twin.text(0), twin.stats()["stride"]) == ("name", document, 2)
        assert twin.find(document[:1]) == index.find(document[:1])


def test_an_opened_index_pickles_as_its_path_until_it_is_changed(monkeypatch, dna):
    Index(dna(9000)).save("index")
    index = mccreight.open("index")
    monkeypatch.chdir("/")
    assert len(pickle.dumps(index)) < 500
    assert pickle.loads(pickle.dumps(index)).find("GATTA") == index.find("GATTA")
    index.add("more")
    assert pickle.loads(pickle.dumps(index)).find("more") == [(1, 0)]
