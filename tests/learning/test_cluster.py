"""A real scheduler and two worker processes, all on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import gramlog
from gramlog.solvers.parallel.workers import spread

distributed = pytest.importorskip("distributed")

GRAMMAR = "S -> S S [0.3] | A B [0.3] | 'a' [0.4]\nA -> 'a' [0.5] | S [0.5]\nB -> 'b' [1]"
SENTENCES = [" ".join("a" + f"{n:b}".replace("0", "a").replace("1", "b")) for n in range(70)]
CORPUS = "\n".join([*SENTENCES[:20], "b", "", "a " * 90, "a c", *SENTENCES[20:]]) + "\n"
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOCAL]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        self.processes.append(subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL))

    def launch(self):
        file = self.folder / "scheduler.json"
        self.start("scheduler", "--port", "0", "--scheduler-file", file)
        for _ in range(2):
            self.start("worker", "--scheduler-file", file, "--no-nanny", "--nthreads", "1")
        deadline = time.monotonic() + 90
        while not (file.exists() and file.read_text().rstrip().endswith("}")):
            assert time.monotonic() < deadline, "the scheduler did not start"
            time.sleep(0.05)
        self.address = json.loads(file.read_text())["address"]
        with self.client() as client:
            client.wait_for_workers(2, timeout=90)

    def client(self):
        return distributed.Client(self.address, set_as_default=False)

    def plugins(self):
        with self.client() as client:
            return client.run_on_scheduler(lambda dask_scheduler: [*dask_scheduler.worker_plugins])


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("dask"))
    try:
        cluster.launch()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


def test_an_unreachable_scheduler_is_a_clear_error(cli, monkeypatch):
    monkeypatch.setattr("gramlog.solvers.parallel.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for address in f"127.0.0.1:{deaf.getsockname()[1]}", "nonsense://":
            done = cli("parse", "english", "--scheduler", address, stdin="the dog barks\n")
            assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
            assert f"cannot reach a Dask scheduler at {address}" in done.err


def test_a_cluster_does_all_that_one_thread_does_and_outlives_a_worker(cluster, cli, monkeypatch):
    """It is one test because its last parts take the cluster down."""
    commands_agree(cluster, cli)
    work_is_sent_once(cluster)
    leftovers_are_swept(cluster)
    a_killed_worker_changes_nothing(cluster)
    a_silent_scheduler_is_given_up(cluster, monkeypatch)
    monkeypatch.setattr("gramlog.solvers.parallel.cluster.IDLE_SECONDS", 0.2)
    cluster.processes[2].kill()
    with pytest.raises(gramlog.GramlogError, match="no workers"):
        list(spread(len, SENTENCES, 1, cluster.address))

    def sentences():
        yield from SENTENCES[:20]
        cluster.processes[0].kill()
        yield from SENTENCES

    with pytest.raises(gramlog.GramlogError, match="connection is lost"):
        list(spread(len, sentences(), 1, cluster.address))


def commands_agree(cluster, cli):
    Path("g.pcfg").write_text(GRAMMAR)
    for command in (
        ["parse"],
        ["parse", "--decode", "max-brackets", "--json"],
        ["score"],
        ["train", "--rounds", "2", "--seed", "1"],
    ):
        arguments = command[0], "g.pcfg", *command[1:], "--max-facts", 2000
        alone = cli(*arguments, stdin=CORPUS)
        assert (alone.status, "--max-facts" in alone.err) == (3, True)
        assert cli(*arguments, "--jobs", 3, stdin=CORPUS) == alone
        assert cli(*arguments, "--scheduler", cluster.address, stdin=CORPUS) == alone
    for model in "brill", "hmm":
        cli("induce", "-", "--model", model, "-o", "tagger", stdin="a/X b/Y\nb/X a/X")
        alone = cli("tag", "tagger", "--posteriors", stdin="a b\nc")
        assert alone.out.startswith("a/X b/")
        assert alone == cli(
            "tag", "tagger", "--posteriors", "--scheduler", cluster.address, stdin="a b\nc"
        )
    grammar = gramlog.loads(GRAMMAR)
    trees = list(gramlog.parse_corpus(grammar, SENTENCES, scheduler=cluster.address))
    assert trees == list(gramlog.parse_corpus(grammar, SENTENCES))


def work_is_sent_once(cluster):
    class Copy:
        def __reduce__(self):
            return os.urandom, (8,)

    copy = Copy()

    def work(_):
        time.sleep(0.005)
        return os.getpid(), copy

    copies = set(spread(work, range(100), 1, cluster.address))
    assert sorted(pid for pid, _ in copies) == sorted(each.pid for each in cluster.processes[1:])


def a_silent_scheduler_is_given_up(cluster, monkeypatch):
    def sentences(then):
        yield from SENTENCES[:20]
        cluster.processes[0].send_signal(signal.SIGSTOP)
        then()
        yield from SENTENCES

    def press_ctrl_c():
        threading.Timer(0.2, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()

    for then, seconds, ending in (
        (press_ctrl_c, 1000, pytest.raises(KeyboardInterrupt)),
        (lambda: None, 2, pytest.raises(gramlog.GramlogError, match="not answered for 2 seconds")),
    ):
        with monkeypatch.context() as patch:
            patch.setattr("gramlog.solvers.parallel.cluster.ANSWER_SECONDS", seconds)
            try:
                with ending:
                    list(spread(len, sentences(then), 1, cluster.address))
            finally:
                cluster.processes[0].send_signal(signal.SIGCONT)


def leftovers_are_swept(cluster):
    from gramlog.solvers.parallel.cluster import _Shared

    with cluster.client() as client:
        client.register_plugin(_Shared("a grammar"), name="gramlog Client-killed 0")
    assert list(spread(len, ["ab"], 1, cluster.address)) == [2]
    assert not [name for name in cluster.plugins() if "gramlog" in name]


def a_killed_worker_changes_nothing(cluster):
    def kill(what, done, total):
        if (what, done) == ("round 1", 2):
            cluster.processes[1].kill()

    grammar, options = gramlog.loads(GRAMMAR), {"rounds": 2, "seed": 5}
    training = gramlog.train(
        grammar, SENTENCES, **options, scheduler=cluster.address, progress=kill
    )
    assert cluster.processes[1].wait(10) < 0
    assert training == gramlog.train(grammar, SENTENCES, **options)
