"""Leave sentences out of an automaton, by its product with a deterministic one."""

from collections.abc import Iterable

from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.automaton import Automaton, net_of
from gramlog.grammars.finite_state.conversion import as_machine
from gramlog.grammars.finite_state.determinisation import minimised
from gramlog.grammars.finite_state.native.minimisation import has_cycle


def without(automaton: Automaton, sentences: Iterable[tuple[str, ...]]) -> Automaton:
    unwanted = minimised(algebra.union(*map(algebra.string, sentences)))
    return Automaton(*as_machine(algebra.difference(net_of(automaton), unwanted)), automaton.name)


def at_most(automaton: Automaton, words: int) -> Automaton:
    net = net_of(automaton)
    if words >= net.state_count and not has_cycle(net):
        return automaton
    short = minimised(algebra.repeated(algebra.any_symbol(), 0, words))
    return Automaton(*as_machine(algebra.intersection(net, short)), automaton.name)
