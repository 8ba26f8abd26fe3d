"""How the time of a one-edit repair grows: 10,000 words against 1,000."""

from functools import partial

from benchmarks.growth import ARITHMETIC
from benchmarks.harness import Contender, Job, Race

RIGHT, LEFT, TERM = "S -> 'a' S | 'b'", "S -> S 'a' | 'b'", "x + ( x * x ) *"

# A grammar, the words that repeat, and a sentence with {} for each run of them.
CASES = {
    "right recursion, an unknown last word": (RIGHT, "a", "{} zz"),
    "right recursion, a known word in the middle": (RIGHT, "a", "{} b {} b"),
    "left recursion, a known word in the middle": (LEFT, "a", "b {} b {}"),
    "arithmetic, a doubled operator": (ARITHMETIC, TERM, "{} + {} x"),
}


def races() -> list[Race]:
    def contender(case: tuple[str, str, str], length: int) -> Contender:
        return Contender(f"{length:,} words", partial(_repair, *case, length))

    return [
        Race(f"repair, {name}", contender(case, 10_000), contender(case, 1000), within=20)
        for name, case in CASES.items()
    ]


def _repair(text: str, period: str, frame: str, length: int) -> Job:
    import gramlog

    grammar, unit = gramlog.loads(text), period.split()
    grammar.repair("zz")
    run = " ".join(unit * (length // len(unit) // frame.count("{}")))
    words = frame.replace("{}", run).split()
    return lambda: [len(repair.edits) for repair in grammar.repair(words)]
