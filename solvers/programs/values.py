"""The value of each answer to a goal, its best proofs, and the expected uses of clauses.

One walk over the forest of all the answers gives the value of each.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from gramlog.base.arguments import require_choice, require_whole
from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError
from gramlog.base.frames import Rows
from gramlog.base.limits import Limits
from gramlog.base.logs import exp_or_infinity
from gramlog.kb.language.rules import Rules
from gramlog.kb.language.terms import Clause, Row
from gramlog.kb.native.fact_table import FactTable
from gramlog.kb.proofs import Proof
from gramlog.kb.query import Answer, shown_variables
from gramlog.solvers.forest import roots
from gramlog.solvers.forest.counting import counts
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.forest.kbest import Ranker
from gramlog.solvers.forest.viterbi import Viterbi
from gramlog.solvers.forest.wide import Weights
from gramlog.solvers.parsing.chart import Chart
from gramlog.solvers.programs.derivations import FIRST_RULE, ProgramParser
from gramlog.solvers.programs.proofs import ProofReader
from gramlog.solvers.programs.weights import check_weights, has_weights

__all__ = ["WeightedGoal", "check_weights"]

_NATIVE = ("boolean", "counting", "viterbi", "inside", "log", "tropical")
_LARGEST_SCALE = 10**9


class WeightedGoal:
    """`goal` comes from `checked_goal`. It is for one thread."""

    @collector_paused()
    def __init__(
        self,
        goal: Clause,
        program: Rules,
        given: Mapping[str, Sequence[Row]],
        semiring: object,
        engine: str,
        limits: Limits,
    ) -> None:
        if isinstance(semiring, str) and semiring not in _NATIVE:
            from gramlog.solvers.semirings import NAMES

            require_choice("semiring", semiring, (*NAMES, "tropical"))
        self._semiring, self._given = semiring, given
        parser = self._parser = ProgramParser(goal, program, given, semiring, engine, limits)
        self._chart = Chart(parser, parser.model, 0)
        slots = roots.children_of_root(self._chart.graph) if parser.has_answers else {}
        rows = FactTable(len(goal.head.args), limits, slots)
        rows.sort()
        self._slots, names = [slots[row] for row in rows], shown_variables(goal)
        self.answers = Rows((dict(zip(names, row, strict=True)) for row in rows), names)

    def values(self) -> Sequence[Any]:
        chart, slots = self._chart, self._slots
        if not slots and isinstance(self._semiring, str):
            return []
        match self._semiring:
            case "boolean":
                return [True] * len(slots)
            case "counting":
                return counts(chart.graph, self._parser.ones, slots)
            case "viterbi":
                return list(map(exp_or_infinity, self.logs()))
            case "inside":
                return roots.totals(chart.inside, slots)
            case "log":
                return self.logs()
            case "tropical":
                costs = [0.0 - log / self._scale for log in roots.best_logs(self._cheapest, slots)]
                return [int(c) if c.is_integer() and abs(c) < 2**53 else c for c in costs]
        from gramlog.solvers.semirings import evaluate_nodes

        forest = chart.explicit() if slots else ExplicitForest([], [])
        nodes = roots.node_numbers(chart.walk, slots) if slots else []
        return evaluate_nodes(forest, self._parser.grammar, self._semiring, nodes, what="an answer")

    def logs(self) -> list[float]:
        """Give the log of each best weight in the viterbi semiring, and else of each total."""
        if not self._slots:
            return []
        if self._semiring != "viterbi":
            return roots.total_logs(self._chart.inside, self._slots)
        return [roots.best_logs(self._best(slot), [slot])[0] for slot in self._slots]

    def proofs(self, k: int) -> Iterator[tuple[Answer, Proof]]:
        """With no weights, the smallest proofs come first."""
        require_whole("k", k, 0)
        parser, are_costs = self._parser, self._semiring == "tropical"
        if parser.grammar.parameters:
            raise GramlogError("proofs are ranked by numbers, but some weights have parameters")
        reader = ProofReader(parser, are_costs)
        is_weighted, ranked, ranker = has_weights(parser.grammar.rules, self._given), None, None
        for answer, slot in zip(self.answers, self._slots, strict=True):
            scores = (
                self._smallest
                if not is_weighted
                else self._cheapest
                if are_costs
                else self._best(slot)
            )
            if roots.best_logs(scores, [slot]) == [math.inf]:
                cycle = "whose cost is negative" if are_costs else "that weighs more than 1"
                raise GramlogError(
                    f"an answer has no best proof: a cycle {cycle} makes its proofs ever better"
                )
            if ranker is None or scores is not ranked:
                ranked, ranker = scores, Ranker(scores)
            with self._rooted_at(slot):
                ranks = range(len(ranker.log_weights(0, min(k, 1 << 31))))
                found = [(answer, reader.proof(ranker, rank)) for rank in ranks]
            yield from found

    def expected_uses(self) -> dict[str, float]:
        if not self._slots:
            return {}
        if math.isinf(total := self._chart.log_weight):
            weight = "an infinite total weight" if total > 0 else "a total weight of 0"
            raise GramlogError(f"the derivations of this goal have {weight}, so no probabilities")
        if not self._chart.outside.trusted:
            raise GramlogError("a cycle weighs so nearly 1 that its uses cannot be counted")
        grammar, found = self._parser.grammar, dict[str, float]()
        for tag, uses in self._chart.outside.expected_uses().items():
            if tag >= FIRST_RULE:
                text = str(grammar.own_text(grammar.rules[tag - FIRST_RULE]))
                found[text] = found.get(text, 0) + uses
        return found

    def _best(self, slot: int) -> Viterbi:
        """Exact arithmetic settles a doubtful cycle only for the root, so move the root here."""
        shared = self._chart.viterbi
        if not (shared.doubtful and shared.best == math.inf):
            return shared
        with self._rooted_at(slot):
            return self._chart.without_values().viterbi

    @contextmanager
    def _rooted_at(self, slot: int) -> Iterator[None]:
        root = roots.move_root(self._chart.graph, slot)
        try:
            yield
        finally:
            roots.move_root(self._chart.graph, root)

    @cached_property
    def _scale(self) -> int:
        """A factor that makes the costs whole, so that floats see when a cycle costs just 0."""
        scale = 1
        for denominator in {cost.denominator for cost in self._parser.fractions}:
            if (scale := math.lcm(scale, denominator)) > _LARGEST_SCALE:
                return 1
        return scale

    @cached_property
    def _cheapest(self) -> Viterbi:
        scale, costs = self._scale, self._parser.fractions
        logs = [-cost.numerator * scale / cost.denominator for cost in costs]
        return Viterbi(self._chart.graph, Weights.of_logs([0.0] * FIRST_RULE + logs))

    @cached_property
    def _smallest(self) -> Viterbi:
        return Viterbi(self._chart.graph, self._parser.sizes)
