"""Decide whether a transducer is a function, and whether two are the same.

A delay is what each of two strings has beyond their shared start.

Transducers that are no functions, and align their strings differently, have no general test.
"""

from collections.abc import Iterable

from gramlog.base.errors import GramlogError
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.determinisation import TOLERANCE, minimised
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.symbols import SAME, UNKNOWN

Text = tuple[int, ...]


def shared_start(texts: Iterable[Text]) -> Text:
    first, *others = texts
    for other in others:
        pairs = enumerate(zip(first, other, strict=False))
        first = first[: next((place for place, (a, b) in pairs if a != b), len(other))]
    return first


def delay_of(one: Text, other: Text) -> tuple[Text, Text]:
    shared = len(shared_start([one, other]))
    return one[shared:], other[shared:]


def is_identity(net: Net) -> bool:
    """Each state must be reached with one delay between the tapes, and none at an end."""
    net = net.trimmed()
    delays: dict[int, tuple[Text, Text]] = {0: ((), ())}
    for state in range(net.state_count):  # breadth first
        read, written = delays[state]
        for target, upper, lower, _ in net.leaving(state):
            if UNKNOWN in (upper, lower) or (upper == SAME and (read or written)):
                return False
            delay = delay_of(read + (upper,) * bool(upper), written + (lower,) * bool(lower))
            if all(delay) or delays.setdefault(target, delay) != delay:
                return False
    return not any(any(delays[state]) for state in net.finals())


def is_function(net: Net) -> bool:
    return is_identity(algebra.compose(algebra.inverse(net), net))


def equivalent(one: Net, other: Net) -> bool:
    """Do they relate the same strings at the same least costs?

    That is undecidable for transducers in general (Griffiths 1968), and then refused.
    """
    if _same_paths(one, other):
        return True
    for side in algebra.upper_side, algebra.lower_side:
        if not _same_paths(side(one), side(other)):
            return False
    for a, b in (one, other), (algebra.inverse(one), algebra.inverse(other)):
        if is_function(a) or is_function(b):
            return is_identity(algebra.compose(algebra.inverse(a), b))
    raise GramlogError(
        "cannot tell whether these transducers are equivalent: neither is a function, up or down, "
        "and they align their strings differently"
    )


def _same_paths(one: Net, other: Net) -> bool:
    one, other = minimised(one), minimised(other)
    if not all(algebra.is_empty(algebra.difference(a, b)) for a, b in [(one, other), (other, one)]):
        return False
    gap = algebra.intersection(one, algebra.scaled(other, -1))
    if not gap.is_weighted:
        return True
    costs, finals = {0: 0.0}, gap.finals()
    for state in range(gap.state_count):  # breadth first
        if abs(costs[state] + finals.get(state, -costs[state])) > TOLERANCE:
            return False
        for target, _, _, cost in gap.leaving(state):
            if abs(costs.setdefault(target, costs[state] + cost) - costs[state] - cost) > TOLERANCE:
                return False
    return True
