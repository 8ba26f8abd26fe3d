"""The facts of an accepted sentence, and each value of its forest, computed on first use."""

import math
import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from gramlog.base.errors import GramlogError
from gramlog.kb.language.terms import Row
from gramlog.kb.model import Model
from gramlog.solvers.forest import counting, sampling
from gramlog.solvers.forest.explicit import Component, Edge, ExplicitForest
from gramlog.solvers.forest.hypergraph import Hypergraph
from gramlog.solvers.forest.inside import Inside
from gramlog.solvers.forest.kbest import Ranker
from gramlog.solvers.forest.listing import list_forest
from gramlog.solvers.forest.outside import Outside
from gramlog.solvers.forest.viterbi import Viterbi
from gramlog.solvers.forest.walk import Walk
from gramlog.solvers.parsing.parser import Parser, Terminals

if TYPE_CHECKING:
    from _thread import RLock

T = TypeVar("T")
Preorder = list[tuple[int, int]]


class _once(Generic[T]):
    """Like `cached_property`, which in Python 3.11 makes all charts wait on one lock."""

    def __init__(self, compute: Callable[["Chart"], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, chart: "Chart", owner: object = None) -> T:
        with chart.lock:
            known: dict[str, Any] = vars(chart)
            if self._compute.__name__ not in known:
                known[self._compute.__name__] = self._compute(chart)
            return known[self._compute.__name__]  # type: ignore[no-any-return]


class Chart:
    def __init__(self, parser: Parser, model: Model, length: int) -> None:
        self.parser, self._model, self._length = parser, model, length
        self.lock: RLock = threading.RLock()

    @_once
    def graph(self) -> Hypergraph:
        return self.parser.hypergraph(self._model, self.parser.root(self._length))

    def without_values(self) -> "Chart":
        """Give a chart of the same graph that has computed nothing, for when its root moves."""
        other = Chart(self.parser, self._model, self._length)
        vars(other)["graph"] = self.graph
        return other

    @_once
    def count(self) -> int | float:
        return counting.count(self.graph, self.parser.ones)

    @_once
    def viterbi(self) -> Viterbi:
        graph, weights = self.graph, self.parser.weights
        viterbi = Viterbi(graph, weights)
        if not viterbi.doubtful:
            return viterbi
        from gramlog.solvers.forest.precise_viterbi import settled

        return settled(viterbi, graph, weights, self.parser.grammar, self.explicit)

    @_once
    def by_weight(self) -> Ranker:
        if self.viterbi.best == math.inf:
            raise GramlogError(
                "this sentence has no best tree: a cycle of rules that weighs more than 1 "
                "makes its trees ever better"
            )
        return Ranker(self.viterbi)

    @_once
    def by_size(self) -> Ranker:
        return Ranker(Viterbi(self.graph, self.parser.sizes))

    @_once
    def inside(self) -> Inside:
        inside = Inside(self.graph, self.parser.weights)
        if inside.total is None and self.parser.grammar.weighted:
            from gramlog.solvers.semirings import inside_logs

            inside.adopt(self.walk, inside_logs(self.explicit(), self.parser.grammar))
        return inside

    @property
    def log_weight(self) -> float:
        total = self.inside.total
        return math.inf if total is None else total  # with no weights, a cycle diverges

    @_once
    def walk(self) -> Walk:
        return Walk(self.graph).finish()

    def explicit(self, labels: Sequence[int] | None = None) -> ExplicitForest:
        """An edge is labelled with its rule, or else as `labels` says for its tag."""
        rules = labels or [step.rule for step in self.parser.steps]
        edges, cycles = list_forest(self.walk, rules, Edge)
        components: list[Component] = []
        for cycle in [*cycles, range(len(edges), len(edges))]:
            before = range(components[-1].nodes.stop if components else 0, cycle.start)
            components += [Component(range(node, node + 1), False) for node in before]
            components += [Component(cycle, True)] if cycle else []
        return ExplicitForest(edges, components)

    def _require_distribution(self) -> None:
        if math.isinf(self.log_weight):
            total = "an infinite total weight" if self.log_weight > 0 else "a total weight of 0"
            raise GramlogError(f"the trees of this sentence have {total}, so no probabilities")

    def samples(self, count: int, seed: int | None) -> list[Preorder]:
        from random import Random

        self._require_distribution()
        draw = Random(seed).random
        return [sampling.sample(self.inside, draw) for _ in range(count)]

    @_once
    def outside(self) -> Outside:
        """It retraces the inside pass if that finished, and so may have useless nodes too."""
        self._require_distribution()
        return Outside(self.inside, self.walk if "walk" in vars(self) else self.inside)

    @_once
    def inside_outside(self) -> list[tuple[tuple[str, Row], tuple[float, float]]]:
        """Each node's fact, with its log inside and log outside weight."""
        self._require_distribution()
        outside = Outside(self.inside, self.walk)
        logs = outside.nodes()
        if not outside.trusted:
            from gramlog.solvers.forest.precise_outside import outside_logs

            outsides = outside_logs(self.explicit(), self.parser.fractions)
            insides = [inside for inside, _ in logs]
            logs = list(zip(insides, outsides, strict=True))
        return list(zip(self.walk.facts(), logs, strict=True))


def chart_if_accepted(parser: Parser, model: Model, length: int) -> Chart | None:
    return Chart(parser, model, length) if model.holds(*parser.root(length)) else None


def sentence_chart(parser: Parser, words: Terminals) -> Chart | None:
    """Parse one sentence, where the reason for a rejection is not needed."""
    if not parser.can_read(words):
        return None
    return chart_if_accepted(parser, parser.run(words), len(words))
