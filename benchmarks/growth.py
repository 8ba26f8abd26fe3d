"""How time and memory grow: gramlog on one size, against itself on a tenth of that size."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.harness import Contender, Job, Race

AMBIGUOUS = "S -> S S [0.4] | 'a' [0.6]"
ARITHMETIC = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | 'x'"
LISTS = {
    "left-recursive list": ("S -> S 'a' | 'a'", "a"),
    "right-recursive list": ("S -> 'a' S | 'a'", "a"),
    "arithmetic": (ARITHMETIC, "x + ( x * x ) *"),
}
UNSETTLED = {  # one word of lookahead does not show where these lists end
    "right recursion before `a b`": "S -> L 'a' 'b'\nL -> 'a' L | 'a'",
    "mutual right recursion before `a b`": "S -> L 'a' 'b'\nL -> 'a' M | 'a'\nM -> 'a' L | 'a'",
}


def races() -> list[Race]:
    def race(name: str, prepare: Callable[[int], Job], size: int, unit: str, within: float) -> Race:
        large, small = (Contender(f"{n:,} {unit}", partial(prepare, n)) for n in (size, size // 10))
        return Race(name, large, small, within=within, megabytes=1000)

    return [
        race(
            "`S -> S S`, recognition", partial(_sentence, AMBIGUOUS, "a", bool), 1000, "words", 1000
        ),
        race(
            "`S -> S S`, best parse", partial(_sentence, AMBIGUOUS, "a", _tree), 1000, "words", 1000
        ),
        *(
            race(name, partial(_sentence, *case, _tree), 10_000, "words", 20)
            for name, case in LISTS.items()
        ),
        *(
            race(f"{name}, {job}", partial(_unsettled, text, ask), 10_000, "words", 20)
            for name, text in UNSETTLED.items()
            for job, ask in {"recognition": bool, "count": _count, "best parse": _tree}.items()
        ),
        race("large lexicon, loading", _loading, 200_000, "words", 12),
        race("large lexicon, 2,000 sentences", _looking_up, 200_000, "words", 1.25),
        race("one command, streaming", _streaming, 100_000, "sentences", 12),
    ]


def _tree(forest: Any) -> bool:
    return forest.best().tree.leaves() == list(forest.words)


def _sentence(text: str, period: str, ask: Callable[[Any], bool], length: int) -> Job:
    import gramlog

    grammar, unit = gramlog.loads(text), period.split()
    assert ask(grammar.parse(unit[:1]))
    words = unit * ((length - 1) // len(unit)) + unit[:1]
    return lambda: ask(grammar.parse(words)) or sys.exit("a sentence was rejected")


def _count(forest: Any) -> bool:
    return bool(forest.count() == 1)


def _unsettled(text: str, ask: Callable[[Any], bool], length: int) -> Job:
    import gramlog

    grammar, words = gramlog.loads(text), ["a"] * (length - 1) + ["b"]
    assert ask(grammar.parse(words[-501:]))  # long enough that all is compiled
    return lambda: ask(grammar.parse(words)) or sys.exit("a sentence was rejected")


def _lexicon(size: int) -> str:
    entries = (f"{'NV'[number % 2]} -> 'w{number}'\n" for number in range(size))
    return "".join(["S -> NP V NP\nNP -> N | N NP\n", *entries])


def _loading(size: int) -> Job:
    import gramlog

    text = _lexicon(size)
    gramlog.loads(_lexicon(2)).accepts("w0 w1 w0")
    return lambda: gramlog.loads(text).parse("w0 w1 w0").count()


def _looking_up(size: int) -> Job:
    import gramlog

    grammar = gramlog.loads(_lexicon(size))
    grammar.parse("w0 w1 w0").count()
    sentences = [f"w{n} w{n + 2} w{n + 1} w{n + 4}" for n in range(0, 16_000, 8)]
    return lambda: [grammar.parse(sentence).count() for sentence in sentences]


def _streaming(count: int) -> Job:
    """What matters here is that the two peaks of memory are alike."""

    def job() -> int:
        with tempfile.TemporaryFile("w+") as sentences:
            for _ in range(count):
                sentences.write("the girl saw a dog\n")
            sentences.seek(0)
            command = [sys.executable, "-m", "gramlog", "parse", "english"]
            return subprocess.check_call(command, stdin=sentences, stdout=subprocess.DEVNULL)

    return job
