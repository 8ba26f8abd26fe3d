"""Sequential transducers, which read without choice and write as early as they can.

Determinisation holds back the output on which the paths so far disagree, and minimisation first
moves output toward the start (Mohri 1997). What is held back is a string, so this runs in Python.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from gramlog.base.errors import GramlogError
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.determinisation import compacted, determinised, minimised
from gramlog.grammars.finite_state.equivalence import Text, delay_of, is_function, shared_start
from gramlog.grammars.finite_state.native.nets import LIMITS, Builder, Net
from gramlog.grammars.finite_state.symbols import EMPTY, SAME, UNKNOWN

_Subset = dict[int, tuple[Text, float]]  # for each state, the output and the cost that it owes

_ARCS_A_STEP = 20  # a step here takes as long as building so many arcs
_END = -1  # read at the end of the input, and the state that this leads to
_REFUSAL = "this transducer cannot be determinised: "
_NO_FUNCTION = _REFUSAL + "it is not a function, as some input has several outputs"


class Sequential(NamedTuple):
    """Each state maps a symbol, or the end of the input, to an output, a cost and a target."""

    opening: Text
    states: list[dict[int, tuple[Text, float, int]]]
    alphabet: frozenset[int]

    def net(self) -> Net:
        """Spell each output along a row of arcs."""
        shift = bool(self.opening)
        built = Builder(len(self.states) + shift)
        if shift:
            built.path(0, 1, [], list(self.opening))
        for source, moves in enumerate(self.states, shift):
            for symbol, (text, cost, target) in moves.items():
                if symbol != _END:
                    copied = [EMPTY] * text.index(SAME) + [SAME] if SAME in text else [symbol]
                    built.path(source, target + shift, copied, list(text), cost)
                elif text:
                    built.end(last := built.state(), cost)
                    built.path(source, last, [], list(text))
                else:
                    built.end(source, cost)
        return built.finish(self.alphabet)


def _moves(net: Net, root: int, finals: dict[int, float]) -> Iterator[tuple[int, Text, float, int]]:
    """Give each way to read one symbol from a state, after any arcs that read nothing."""
    reached: _Subset = {root: ((), 0.0)}
    agenda = [root]
    for state in agenda:
        text, so_far = reached[state]
        if state in finals:
            yield _END, text, so_far + finals[state], _END
        for target, upper, lower, cost in net.leaving(state):
            if lower == UNKNOWN:
                raise GramlogError(_NO_FUNCTION)
            longer = (*text, lower) if lower else text
            if upper:
                yield UNKNOWN if upper == SAME else upper, longer, so_far + cost, target
            elif _owe(reached, target, longer, so_far + cost):
                agenda.append(target)


def _owe(subset: _Subset, state: int, text: Text, cost: float) -> bool:
    """Record the output still owed at a state, and tell whether this way to it is the best yet."""
    if state in subset and subset[state][0] != text:
        raise GramlogError(_NO_FUNCTION)
    if better := state not in subset or cost < subset[state][1]:
        subset[state] = text, cost
    return better


def deterministic(net: Net, summed: bool, smallest: bool) -> Net:
    """Determinise an acceptor, or make a transducer sequential."""
    if net.is_acceptor:
        return (minimised if smallest else determinised)(net, summed).trimmed()
    if summed and not _is_unambiguous(net):
        raise GramlogError(_REFUSAL + "the weights of its paths can be ranked, but not summed")
    return (minimal(sequential(net)) if smallest else sequential(net)).net().trimmed()


def _is_unambiguous(net: Net) -> bool:
    """If each input has one path, then counting paths gives 1 for each."""
    return not minimised(algebra.scaled(algebra.upper_side(net), 0), summed=True).is_weighted


def sequential(net: Net) -> Sequential:
    net = compacted(net)
    if not is_function(net):
        raise GramlogError(_NO_FUNCTION)
    if net.is_weighted:
        minimised(algebra.upper_side(net))  # refuses costs that drift apart
    finals, work, record = net.finals(), 0, 2
    moves = [list(_moves(net, state, finals)) for state in range(net.state_count)]
    subsets: list[_Subset] = [{0: ((), 0.0)}]
    origins: list[tuple[int, dict[int, int]]] = [(-1, {})]  # the subset before, member by member
    numbers: dict[object, int] = {_key(subsets[0]): 0}
    states: list[dict[int, tuple[Text, float, int]]] = []
    for source, subset in enumerate(subsets):
        after: dict[int, _Subset] = defaultdict(dict)
        came: dict[int, dict[int, int]] = defaultdict(dict)
        for state, (owed, debt) in subset.items():
            for symbol, text, cost, target in moves[state]:
                work += _ARCS_A_STEP + len(owed)
                if _owe(after[symbol], target, owed + text, debt + cost):
                    came[symbol][target] = state
        if work > LIMITS.get().arcs:
            raise LIMITS.get().reached("arcs", "a sequential transducer needs more")
        states.append({})
        for symbol, members in after.items():
            text = shared_start(owed for owed, _ in members.values())
            cost = min(debt for _, debt in members.values())
            rest = {s: (owed[len(text) :], debt - cost) for s, (owed, debt) in members.items()}
            if any(SAME in owed for owed, _ in rest.values()):
                raise GramlogError(_REFUSAL + "it would have to remember an unknown symbol")
            target = _END if symbol == _END else numbers.setdefault(_key(rest), len(subsets))
            states[source][symbol] = text, cost, target
            if target == len(subsets):
                subsets.append(rest)
                origins.append((source, came[symbol]))
                if (longest := max(len(owed) for owed, _ in rest.values())) > record:
                    record = longest
                    _require_twins(subsets, origins)
    return Sequential((), states, net.alphabet)


def _key(subset: _Subset) -> object:
    return frozenset((state, text, round(cost, 9)) for state, (text, cost) in subset.items())


def _require_twins(subsets: list[_Subset], origins: list[tuple[int, dict[int, int]]]) -> None:
    """Follow pairs of paths back from the last subset: no cycle may change their delay.

    That is the twinning property, which each sequential function has (Choffrut 1977).
    """
    last = subsets[-1]
    furthest = max(last, key=lambda state: len(last[state][0]))
    for other in last:
        at, pair = len(subsets) - 1, (furthest, other)
        delays: dict[tuple[int, int], object] = {}
        while at > 0:
            delay = delay_of(subsets[at][pair[0]][0], subsets[at][pair[1]][0])
            if delays.setdefault(pair, delay) != delay:
                raise GramlogError(
                    _REFUSAL + "it is a function, but not a sequential one, as what it writes may "
                    "depend on input that lies any distance ahead"
                )
            at, came = origins[at]
            pair = came[pair[0]], came[pair[1]]


def minimal(machine: Sequential) -> Sequential:
    """Move the outputs forward, and minimise the acceptor whose labels are whole moves."""
    ahead = _certain_outputs(machine)
    texts: dict[Text, int] = {}
    built = Builder(len(machine.states) + 1)
    built.end(end := len(machine.states))
    for source, moves in enumerate(machine.states):
        for symbol, (text, cost, target) in moves.items():
            pushed = (text + ahead[target])[len(ahead[source]) :]
            label = texts.setdefault(pushed, len(texts) + SAME + 1)
            built.arc(source, end if target == _END else target, symbol, label, cost)
    net, spelt = minimised(built.finish(frozenset())), {n: text for text, n in texts.items()}
    finals = net.finals()
    kept = [state for state in range(net.state_count) if state not in finals]
    places = {state: place for place, state in enumerate(kept)}
    states = [
        {
            symbol: (spelt[label], cost + finals.get(target, 0), places.get(target, _END))
            for target, symbol, label, cost in net.leaving(state)
        }
        for state in kept
    ]
    return Sequential(machine.opening + ahead.get(0, ()), states, machine.alphabet)


def _certain_outputs(machine: Sequential) -> dict[int, Text]:
    """Find what every way on from each state begins by writing."""
    entering = defaultdict(list)
    for source, moves in enumerate(machine.states):
        for text, _, target in moves.values():
            entering[target].append((source, text))
    ahead: dict[int, Text] = {_END: ()}
    agenda = [_END]
    for target in agenda:
        for source, text in entering[target]:
            text = text[: text.index(SAME)] if SAME in text else text + ahead[target]
            if (shared := shared_start([text, ahead.get(source, text)])) != ahead.get(source):
                ahead[source] = shared
                agenda.append(source)
    return ahead
