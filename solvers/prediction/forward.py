"""Forward weights (Stolcke 1995): all the prefix weights of a sentence under a CFG, in one pass.

Entropy is the same pass in the expectation semiring. Each method gives None where floating point
cannot be trusted with a cycle of the forest.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.base.limits import Limits
from gramlog.base.logs import log_of, log_sum
from gramlog.compiler.deduction import sentence_facts
from gramlog.solvers.forest.expectation_forest import Derivative, below_root
from gramlog.solvers.forest.inside import Inside
from gramlog.solvers.forest.wide import Weights
from gramlog.solvers.parsing.parser import Parser
from gramlog.solvers.prediction.forward_clauses import ForwardClauses, Tables
from gramlog.solvers.prediction.moments import GrammarMoments
from gramlog.solvers.prediction.prefix_weights import (
    IMPOSSIBLE,
    PrefixProfile,
    PrefixWeight,
    denoised,
)

_SENTENCE = 0
_Logs = dict[tuple[int, int], float]  # by target and position


class _Emission(NamedTuple):
    target: int
    log_weight: float
    log_cost: float


class _WeightTables:
    def __init__(self, clauses: ForwardClauses, tables: Tables, with_costs: bool) -> None:
        masses = clauses.masses(tables)
        costs = [mass.cost for mass in masses] if with_costs else []
        self.weights = Weights([mass.weight for mass in masses] + costs)  # type: ignore[arg-type]
        self.emissions = {
            word: [
                _Emission(clauses.targets[s], log_of(m.weight), log_of(m.cost))
                for s, m in row.items()
            ]
            for word, row in tables.emissions.items()
        }


class Forward:
    def __init__(self, moments: GrammarMoments, engine: str, limits: Limits) -> None:
        """The total weight must be positive and finite."""
        with collector_paused():
            self._moments, self._clauses = moments, ForwardClauses(moments)
            self._parser = Parser(self._clauses.grammar, self._clauses.translation, engine, limits)
            self._plain = _WeightTables(self._clauses, self._clauses.tables, with_costs=False)

    @cached_property
    def _with_costs(self) -> _WeightTables:
        with collector_paused():
            return _WeightTables(self._clauses, self._clauses.tables_with_costs, with_costs=True)

    def profile(self, words: Sequence[str], entropy: bool) -> PrefixProfile | None:
        if entropy and self._moments.entropies[0].is_infinite():
            return None
        weighing = self._with_costs if entropy else self._plain
        emissions = [weighing.emissions.get(word, []) for word in words]
        asked = [(each.target, at) for at, row in enumerate(emissions) for each in row]
        if not (found := self._run(words, asked, entropy)):
            return None
        weights, costs = found
        log_total = self._moments.log_total
        prefixes = [PrefixWeight(log_total, float(self._moments.entropies[0]) if entropy else None)]
        for at, row in enumerate(emissions):
            log = log_sum(weights[each.target, at] + each.log_weight for each in row)
            if log == -math.inf:
                prefixes += [IMPOSSIBLE] * (len(words) - at)
                break
            cost = log_sum(
                term
                for target, weight, cost in (row if entropy else ())
                for term in (costs[target, at] + weight, weights[target, at] + cost)
            )
            nats = denoised([math.exp(cost - log), log], log) if entropy else None
            prefixes.append(PrefixWeight(log + log_total, nats))
        return PrefixProfile(prefixes, weights[_SENTENCE, len(words)] + log_total)

    def _run(
        self, words: Sequence[str], asked: list[tuple[int, int]], entropy: bool
    ) -> tuple[_Logs, _Logs] | None:
        """Give the logs of the targets' weights, and of those times their expected costs."""
        clauses, parser, past = self._clauses, self._parser, len(words) + 1
        facts = sentence_facts(words)
        facts[clauses.origin] = [(0,)]
        facts[clauses.asked] = [(*each, past) for each in (*asked, (_SENTENCE, len(words)))]
        model = parser.run_on(facts)
        weights: _Logs = defaultdict(lambda: -math.inf)
        costs = weights.copy()
        if not model.holds(*parser.root(past)):
            return weights, costs
        graph, tags = parser.hypergraph(model, parser.root(past)), len(parser.steps)
        if entropy:
            inside = Inside(Derivative(graph, tags), self._with_costs.weights)
        else:
            inside = Inside(graph, self._plain.weights)
        if inside.total is None:
            return None
        first = tags - len(clauses.targets) - 1
        for tag, (_, (_, end)), log in below_root(inside):
            is_cost = entropy and tag < tags  # if the edge is not marked, its child is
            (costs if is_cost else weights)[tag % tags - first, int(end)] = log
        return weights, costs
