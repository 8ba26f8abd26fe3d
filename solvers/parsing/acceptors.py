"""An acceptor as a right-linear grammar, to parse with it or to sum its paths."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from gramlog.base.collector import collector_paused
from gramlog.base.graphs import reachable
from gramlog.compiler.composition.costs import cycle_weights, weight_of_cost
from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.finite_state.arcs import Arc
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.symbols import SAME, UNKNOWN, spelling
from gramlog.grammars.formalism import Narrowing
from gramlog.grammars.notation.terminals import regex_terminal
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule
from gramlog.grammars.useful import by_head

_DIGITS = 17
_FEW_RULES = 5000


def _rules(net: Net, wildcard: str) -> list[Rule]:
    """Give the right-linear grammar of the upper tape. A state n is the nonterminal qn."""
    arcs = [
        Arc(state, target, wildcard if upper in (SAME, UNKNOWN) else spelling(upper) or None, cost)
        for state in range(net.state_count)
        for target, upper, _, cost in net.leaving(state)
    ]
    on_cycles, rules = cycle_weights(arcs), []
    for arc in arcs:
        items = (arc.word, Ref(0, 0)) if isinstance(arc.word, str) else (Ref(0, 0),)
        weight = on_cycles.get(arc) or weight_of_cost(arc.cost)
        rules.append(Rule(f"q{arc.source}", (f"q{arc.target}",), (items,), weight, decimal=True))
    for state, cost in net.finals().items():
        rules.append(Rule(f"q{state}", (), ((),), weight_of_cost(cost), decimal=True))
    return rules


@dataclass(frozen=True)
class _Lexicon(Cfg):
    """A large acceptor. A word is parsed by the states that its own letters lead to."""

    @property
    def narrowing(self) -> Narrowing:
        return Narrowing(self._spelt_with, by_order=False)

    @cached_property
    def _leaving(self) -> dict[str, list[Rule]]:
        return by_head(self.pmcfg.rules)

    def _spelt_with(self, letters: Sequence[str]) -> Cfg:
        present = set(letters)

        def usable(state: str) -> list[Rule]:
            return [
                rule
                for rule in self._leaving.get(state, ())
                if all(item in present for item in rule.components[0] if isinstance(item, str))
            ]

        states = reachable(["q0"], lambda state: (q for rule in usable(state) for q in rule.body))
        rules = tuple(rule for state in states for rule in usable(state))
        return Cfg(Pmcfg("q0", rules, self.pmcfg.weighted))


def as_grammar(net: Net, by_letter: bool) -> Cfg:
    named = sorted(re.escape(spelling(symbol)) for symbol in net.alphabet if net.is_open)
    other = f"(?!(?:{'|'.join(named)}){'' if by_letter else '$'})" * bool(named)
    wildcard = regex_terminal(other + (r"\S" if by_letter else r"\S+"), None)
    with collector_paused():
        rules = _rules(net, wildcard) or [Rule("q0", ("q0",), ((Ref(0, 0),),))]
    grammar = Pmcfg("q0", tuple(rules), net.is_weighted)
    return _Lexicon(grammar) if len(rules) > _FEW_RULES else Cfg(grammar)


def log_total(net: Net) -> float:
    """Give the log of the total weight of all paths."""
    from gramlog.solvers.partition.bounds import middle
    from gramlog.solvers.partition.equations import START, equations
    from gramlog.solvers.partition.numeric import quick_solution

    system = equations("q0", _rules(net, "?")).system
    total: Decimal = middle(quick_solution(system, _DIGITS, [START]).values[START], _DIGITS)
    return float(total.ln()) if total else -math.inf
