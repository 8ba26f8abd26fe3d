"""A dense treebank grammar, against CKY parsers in C++ that are written for this one job."""

import json
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.harness import (
    GRAMLOG,
    SHARED,
    Contender,
    Job,
    Race,
    Timed,
    Unavailable,
    close,
    data,
    process,
    program,
)

GRAMMAR, SENTENCES = "craft-pcfg/craft.pcfg", "craft-pcfg/sentences.txt"


def races() -> list[Race]:
    pairs, pairs_inside = _pairs(), _pairs("-DINSIDE")
    cky = process("cky.cpp", _cky_on_one, float)
    first = process("first run", _parse_one, _log_weight)
    second = process("second run", _parse_one, _log_weight, second_run=True)
    best = _ours("best parse", lambda forest: _with_tree(forest.best()))
    thousand = _ours("1,000 best", lambda forest: max(p.log_weight for p in forest.kbest(1000)))
    inside = _ours("inside", lambda forest: forest.log_weight())
    threads = _ours("2 threads", lambda forest: _with_tree(forest.best()), jobs=2)
    return [
        Race("craft, one sentence, whole process", first, cky, within=6, agree=_near),
        Race("craft, the same again", second, cky, within=2.5, agree=_near),
        Race("craft, 100 best parses", best, pairs, within=2, megabytes=1000, agree=close),
        Race("craft, 100 inside values", inside, pairs_inside, within=2.5, agree=close),
        Race("craft, 1,000 best of each", thousand, best, within=2, agree=close),
        Race("craft, on two threads", threads, best, faster=1.7),
    ]


def _with_tree(parse: Any) -> float:
    assert parse.tree.children
    return parse.log_weight


def _near(ours: float, theirs: float) -> bool:
    return close([ours], [theirs])


def _ours(name: str, ask: Callable[[Any], float], jobs: int = 1) -> Contender:
    def prepare() -> Job:
        import gramlog

        grammar = gramlog.load(data(GRAMMAR))
        sentences = data(SENTENCES).read_text().splitlines()
        grammar.parse("<unk>").log_weight()  # compiles
        return lambda: [ask(forest) for forest in grammar.parse_many(sentences, jobs)]

    return Contender(name, prepare)


def _compiled(name: str, folder: Path, *flags: str) -> Path:
    source, binary = SHARED / "yardstick" / f"{name}.cpp", folder / name
    if not source.exists():
        raise Unavailable(f"{source} is absent")
    options = ["-O3", "-march=native", "-std=c++20", *flags]
    subprocess.run([program("g++"), *options, "-o", binary, source], check=True)
    return binary


def _pairs(*flags: str) -> Contender:
    def prepare() -> Job:
        files = [data(GRAMMAR), data(SENTENCES)]
        folder = tempfile.TemporaryDirectory()
        binary = _compiled("pairs", Path(folder.name), *flags)

        def job() -> Timed:
            with folder:
                done = subprocess.run([binary, *files], capture_output=True, text=True, check=True)
            return Timed(float(done.stderr), [float(line) for line in done.stdout.split()])

        return job

    return Contender("pairs.cpp", prepare)


def _one_sentence() -> str:
    return data(SENTENCES).read_text().splitlines()[0]


def _cky_on_one(folder: Path) -> list[object]:
    (folder / "sentence.txt").write_text(_one_sentence() + "\n")
    return [_compiled("cky", folder), data(GRAMMAR), "sentence.txt"]


def _parse_one(folder: Path) -> list[object]:
    return [*GRAMLOG, "parse", data(GRAMMAR), _one_sentence(), "--json"]


def _log_weight(output: str) -> float:
    return float(json.loads(output)["parses"][0]["log_weight"])
