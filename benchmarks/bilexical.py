"""Bilexical grammars: time grows as n^4 with the sentence, and not at all with the lexicon."""

import math
from functools import partial
from pathlib import Path

from benchmarks.harness import GRAMLOG, Contender, Job, Race, process


def races() -> list[Race]:
    counts = (Contender(f"{n} words", partial(_counting, n)) for n in (80, 40))
    commands = (process(f"{n} words", partial(_command, n)) for n in (80, 40))
    lexicons = (Contender(f"{n:,} words", partial(_looking_up, n)) for n in (20_000, 200))
    name = "fully ambiguous bilexical grammar"
    return [
        Race(f"{name}, count and best parse", *counts, within=20, megabytes=1000),
        Race(f"{name}, the whole command", *commands, within=20, megabytes=1000),
        Race("bilexical lexicon, 500 sentences", *lexicons, within=1.5, megabytes=1000),
    ]


def _words(length: int) -> list[str]:
    return [f"w{number}" for number in range(length)]


def _fully_ambiguous(length: int) -> str:
    return f"X[?h] -> X[?h] X[?d] [0.5] | X[?d] X[?h] [0.25]\nX: {' '.join(_words(length))}\n"


def _counting(length: int) -> Job:
    import gramlog

    grammar = gramlog.loads(_fully_ambiguous(length), "lcfg")
    grammar.parse("w0 w1").count()
    trees = 2 ** (length - 1) * math.comb(2 * length - 2, length - 1) // length

    def job() -> None:
        forest = grammar.parse(_words(length))
        assert forest.count() == trees
        assert forest.best().weight == 0.5 ** (length - 1)

    return job


def _command(length: int, folder: Path) -> list[object]:
    (folder / "all.lcfg").write_text(_fully_ambiguous(length))
    sentence = " ".join(_words(length))
    return [*GRAMLOG, "parse", "all.lcfg", sentence, "--tree", "dependencies", "--json"]


def _looking_up(size: int) -> Job:
    """Every noun takes `the`, so that word has a rule for each word of the lexicon."""
    import gramlog

    rules = "S[see] -> NP[?n] VP[see]\nVP[see] -> V[see] NP[?n]\nNP[?n] -> D[the] N[?n]\n"
    grammar = gramlog.loads(f"{rules}D: the\nV: see\nN: {' '.join(_words(size))}", "lcfg")
    grammar.parse("the w0 see the w1").count()
    sentences = [f"the w{n % 199} see the w{n % 197}" for n in range(500)]
    return lambda: [grammar.parse(sentence).count() for sentence in sentences]
