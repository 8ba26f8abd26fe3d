"""Prefix weights for every word, against the sentence's inside value; and steps of prediction."""

import gc
import math
import timeit
from collections.abc import Callable
from typing import Any

from benchmarks.harness import Contender, Job, Race, Timed, Unavailable, close, data

Sentences = Callable[[], list[str]]

NESTED = [
    ("V", "[ L ]", 0.3),
    ("V", "x", 0.7),
    ("L", "V , L", 0.5),
    ("L", "V", 0.5),
]
LONG, DEEP = "[ x , x ] ,", "[ x ,"  # the periods of two sentences
STEPS = 60  # that are timed; a whole number of periods
BRANCHES = 200


def races() -> list[Race]:
    craft = "craft-pcfg/craft.pcfg", _craft_sentences
    larsonian = "mcfg/larsonian1.wmcfg", _larsonian_sentences
    return [
        _race("craft, surprisal of 100", *craft, within=5, megabytes=1000),
        _race("craft, surprisal of 100, compiling too", *craft, cold=True, within=5),
        _race("craft, surprisal and entropy of 100", *craft, entropy=True, megabytes=1000),
        _race("larsonian1, surprisal and entropy of 24", *larsonian, entropy=True, cold=True),
        *_step_races(),
    ]


def _step_races() -> list[Race]:
    def steps(period: str, at: int, prepare: Any = _our_steps, label: str = "word") -> Contender:
        words = ["[", *period.split() * (at + STEPS)]
        return Contender(f"{label} {at:,}", lambda: prepare(words[:at], words[at : at + STEPS]))

    title = f"{STEPS} steps of prediction"
    races = [
        Race(f"{title} in {name}", steps(period, 2000), steps(period, 100), within=1.5, agree=close)
        for name, period in {"a long list of lists": LONG, "ever deeper lists": DEEP}.items()
    ]
    peer = steps(LONG, 2000, _genlm_steps, "genlm-grammar, word")
    return [*races, Race(f"{title}, genlm-grammar", steps(LONG, 2000), peer, within=1, agree=close)]


def _our_steps(before: list[str], words: list[str]) -> Job:
    """Give the probabilities of the words, sorted, as two places may differ in their phase."""
    import gramlog

    def symbols(body: str) -> str:
        return " ".join(each if each.isupper() else f"'{each}'" for each in body.split())

    text = "\n".join(f"{head} -> {symbols(body)} [{weight}]" for head, body, weight in NESTED)
    begun = gramlog.loads(text).prefix(before)

    def steps() -> list[float]:
        prefix, shares = begun, []
        for word in words:
            shares.append(prefix.next_words()[word])
            prefix = prefix.advance(word)
        return sorted(shares)

    def job() -> Timed:
        """Take the mean of many branches, as one is over too soon to time."""
        return Timed(timeit.timeit(steps, gc.enable, number=BRANCHES) / BRANCHES, steps())

    return job


def _genlm_steps(before: list[str], words: list[str]) -> Job:
    try:
        from genlm.grammar import CFG, Float
        from genlm.grammar.parse.earley_rescaled import EarleyLM
    except ImportError:
        raise Unavailable("genlm-grammar is not installed") from None
    grammar = CFG(Float, "V", set("[],x"))
    for head, body, weight in NESTED:
        grammar.add(weight, head, *body.split())
    model, context = EarleyLM(grammar), (*before, *words)
    for end in range(len(before)):  # it keeps the chart of each prefix
        model.model.chart(context[:end])
    ends = range(len(before), len(context))
    return lambda: sorted(float(model.p_next(context[:end])[context[end]]) for end in ends)


def _race(
    name: str,
    path: str,
    sentences: Sentences,
    entropy: bool = False,
    cold: bool = False,
    **targets: Any,
) -> Race:
    def by_chain_rule(grammar: Any, sentence: str) -> float:
        table = grammar.surprisal(sentence, entropy)
        bits = math.fsum(row.surprisal for row in table) + table.end
        return float(grammar.log_prefix("") - bits * math.log(2))

    def inside(grammar: Any, sentence: str) -> float:
        return float(grammar.parse(sentence).log_weight())

    def contender(name: str, ask: Callable[[Any, str], float]) -> Contender:
        def prepare() -> Job:
            import gramlog

            grammar, lines = gramlog.load(data(path)), sentences()
            if not cold:
                ask(grammar, min(lines, key=len))
            return lambda: [ask(grammar, line) for line in lines]

        return Contender(name, prepare)

    ours, peer = contender("surprisal", by_chain_rule), contender("inside", inside)
    return Race(name, ours, peer, agree=close, **targets)


def _craft_sentences() -> list[str]:
    return data("craft-pcfg/sentences.txt").read_text().splitlines()


def _larsonian_sentences() -> list[str]:
    lines = data("mg/larsonian1.train").read_text().splitlines()
    return [line.split(maxsplit=1)[1] for line in lines if line.strip()]
