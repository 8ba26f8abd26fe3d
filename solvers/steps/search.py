"""Count the sequences of steps that a backtracking stack parser would try, without trying them.

A sequence is a proof in search.dl, so the engine counts them all in polynomial time, and a
cycle in its forest shows that there is no end to them. An oracle only takes facts away: it never
bars a step within a finished phrase.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import reduce
from itertools import count, takewhile
from pathlib import Path
from typing import NamedTuple

from gramlog.base.arguments import require_choice
from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.base.saturation import saturate
from gramlog.grammars.pmcfg import Pmcfg, RightSideSymbol
from gramlog.kb import Program
from gramlog.kb.engine import plan
from gramlog.kb.language.terms import Row
from gramlog.kb.native.plan import NativeModel
from gramlog.solvers.forest import counting
from gramlog.solvers.forest.native_forest import native_forest
from gramlog.solvers.forest.wide import Weights
from gramlog.solvers.steps.runs import Arcs
from gramlog.solvers.steps.triggers import Triggers

ORACLES = ("first-word", "left-corner")

_PROGRAM = Path(__file__).with_name("search.dl")

Facts = dict[str, list[Row]]
_Context = frozenset[tuple[int, ...]]  # each is a head, and the symbols found for it so far


class _Rule(NamedTuple):
    head: int
    found: tuple[int, ...]
    predicted: tuple[int, ...]


def checked_oracles(oracles: str | Iterable[str]) -> list[str]:
    names = list(oracles) if isinstance(oracles, list | tuple | set | frozenset) else [oracles]
    for name in names:
        require_choice("an oracle", name, ORACLES)
    return list(map(str, names))


def search_size(
    grammar: Pmcfg,
    text: Arcs,
    triggers: Triggers,
    oracles: Collection[str],
    limits: Limits,
) -> int | float:
    """The count may be `math.inf`."""
    number: dict[RightSideSymbol, int] = defaultdict(count().__next__)
    start, rules = number[RightSideSymbol(grammar.start)], []
    for rule in grammar.rules:
        side = tuple(number[symbol] for symbol in rule.right_side())
        trigger = triggers.of(rule, len(side))
        rules.append(_Rule(number[RightSideSymbol(rule.head)], side[:trigger], side[trigger:]))
    words = [[number[RightSideSymbol(terminal, True)] for terminal in own] for own in text]
    present = [_Rule(word, (), ()) for own in words for word in own]
    findable = set(saturate((head, found, None) for head, found, _ in present + rules))

    ends: dict[tuple[int, ...], int] = defaultdict(count().__next__)
    facts = _rule_facts([rule for rule in rules if findable.issuperset(rule.found)], findable, ends)
    facts["start"], facts["place"] = [(start,)], [(at,) for at in range(len(text))]
    facts["word"] = [
        (number[RightSideSymbol(terminal, True)], at, end)
        for at, own in enumerate(text)
        for terminal, places in own.items()
        for end in places
    ]
    facts["barred"] = list(_barred(rules, words, ends)) if "first-word" in oracles else []
    if "left-corner" in oracles:
        facts |= _left_corner_oracle(rules, number.values(), findable, limits)
    else:
        facts["context"] = [(symbol, 0) for symbol in number.values()]
        facts["push"] = [] if triggers.are_top_down else [(0, symbol, 0) for symbol in findable]
    clauses = [
        each._replace(tag=tag)
        for tag, each in enumerate(Program(_PROGRAM.read_text("utf-8")).clauses)
    ]
    model = plan(clauses, "native", limits).run(facts)
    assert isinstance(model, NativeModel)
    return counting.count(native_forest(model, "search", ()), Weights([1] * len(clauses)))


def _rule_facts(rules: list[_Rule], findable: set[int], ends: dict[tuple[int, ...], int]) -> Facts:
    """Right sides share their beginnings and their ends. The latter get numbers in `ends`."""
    facts: Facts = {"whole": [], "rule": []}
    longer: dict[tuple[int, int], int] = defaultdict(count(1).__next__)

    def extended(beginning: int, symbols: tuple[int, ...]) -> int:
        return reduce(lambda before, symbol: longer[before, symbol], symbols, beginning)

    shorter: dict[Row, None] = {}
    for head, found, predicted in rules:
        beginning = extended(0, found)
        if findable.issuperset(predicted):
            facts["whole"].append((extended(beginning, predicted), head))
        numbers = [ends[predicted[at:]] for at in range(len(predicted))]
        facts["rule"] += [(beginning, head, end) for end in numbers[:1]]
        shorter |= dict.fromkeys(zip(numbers, predicted, numbers[1:], strict=False))
    facts["longer"] = [(*step, after) for step, after in longer.items()]
    facts["first"] = [(end, symbols[0]) for symbols, end in ends.items()]
    return facts | {"shorter": list(shorter)}


def _barred(
    rules: list[_Rule], words: list[list[int]], ends: dict[tuple[int, ...], int]
) -> Iterator[Row]:
    """Bar a prediction that cannot be empty, where it cannot begin with the next word."""
    empty = saturate((head, found + predicted, None) for head, found, predicted in rules)

    def corners(symbols: tuple[int, ...]) -> tuple[int, ...]:
        return symbols[: sum(1 for _ in takewhile(empty.__contains__, symbols)) + 1]

    parents = defaultdict(list)
    for head, found, predicted in rules:
        for corner in corners(found + predicted):
            parents[corner].append(head)
    solid = {end: corners(side) for side, end in ends.items() if not empty.keys() >= set(side)}
    for at, own in enumerate(words):
        begun = set(reachable(own, parents.__getitem__))
        yield from ((end, at) for end, symbols in solid.items() if begun.isdisjoint(symbols))


def _left_corner_oracle(
    rules: list[_Rule], goals: Iterable[int], findable: set[int], limits: Limits
) -> Facts:
    """Let the symbols found above a predicted one only be the beginning of it.

    With triggers of 1 that is one left corner. With longer ones the contexts are LR(0) states.
    """
    following: dict[tuple[int, ...], dict[int, None]] = {}
    for head, found, _ in rules:
        for at, symbol in enumerate(found):
            following.setdefault((head, *found[:at]), {})[symbol] = None
    number: dict[_Context, int] = defaultdict(count().__next__)
    number[frozenset()]  # that of an empty stack is 0
    facts: Facts = {"push": []}
    facts["context"] = [(x, number[frozenset([(x,)] if (x,) in following else [])]) for x in goals]

    def below(item: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        return ((symbol,) for symbol in following[item] if (symbol,) in following)

    def successors(context: _Context) -> Iterator[_Context]:
        advanced = defaultdict(list)
        for item in reachable(sorted(context), below):
            for symbol in following[item].keys() & findable:
                advanced[symbol].append((*item, symbol))
        for symbol, items in advanced.items():
            after = frozenset(item for item in items if item in following)
            facts["push"].append((number[context], symbol, number[after]))
            yield after
        if len(facts["push"]) > limits.rules:
            raise limits.reached("rules", "the left-corner oracle of these triggers is larger")

    reachable(list(number), successors)
    return facts
