"""How long `check` takes: beside loading a treebank grammar, and as a grammar starts to leak."""

import json
import random
from functools import partial
from pathlib import Path

from benchmarks.harness import GRAMLOG, Contender, Job, Race, data, process

GRAMMAR = "craft-pcfg/craft.pcfg"


def races() -> list[Race]:
    ours, peer = Contender("check", _check), Contender("load", _load)
    return [
        Race("craft, exact verdict", ours, peer, within=3, agree=lambda proved, _: proved),
        *(
            Race(
                f"`check`, {size:,} nonterminals, radius {radius}",
                _whole_check(size, radius),
                _whole_check(size, 0.7),
                within=4,
                megabytes=1000,
                agree=lambda leaking, tight: (leaking, tight) == ((False, True), (True, True)),
            )
            for size in (100, 1000, 10_000)
            for radius in (1.001, 1.3)
        ),
    ]


def _whole_check(size: int, radius: float) -> Contender:
    def verdict(output: str) -> tuple[bool, bool]:
        report = json.loads(output)
        return report["consistent"], report["exact"]

    return process(f"radius {radius}", partial(_command, size, radius), verdict)


def _command(size: int, radius: float, folder: Path) -> list[object]:
    """Each nonterminal has three random binary rules and a word. A ring connects them all."""
    import numpy

    draw = random.Random(size)
    children = numpy.array([draw.choices(range(size), k=6) for _ in range(size)])
    children[:, 0] = (numpy.arange(size) + 1) % size
    children = children.reshape(size, 3, 2)
    weights = numpy.array([[draw.uniform(0.5, 1) for _ in range(3)] for _ in range(size)])
    vector = numpy.ones(size)
    for _ in range(200):
        vector = (weights * (vector / vector.max())[children].sum(axis=2)).sum(axis=1)
    millionths = (weights * radius / vector.max() * 1e6).round()
    with (folder / "random.pcfg").open("w") as file:
        for head, (pairs, row) in enumerate(zip(children, millionths, strict=True)):
            for (left, right), weight in zip(pairs, row, strict=True):
                print(f"N{head} -> N{left} N{right} [{weight / 1e6:.6f}]", file=file)
            print(f"N{head} -> 'w{head}' [{1 - row.sum() / 1e6:.6f}]", file=file)
    return [*GRAMLOG, "check", "random.pcfg", "--json"]


def _check() -> Job:
    """The time includes the import of numpy."""
    import gramlog

    grammar = gramlog.load(data(GRAMMAR))

    def job() -> bool:
        report = grammar.check()
        return bool(report.consistent and report.exact)

    return job


def _load() -> Job:
    import gramlog

    path = data(GRAMMAR)
    return lambda: gramlog.load(path, cache=False).start
