"""On real clusters of processes on loopback."""

import ipaddress
import os
import pickle
import shutil
import signal
from pathlib import Path

import distributed
import psutil
import pytest

import mccreight
import mccreight.dask
from mccreight import _tasks

SHARD_LEN = 6000


@pytest.fixture(scope="module")
def client():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def corpus(tmp_path_factory, dna):
    """A large file and two small ones, which share a passage with it."""
    folder, large = tmp_path_factory.mktemp("corpus"), dna(40_000)
    (folder / "a.fa").write_text(f">large\n{large}\n")
    (folder / "b.fa").write_text(f">b1\n{dna(9000, 1)}\n>b2\n{large[5000:14000]}\n")
    (folder / "c.fa").write_text(f">c\n{dna(5000, 2)}\n")
    return folder


@pytest.fixture(scope="module")
def expected(corpus):
    return answers(mccreight.Index(corpus))


@pytest.fixture(scope="module")
def folder(client, corpus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("index")
    mccreight.dask.build(corpus, folder, client=client, shard_len=SHARD_LEN)
    return folder


def answers(index):
    across_cuts = index.text(0, 4000, 20_000)
    patterns = ["GATTA", "N", across_cuts, across_cuts[2000:2030]]
    return [
        (len(index), index.document_count, index.name(3), index.count("GATTA")),
        index.count_many(iter(patterns), both_strands=True).tolist(),
        index.find_many(patterns),
        index.find("GATTA", limit=40),
        index.search(["GATTACAGA"], mismatches=1, both_strands=True),
        [list(index.next_counts(context).items()) for context in ["", "GATT", across_cuts]],
        index.longest_suffix("N" + across_cuts),
        index.longest_suffixes("GATTACA" * 3).tolist(),
        index.duplicates(50),
        index.overlap({"query": across_cuts}, 50),
        index.matches([across_cuts], 50),
    ]


def kill_a_worker_in(client, method, mark):
    """The first worker to finish this method of a task dies before it can report."""

    def install():
        owner, name = method.split(".")
        original = getattr(getattr(_tasks, owner), name)

        def deadly(*arguments):
            result = original(*arguments)
            try:
                mark.touch(exist_ok=False)
            except FileExistsError:
                return result
            os.kill(os.getpid(), signal.SIGKILL)

        deadly.__name__ = name
        setattr(getattr(_tasks, owner), name, deadly)

    client.wait_for_workers(2)
    client.run(install)


def test_without_a_client_a_cluster_listens_on_loopback(tmp_path, monkeypatch, capsys):
    def listening():
        family = [psutil.Process(), *psutil.Process().children(recursive=True)]
        sockets = [it for process in family for it in process.net_connections()]
        return {it.laddr for it in sockets if it.status == psutil.CONN_LISTEN}

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("distributed.deploy.local.CPU_COUNT", 2)
    Path("river").write_text("mississippi")
    before = listening()
    mccreight.dask.build("river", "index", progress=True)
    assert "100% Completed" in capsys.readouterr().out
    with mccreight.dask.open("index") as index:
        assert (index.count("ss"), index.name(0)) == (2, "river")
        opened = listening() - before
    assert {ipaddress.ip_address(it.ip).is_loopback for it in opened} == {True}
    assert not opened & listening()


def test_the_answers_are_those_of_one_tree(client, folder, expected):
    assert mccreight.open(folder).stats()["shards"] > 10
    assert answers(mccreight.open(folder)) == expected
    with mccreight.dask.open(folder, client=client) as index:
        assert answers(index) == expected
        assert pickle.loads(pickle.dumps(index)).count("GATTA") == expected[0][3]
        with pytest.raises(ValueError, match="empty"):
            index.count("")
        with pytest.raises(TypeError, match=r"mccreight\.add"):
            index.add("ACGT")
    with pytest.raises(ValueError, match="closed"):
        index.count("A")


def test_the_command_reads_the_folder(command, folder, expected):
    assert command("count", folder, "-e", "GATTA", "--json")[0]["count"] == expected[0][3]


def test_each_worker_maps_shards_of_its_own(client, folder, tmp_path):
    def mapped():
        return {it.path for it in psutil.Process().memory_maps() if it.path.startswith(copy)}

    copy = str(shutil.copytree(folder, tmp_path / "copy"))
    with mccreight.dask.open(copy, client=client) as index:
        # An error that is kept keeps its tasks, so to Dask all that follow are one long series.
        with pytest.raises(ValueError, match="empty") as _kept:
            index.count("")
        for _ in range(20):
            index.count("A")
        first, second = client.run(mapped).values()
    assert min(len(first), len(second)) > 4
    assert not first & second


@pytest.mark.parametrize("step", ["plan", "build_shard", "commit"])
def test_a_worker_is_killed_in_a_build(step, client, corpus, expected, tmp_path):
    kill_a_worker_in(client, f"Build.{step}", tmp_path / "killed")
    mccreight.dask.build(corpus, tmp_path / "index", client=client, shard_len=SHARD_LEN)
    assert (tmp_path / "killed").exists()
    assert answers(mccreight.open(tmp_path / "index")) == expected


def test_a_worker_is_killed_in_a_query(client, folder, expected, tmp_path):
    client.wait_for_workers(2)
    with mccreight.dask.open(folder, client=client) as index:
        kill_a_worker_in(client, "Share.ask_own", tmp_path / "killed")
        assert answers(index) == expected
    assert (tmp_path / "killed").exists()


def test_every_task_runs_twice(corpus, expected, tmp_path):
    job = _tasks.Build(str(tmp_path), {"shard_len": SHARD_LEN})
    plans, again = (job.plan([corpus])[0] for _ in range(2))
    shards, twins = ([job.build_shard(plan) for plan in it] for it in (plans, again))
    job.commit(shards)
    job.commit(twins)
    assert [job.build_shard(plan) for plan in plans] == shards
    assert answers(mccreight.open(tmp_path)) == expected


def test_a_failed_build_leaves_the_old_index(client, tmp_path):
    good, bad, folder = tmp_path / "good", tmp_path / "bad", tmp_path / "index"
    good.write_text('{"text": "new"}\n' * 99)
    bad.write_text('{"text": "new"}\n' * 99 + "{\n")
    (tmp_path / "old").write_bytes(b"old \xe9")
    with pytest.warns(UserWarning, match="UTF-8"):
        mccreight.dask.build(tmp_path / "old", folder, "text", client=client)
    with pytest.raises(ValueError, match="line 100"):
        mccreight.dask.build([good, bad], folder, "jsonl", client=client, shard_len=99)
    with pytest.raises(FileNotFoundError):
        mccreight.dask.build(tmp_path / "missing", folder, client=client)
    assert mccreight.open(folder).count_many(["old", "new"]).tolist() == [1, 0]


def test_a_share_refuses_an_index_that_has_changed(corpus, tmp_path):
    mccreight.build(corpus / "b.fa", tmp_path, shards=True)
    share = _tasks.Share((str(tmp_path), True, False, None), _tasks.edition(tmp_path), 0, 1)
    before = share.ask_own("count", ["A"])
    mccreight.add(tmp_path, corpus / "c.fa")
    assert share.ask_own("count", ["A"]) == before
    with pytest.raises(RuntimeError, match="has changed"):
        pickle.loads(pickle.dumps(share)).ask_own("count", ["A"])
