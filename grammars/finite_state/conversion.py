"""Pass between the arcs of an automaton over words and a net.

A wildcard there excludes words of its own. A net's excludes the whole alphabet.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from gramlog.base.errors import LimitError
from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.grammars.finite_state.algebra import limited
from gramlog.grammars.finite_state.arcs import AnyWord, Arc, Machine
from gramlog.grammars.finite_state.determinisation import minimised
from gramlog.grammars.finite_state.native.nets import Builder, Net
from gramlog.grammars.finite_state.segments import is_letter
from gramlog.grammars.finite_state.symbols import EMPTY, SAME, number, ordinary, spelling


def has_words_for_symbols(net: Net) -> bool:
    """Tell whether most symbols of the lower tape are whole words, and not letters or tags."""
    symbols = [spelling(symbol) for symbol in ordinary({lower for _, lower in net.labels()})]
    letters = sum(map(is_letter, symbols))
    return sum(symbol[0].isalnum() for symbol in symbols) - letters > letters


def as_net(machine: Machine) -> Net:
    arcs = machine.arcs
    states = dict.fromkeys([machine.start, *(s for arc in arcs for s in arc[:2]), *machine.final])
    places = {state: place for place, state in enumerate(states)}
    words = {arc.word for arc in arcs if isinstance(arc.word, str)}
    words.update(word for arc in arcs if isinstance(arc.word, AnyWord) for word in arc.word.but)
    numbers = {word: number(word) for word in sorted(words)}
    built = Builder(len(places))
    for source, target, word, cost in arcs:
        if isinstance(word, AnyWord):
            symbols = [SAME, *(numbers[each] for each in numbers if each not in word.but)]
        else:
            symbols = [EMPTY if word is None else numbers[word]]
        for symbol in symbols:
            built.arc(places[source], places[target], symbol, symbol, cost)
    for state, cost in machine.final.items():
        built.end(places[state], cost)
    return built.finish(frozenset(numbers.values()))


def as_machine(acceptor: Net) -> Machine:
    """Number states breadth first. A wildcard absorbs the words whose arcs run beside it."""
    alphabet = frozenset(map(spelling, acceptor.alphabet))
    rows = [_row(acceptor, state, alphabet) for state in range(acceptor.state_count)]
    order = reachable([0], lambda state: (arc.target for arc in rows[state]))
    places = {state: place for place, state in enumerate(order)}
    arcs = [
        Arc(places[state], places[arc.target], arc.word, arc.cost)
        for state in order
        for arc in rows[state]
    ]
    final = {places[state]: cost for state, cost in acceptor.finals().items() if state in places}
    return Machine(arcs, 0, dict(sorted(final.items())))


def _row(acceptor: Net, state: int, alphabet: frozenset[str]) -> list[Arc]:
    ways: dict[tuple[int, float], list[int]] = {}
    for target, symbol, _, cost in acceptor.leaving(state):
        ways.setdefault((target, cost), []).append(symbol)
    named, wild = [], []
    for (target, cost), symbols in ways.items():
        words = Counter(spelling(symbol) for symbol in symbols if symbol != SAME)
        for _ in range(symbols.count(SAME)):
            taken = set(words) - {""}
            wild.append(Arc(state, target, AnyWord(alphabet - taken), cost))
            words -= Counter(taken)
        named += [Arc(state, target, word or None, cost) for word in words.elements()]
    return sorted(named, key=lambda arc: str(arc.word or "")) + wild


def deterministic(arcs: Iterable[Arc], start: int, final: Iterable[int], limits: Limits) -> Machine:
    """Give the minimal automaton. Its arcs will be rules or facts, so they count as rules.

    An intersection is at least cubic in the states, so each one that is saved matters.
    """
    ends: Mapping[int, float] = dict.fromkeys(final, 0.0)
    try:
        with limited(limits):
            net = as_net(Machine(list(arcs), start, ends))
        # A wildcard is an arc for each word of the alphabet in a net, and one arc in the end.
        with limited(replace(limits, arcs=min(limits.arcs, limits.rules + 2 * net.arc_count))):
            return as_machine(minimised(net))
    except LimitError:
        cause = "to count each match once, the pattern needs more arcs"
        raise limits.reached("rules", cause) from None
