"""Machines as plain Python data: the arcs that a caller passes, and what a pickle holds."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.base.files import nfc
from gramlog.base.versions import require_known_version
from gramlog.grammars.finite_state.arcs import LARGEST_STATE, AnyWord, Arc, checked_cost
from gramlog.grammars.finite_state.native.nets import Builder, Net
from gramlog.grammars.finite_state.symbols import EMPTY, FIRST_ORDINARY, number, ordinary, spelling

States = int | Iterable[int] | Mapping[int, float]

_VERSION = 1


def checked_arc(arc: Sequence[Any]) -> Arc:
    if isinstance(arc, str) or not isinstance(arc, Sequence) or len(arc) not in (3, 4):
        raise GramlogError(f"an arc is (source, target, word) and maybe a cost, not {arc!r}")
    source, target, word, cost = (*arc, 0.0)[:4]
    if isinstance(word, str):
        word = nfc(word) or None
    elif not isinstance(word, AnyWord | None):
        raise GramlogError(f"the word of an arc is a string or None, not {word!r}")
    return Arc(_state(source), _state(target), word, checked_cost(cost))


def _state(state: Any) -> int:
    if not isinstance(state, Integral) or not 0 <= int(state) <= LARGEST_STATE:
        raise GramlogError(f"a state is a whole number from 0, not {state!r}")
    return int(state)


def checked_costs(given: States) -> dict[int, float]:
    if not isinstance(given, Mapping):
        given = dict.fromkeys(map(_state, given if isinstance(given, Iterable) else [given]), 0.0)
    costs = {_state(state): checked_cost(cost) for state, cost in given.items()}
    return {state: cost for state, cost in costs.items() if cost < math.inf}


def from_pairs(arcs: Iterable[Sequence[Any]], initial: States, final: States) -> Net:
    if not isinstance(arcs, Iterable):
        raise GramlogError(f"expected a list of arcs, not {arcs!r}")
    built, starts, symbols = Builder(), checked_costs(initial), set[int]()
    places = {next(iter(starts)): 0} if list(starts.values()) == [0] else {}

    def place(state: Any) -> int:
        if (state := _state(state)) not in places:
            places[state] = built.state()
        return places[state]

    for state, cost in () if places else starts.items():
        built.arc(0, place(state), EMPTY, EMPTY, cost)
    for arc in arcs:
        if isinstance(arc, str) or not isinstance(arc, Sequence) or len(arc) not in (4, 5):
            message = f"an arc is (source, target, upper, lower) and maybe a cost, not {arc!r}"
            raise GramlogError(message)
        source, target, upper, lower, cost = (*arc, 0.0)[:5]
        label = _symbol(upper), _symbol(lower)
        built.arc(place(source), place(target), *label, checked_cost(cost))
        symbols.update(label)
    for state, cost in checked_costs(final).items():
        built.end(place(state), cost)
    return built.finish(ordinary(symbols))


def _symbol(symbol: Any) -> int:
    if not isinstance(symbol, str | None):
        raise GramlogError(f"a symbol of an arc is a string or None, not {symbol!r}")
    return number(nfc(symbol or ""))


def stored(net: Net) -> dict[str, Any]:
    """Symbols are numbered by their place in `alphabet`, after the special ones."""
    alphabet = sorted(net.alphabet, key=spelling)
    places = {symbol: place for place, symbol in enumerate([*range(FIRST_ORDINARY), *alphabet])}
    arcs = [
        sorted((target, places[a], places[b], cost) for target, a, b, cost in net.leaving(state))
        for state in range(net.state_count)
    ]
    spelt = [spelling(symbol) for symbol in alphabet]
    return {"version": _VERSION, "alphabet": spelt, "arcs": arcs, "final": net.finals()}


def restored(data: Mapping[str, Any]) -> Net:
    require_known_version("transducer", data["version"], _VERSION)
    symbols = [*range(FIRST_ORDINARY), *map(number, data["alphabet"])]
    built = Builder(len(data["arcs"]))
    for source, arcs in enumerate(data["arcs"]):
        for target, upper, lower, cost in arcs:
            built.arc(source, target, symbols[upper], symbols[lower], cost)
    for state, cost in data["final"].items():
        built.end(state, cost)
    return built.finish(ordinary(set(symbols)))
