"""Plan anew for each sentence, with only the clauses that its words can set off."""

from collections.abc import Callable, Sequence, Set
from functools import lru_cache

from gramlog.base.limits import Limits
from gramlog.kb.language.terms import Clause
from gramlog.kb.model import Facts, Model, Plan
from gramlog.kb.native.plan import NativePlan

_PLANS_KEPT = 8


class SentencePlan(Plan):
    def __init__(self, for_words: Callable[[Set[str]], Sequence[Clause]], limits: Limits) -> None:
        self._plan = lru_cache(_PLANS_KEPT)(lambda words: NativePlan(for_words(words), limits))

    def run(self, facts: Facts, *, past_overflow: bool = False) -> Model:
        arcs = list(facts["word"])
        plan = self._plan(frozenset([str(arc[0]) for arc in arcs]))
        return plan.run({**facts, "word": arcs}, past_overflow=past_overflow)
