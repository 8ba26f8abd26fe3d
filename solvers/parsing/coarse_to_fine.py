"""Find the best parses under a large grammar of tuples, exactly, without the rest of its chart.

The context-free approximation overrates every derivation. So a derivation that comes within some
margin of the approximation's best has only spans that do so too, and a chart of just those spans
holds it. The margin widens until the derivations that are wanted lie within it.

It is used under Earley's strategy if 500 rules or more have children, all weights lie in (0, 1],
and no rule copies or has an empty component.
"""

import math
import threading
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from gramlog.base.errors import LimitError
from gramlog.base.limits import Limits
from gramlog.compiler.context_free.clauses import translate
from gramlog.compiler.deduction import GRAMMATICAL, sentence_facts
from gramlog.compiler.tuples.approximation import approximate, can_approximate
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.terms import Clause, Row
from gramlog.solvers.forest.near_best import near_best
from gramlog.solvers.forest.viterbi import Viterbi
from gramlog.solvers.forest.wide import Weights
from gramlog.solvers.parsing.cached_plans import cached_plan
from gramlog.solvers.parsing.chart import Chart, chart_if_accepted, sentence_chart
from gramlog.solvers.parsing.parser import Parser

if TYPE_CHECKING:
    from gramlog.base.cache import Entry

_FEWEST_RULES = 500  # with children. A smaller grammar has a small chart
_FIRST_MARGIN = 3.0  # margins are differences of log weights
_GROWTH = 1.5
_AHEAD = 1.0  # so that parses which are taken one by one do not each need a new chart
_WIDEST = 40.0  # beyond it so little is left out that prediction does better
_ROUNDING = 1e-6  # far more than that of a score, as a part of its size


def bounded_parser(grammar: Pmcfg, limits: Limits, entry: "Entry | None") -> "BoundedParser | None":
    is_large = sum(bool(rule.body) for rule in grammar.rules) >= _FEWEST_RULES
    return BoundedParser(grammar, limits, entry) if is_large and can_approximate(grammar) else None


class BoundedParser:
    def __init__(self, grammar: Pmcfg, limits: Limits, entry: "Entry | None") -> None:
        approximation = cache(partial(approximate, grammar, limits))

        def write_coarse() -> tuple[list[Clause], Any]:
            cfg, logs, guards, _ = approximation()
            system = translate(cfg, "earley", limits, with_families=True)
            by_tag = [logs[rule] if rule >= 0 else 0.0 for rule, _ in system.steps]
            named = {p: guards.get(each.nonterminal) for p, each in system.categories.items()}
            clauses = [clause for clause in system.clauses if clause.head != GRAMMATICAL]
            return clauses, (replace(system, clauses=(), steps=()), by_tag, named)

        def write_fine() -> tuple[Sequence[Clause], Any]:
            system = approximation().fine
            return system.clauses, replace(system, clauses=())

        own = entry and entry.part("approximation")
        plan, (legend, logs, self.guards) = cached_plan(write_coarse, "native", limits, own)
        self.coarse = Parser(grammar, legend, "native", limits, plan)
        self.bounds = Weights.of_logs(logs)
        plan, legend = cached_plan(write_fine, "native", limits, entry and entry.part("bounded"))
        self.fine = Parser(grammar, legend, "native", limits, plan)
        approximation.cache_clear()

    def search(self, words: Sequence[str]) -> "BoundedSearch":
        return BoundedSearch(self, words)


class BoundedSearch:
    """The charts of one sentence. If `chart` gives None, the caller must build the whole chart."""

    def __init__(self, parser: BoundedParser, words: Sequence[str]) -> None:
        self.parser, self._words = parser, words
        self._bounds: Viterbi | None = None
        self._chart: Chart | None = None
        self._margin = 0.0
        self._lock = threading.Lock()
        self.is_ruled_out = False  # the approximation rejects the sentence
        with suppress(LimitError):
            coarse = sentence_chart(parser.coarse, words)
            self._bounds = Viterbi(coarse.graph, parser.bounds) if coarse else None
            self.is_ruled_out = coarse is None

    def chart(self, k: int) -> Chart | None:
        """Give a chart whose k best parses are the sentence's, in the same order."""
        with self._lock:
            with suppress(LimitError):
                while bounds := self._bounds:
                    needed = self._shortfall(bounds, k)
                    if needed <= self._margin:
                        return self._chart
                    needed += _AHEAD if k > 1 else 0
                    margin = min(needed, max(_FIRST_MARGIN, _GROWTH * self._margin))
                    if margin > _WIDEST:
                        break
                    self._chart = None  # frees it first
                    self._chart, self._margin = self._within(bounds, margin), margin
            self._bounds = self._chart = None
            return None

    def _shortfall(self, bounds: Viterbi, k: int) -> float:
        if self._chart is None:
            return math.inf
        with self._chart.lock:
            last = self._chart.by_weight.log_weights(k - 1, k)
        return bounds.best - last[0] if last else math.inf

    def _within(self, bounds: Viterbi, margin: float) -> Chart | None:
        fine, length = self.parser.fine, len(self._words)
        allowed: dict[str, list[Row]] = defaultdict(list)
        for predicate, span in near_best(bounds, margin + _ROUNDING * (1 + margin - bounds.best)):
            if guard := self.parser.guards.get(predicate):
                allowed[guard].append(span)
        model = fine.run_on({**allowed, **sentence_facts(self._words)})
        return chart_if_accepted(fine, model, length)
