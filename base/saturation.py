"""Close a set under rules of inference, in linear time (Dowling and Gallier 1984).

    S <- A, B     A <-     B <- B        derived: A

It is for the small questions about a grammar that come before there is an engine to ask. Where each
rule has one premise, `graphs.reachable` is the same closure, and finds the rules as it goes. Where
the rules are too many to list, and come from pairing the items found so far, `deduce` serves.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import repeat
from typing import TypeVar

Item = TypeVar("Item", bound=Hashable)
Reason = TypeVar("Reason")


def saturate(rules: Iterable[tuple[Item, Sequence[Item], Reason]]) -> dict[Item, Reason]:
    """Take each rule's conclusion, premises and reason. Give the first reason for each conclusion.

    A conclusion comes after the premises of its reason. A rule waits on one missing premise at a
    time, and never looks back.
    """
    waiting = defaultdict(list)
    derived: dict[Item, Reason] = {}
    agenda = deque(zip(rules, repeat(0)))
    while agenda:
        rule, dot = agenda.popleft()
        conclusion, premises, reason = rule
        if conclusion in derived:
            continue
        while dot < len(premises) and premises[dot] in derived:
            dot += 1
        if dot < len(premises):
            waiting[premises[dot]].append((rule, dot))
        else:
            derived[conclusion] = reason
            agenda += waiting.pop(conclusion, ())
    return derived


def deduce(
    axioms: Iterable[tuple[Item, Reason]],
    consequences: Callable[[Item], Iterable[tuple[Item, Reason]]],
    admit: Callable[[Item], bool],
) -> dict[Item, list[Reason]]:
    """Give every reason for each item, both in the order found (Shieber, Schabes and Pereira 1995).

    `consequences` sees each item once, in that order. If it pairs the item only with those that it
    has seen, each inference is made once. `admit` may turn a new item away, or stop at a limit.
    """
    chart: dict[Item, list[Reason]] = {}
    agenda: list[Item] = []

    def enter(inferences: Iterable[tuple[Item, Reason]]) -> None:
        for item, reason in inferences:
            if (reasons := chart.get(item)) is not None:
                reasons.append(reason)
            elif admit(item):
                chart[item] = [reason]
                agenda.append(item)

    enter(axioms)
    for item in agenda:
        enter(consequences(item))
    return chart
