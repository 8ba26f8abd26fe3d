"""The six readings of a sentence with three quantifiers, in a model of 300 individuals.

A third of them are cooks, a third guests and a third pies, and each cook gave each guest a few pies
at random. NLTK gets the formulas and its model ready made; gramlog gets the sentence and rows.
"""

import random
from functools import partial
from typing import Any

from benchmarks.harness import Contender, Job, Race

SENTENCES: dict[str, dict[str, Any]] = {
    "every cook gave every guest some pie": {"faster": 100},
    # NLTK's best case: all six are false, and it stops at the first counterexample.
    "every cook gave some guest every pie": {"within": 3},
}
EACH = 100


def races() -> list[Race]:
    return [
        Race(
            f'"{sentence}" among {3 * EACH} individuals',
            Contender("gramlog", partial(_ours, sentence)),
            Contender("NLTK", partial(_nltk, sentence)),
            megabytes=1000,
            **target,
        )
        for sentence, target in SENTENCES.items()
    ]


def _facts() -> dict[str, list[tuple[str, ...]]]:
    draw = random.Random(0)
    cooks, guests, pies = ([f"{kind}{n}" for n in range(EACH)] for kind in ("c", "g", "p"))
    gave = [(c, g, p) for c in cooks for g in guests for p in draw.sample(pies, draw.randint(1, 3))]
    kinds = {"cook": cooks, "guest": guests, "pie": pies}
    return {kind: [(each,) for each in names] for kind, names in kinds.items()} | {"gave": gave}


def _ours(sentence: str) -> Job:
    import gramlog

    grammar, facts = gramlog.load("scope"), _facts()
    grammar.interpret("Ann sang", model={"sang": ["ann"]})  # compiles
    return lambda: [each.value for each in grammar.interpret(sentence, model=facts)]


def _nltk(sentence: str) -> Job:
    from nltk.sem import Assignment, Model, Valuation

    import gramlog

    formulas = [each.formula for each in gramlog.load("scope").interpret(sentence)]
    valuation = Valuation([(name, set(rows)) for name, rows in _facts().items()])
    model = Model(valuation.domain, valuation)
    model.MAX_SATISFY_OPERATIONS = len(model.domain) ** 3  # by default it stops at 100 individuals
    return lambda: [model.evaluate(each, Assignment(model.domain)) for each in formulas]
