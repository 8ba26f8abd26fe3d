"""How the time of max-brackets grows: on 10,000 words, against itself on 1,000."""

import sys
from functools import partial

from benchmarks.harness import Contender, Job, Race

GRAMMARS = {
    "a list": ("S -> 'a' S | 'a'", "a"),
    "a list in normal form": ("S -> S A | 'a'\nA -> 'a'", "a"),
    "a list of rival brackets": (
        "S -> P S | P\nP -> L 'c' | 'a' R\nL -> 'a' 'b'\nR -> 'b' 'c'",
        "a b c",
    ),
    "a list of discontinuous phrases": (
        "S(w x y z) <- S(w), P(x, z), B(y)\nS(x y z) <- P(x, z), B(y)\nP('a', 'c')\nB('b')",
        "a b c",
    ),
}


def races() -> list[Race]:
    def contender(case: tuple[str, str], length: int) -> Contender:
        return Contender(f"{length:,} words", partial(_decoding, *case, length))

    return [
        Race(
            f"max-brackets, {name}",
            contender(case, 10_000),
            contender(case, 1000),
            within=20,
            megabytes=1000,
        )
        for name, case in GRAMMARS.items()
    ]


def _decoding(text: str, period: str, length: int) -> Job:
    import gramlog

    grammar, unit = gramlog.loads(text), period.split()
    grammar.parse(unit).max_brackets()
    words = unit * (length // len(unit))

    def job() -> bool:
        tree = grammar.parse(words).max_brackets()
        return (tree and len(tree.leaves())) == len(words) or sys.exit("a word was lost")

    return job
