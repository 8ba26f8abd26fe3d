"""Rid weighted chain clauses of empty facts and of cycles, so that columns can evaluate them.

    A(I,K) :- B(I,J), C(J,K).       if B may be empty, also       A(I,K) :- C(I,K).

An empty fact weighs the same wherever it is, and so does a way round a cycle of copies. Both are
therefore solved once, for all sentences.
"""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeVar

from gramlog.base.graphs import components, reachable
from gramlog.base.saturation import saturate
from gramlog.solvers.partition.bounds import INFINITE, middle, precision
from gramlog.solvers.partition.numeric import quick_solution
from gramlog.solvers.prediction.left_corners import (
    Expectation,
    NearlyCritical,
    PredictionStage,
    closure,
)
from gramlog.solvers.prediction.moments import DIGITS, WORKING_DIGITS

_ONE = Decimal(1)

Name = TypeVar("Name", bound=Hashable)


class Input(NamedTuple):
    """A word, or with None what comes before the first."""

    word: str | None


class WeightedChain(NamedTuple):
    head: str
    body: tuple[str | Input, ...]  # at most two
    weight: Decimal


Relation = PredictionStage | Input


class OrderedChains(NamedTuple):
    relations: list[Relation]  # each after those that it copies
    copies: list[tuple[Relation, Relation, Decimal]]  # the head first
    joins: list[tuple[Relation, Relation, Relation, Decimal]]


def finished(part: str | Input) -> Relation:
    """Name the relation that has all the weight of a predicate, with that of its cycles."""
    return PredictionStage(part, True) if isinstance(part, str) else part


def nonempty_symbols(rules: Iterable[tuple[Name, Iterable[Name]]], word: type) -> dict[Name, None]:
    """List the words, which are of that type, and the symbols that can derive one."""
    users = defaultdict(list)
    for head, body in rules:
        for symbol in body:
            users[symbol].append(head)
    return dict.fromkeys(reachable([s for s in users if isinstance(s, word)], users.__getitem__))


def ordered(chains: Sequence[WeightedChain]) -> OrderedChains:
    """What can only be empty must weigh 1, as it does in a normalised grammar."""
    nonempty = nonempty_symbols((chain[:2] for chain in chains), Input)
    empty = _empty_weights(chains, nonempty)
    among: dict[str, dict[str, Expectation]] = defaultdict(lambda: defaultdict(Expectation))
    reading = []
    with precision(WORKING_DIGITS):
        for head, part, weight in _copies(chains, empty, nonempty):
            if isinstance(part, Input):
                reading.append((head, part, weight))
            else:
                among[head][part] += Expectation(weight)
        flows, recursive = closure(among, dict.fromkeys(chain.head for chain in chains))

    def begun(head: str) -> PredictionStage:
        return PredictionStage(head, head not in recursive)

    copies: list[tuple[Relation, Relation, Decimal]] = [
        (to if to.is_predicted else begun(to.symbol), source, mass.weight)
        for to, source, mass in flows
    ]
    copies += [(begun(head), part, weight) for head, part, weight in reading]
    joins: list[tuple[Relation, Relation, Relation, Decimal]] = [
        (begun(head), finished(body[0]), finished(body[1]), weight)
        for head, body, weight in chains
        if len(body) == 2
    ]
    sources = defaultdict(list)
    for to, source, _ in copies:
        sources[to].append(source)
    roots = [*sources, *(part for join in joins for part in join[:3])]
    relations = [each for [each] in components(roots, lambda head: sources.get(head, ()))]
    return OrderedChains(relations, copies, joins)


def _copies(
    chains: Sequence[WeightedChain], empty: dict[str | Input, Decimal], nonempty: Container[object]
) -> Iterator[tuple[str, str | Input, Decimal]]:
    for head, body, weight in chains:
        if len(body) == 1 and body[0] in nonempty:
            yield head, body[0], weight
        for part, other in (body, body[::-1]) if len(body) == 2 else ():
            if other in empty and part in nonempty:
                yield head, part, weight * empty[other]


def _empty_weights(
    chains: Sequence[WeightedChain], nonempty: Container[object]
) -> dict[str | Input, Decimal]:
    if all(chain.body for chain in chains):
        return {}
    nullable: list[str | Input] = list(saturate((head, body, None) for head, body, _ in chains))
    weights = dict.fromkeys(nullable, _ONE)
    numbers = {name: n for n, name in enumerate(filter(nonempty.__contains__, nullable))}
    system: list[list[tuple[Fraction, tuple[int, ...]]]] = [[] for _ in numbers]
    for head, body, weight in chains:
        if head in numbers and all(part in weights for part in body):
            unknown = tuple(numbers[part] for part in body if part in numbers)
            system[numbers[head]].append((Fraction(weight), unknown))
    solved = quick_solution(system, DIGITS).values
    if INFINITE in solved.values():
        raise NearlyCritical
    return weights | {name: middle(solved[n], WORKING_DIGITS) for name, n in numbers.items()}
