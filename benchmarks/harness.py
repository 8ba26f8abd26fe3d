"""Time two contenders in turn, each time in a new process, so that no cache outlives a round.

A module of this folder defines `races()`. It imports gramlog and peers inside its contenders, so
that neither counts towards the other's memory.
"""

import gc
import math
import multiprocessing
import operator
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

SHARED = Path(os.environ.get("GRAMLOG_SHARED", Path(__file__).parents[2] / "shared"))

# Where the public data comes from, by its folder in SHARED/data.
_SOURCES = {
    "alpino": "it is the cdb treebank of github.com/rug-compling/Alpino, in NEGRA's export format",
    "craft": "it is the Penn-format treebank of github.com/UCDenver-ccp/CRAFT",
    "craft-pcfg": "it was made from the treebank of github.com/UCDenver-ccp/CRAFT",
    "large": "it is in grammars/large_grammars.zip of github.com/nltk/nltk_data",
    "mcfg": "it is among the grammars of github.com/timhunter/ccpc",
    "mg": "it is among the grammars of github.com/timhunter/ccpc",
    "nltk-features": "it is among the grammars of github.com/nltk/nltk_data",
}

Job = Callable[[], Any]


class Unavailable(Exception):
    """A race lacks its data or its peer."""


class Timed(NamedTuple):
    """What a job returns if it times itself, as another program must to leave its loading out."""

    seconds: float
    answer: Any
    megabytes: float | None = None  # its own peak, if that is known


class Contender(NamedTuple):
    name: str
    prepare: Callable[[], Job]  # loads, off the clock, and gives the job that is timed


@dataclass(frozen=True)
class Race:
    """Give one target: `ours` is `faster` times as fast, or takes `within` times as long."""

    name: str
    ours: Contender
    peer: Contender
    faster: float | None = None
    within: float | None = None
    megabytes: int | None = None  # the most that ours may take
    memory_within: float | None = None  # the same, as a multiple of what the peer takes
    agree: Callable[[Any, Any], bool] = operator.eq  # of our answer and the peer's


class Run(NamedTuple):
    seconds: float
    megabytes: float
    answer: Any


def data(relative: str) -> Path:
    path, source = SHARED / "data" / relative, _SOURCES[relative.split("/")[0]]
    if not path.exists():
        raise Unavailable(f"{path} is absent; {source}")
    return path


def program(name: str) -> str:
    if path := shutil.which(name):
        return path
    raise Unavailable(f"{name} is not installed")


# A process inherits its parent's peak memory, so a small one starts it.
_STOPWATCH = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
seconds = time.perf_counter() - began
with open(sys.argv[1], "w") as report:
    print(seconds, usage.ru_maxrss, os.waitstatus_to_exitcode(status), file=report)
"""
_UNUSUAL = ("PYTHONUNBUFFERED", "PYTHONDONTWRITEBYTECODE")
_UNITS_A_MEGABYTE = 1 << (20 if sys.platform == "darwin" else 10)

GRAMLOG = (sys.executable, "-m", "gramlog")


def process(
    name: str,
    command: Callable[[Path], Sequence[object]],
    answer: Callable[[str], Any] = lambda output: None,
    *,
    second_run: bool = False,
) -> Contender:
    """Time a whole process, as a user waits for it. Its output goes to a file.

    `command` gets an empty folder for its input files, and gives the arguments. The process runs
    there, with an empty cache of compiled grammars unless this is its `second_run`.
    """

    def prepare() -> Job:
        scratch = tempfile.TemporaryDirectory()
        folder = Path(scratch.name)
        arguments = [str(each) for each in command(folder)]
        environment = {key: value for key, value in os.environ.items() if key not in _UNUSUAL}

        def run() -> Timed:
            watched = [sys.executable, "-S", "-c", _STOPWATCH, "report", *arguments]
            with (folder / "output").open("wb") as output:
                done = subprocess.run(
                    watched, cwd=folder, env=environment, stdout=output, stderr=subprocess.PIPE
                )
            seconds, peak, status = (folder / "report").read_text().split()
            if status not in ("0", "1"):  # 1 is a "no"
                raise RuntimeError(f"{name} ended with status {status}: {done.stderr.decode()}")
            printed = (folder / "output").read_text(encoding="utf-8")
            return Timed(float(seconds), answer(printed), int(peak) / _UNITS_A_MEGABYTE)

        def job() -> Timed:
            with scratch:
                if second_run:
                    run()
                return run()

        return job

    return Contender(name, prepare)


def close(ours: Sequence[float], theirs: Sequence[float]) -> bool:
    return all(math.isclose(a, b, abs_tol=1e-6) for a, b in zip(ours, theirs, strict=True))


def hold(race: Race, rounds: int) -> tuple[list[str], list[str]]:
    """Give the cells of the race's row, and the targets that it missed."""
    pairs = [(_run_apart(race.ours), _run_apart(race.peer)) for _ in range(rounds)]
    ours, peer = zip(*pairs, strict=True)
    ratios = [a.seconds / b.seconds for a, b in pairs]
    ratios = [1 / ratio for ratio in ratios] if race.faster else ratios
    ratio = statistics.median(ratios)
    faults, peak = [], max(run.megabytes for run in ours)
    if not all(race.agree(a.answer, b.answer) for a, b in pairs):
        faults.append("THE ANSWERS DIFFER")
    if ratio < (race.faster or 0) or ratio > (race.within or math.inf):
        faults.append(f"the ratio is {_figure(ratio)}, and its target {race.faster or race.within}")
    if peak > (race.megabytes or math.inf):
        faults.append(f"it takes over {race.megabytes} MB")
    if peak > (race.memory_within or math.inf) * max(run.megabytes for run in peer):
        faults.append(f"it takes over {race.memory_within} times the peer's memory")
    spread = f" ({_figure(min(ratios))}–{_figure(max(ratios))})" if rounds > 1 else ""
    cells = [
        race.name,
        _summary(race.ours, ours),
        _summary(race.peer, peer),
        f"{_figure(ratio)}{spread} times as {'fast' if race.faster else 'long'}",
    ]
    return cells, faults


def _summary(contender: Contender, runs: Sequence[Run]) -> str:
    seconds = statistics.median(run.seconds for run in runs)
    return f"{contender.name}: {_figure(seconds)} s, {max(r.megabytes for r in runs):,.0f} MB"


def _figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:#.3g}"


_next: list[Contender] = []  # a forked process inherits it, so contenders need not pickle


def _run_apart(contender: Contender) -> Run:
    _next[:] = [contender]
    forked = multiprocessing.get_context("fork")
    with tempfile.TemporaryDirectory() as cache, ProcessPoolExecutor(1, forked) as pool:
        return pool.submit(_run, cache).result()


def _run(cache: str) -> Run:
    os.environ["GRAMLOG_CACHE"] = cache
    job = _next[0].prepare()
    gc.collect()
    began = time.perf_counter()
    answer = job()
    seconds = time.perf_counter() - began
    if isinstance(answer, Timed):
        seconds, answer, megabytes = answer
        if megabytes is not None:
            return Run(seconds, megabytes, answer)
    whose = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
    peak = max(resource.getrusage(each).ru_maxrss for each in whose)
    return Run(seconds, peak / _UNITS_A_MEGABYTE, answer)
