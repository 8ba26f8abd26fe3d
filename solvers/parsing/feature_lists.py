"""Parse long sentences of a feature grammar with prediction, so that lists take linear time.

Where the backbone's lists cannot end, the grammar's own cannot. Short sentences are quicker without
any guard, as most of their unifications are remembered from earlier ones.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import cast

from gramlog.base.limits import Limits
from gramlog.compiler.context_free.binary import BinaryCfg
from gramlog.compiler.context_free.guards import SpanGuards
from gramlog.compiler.features.prediction import with_prediction
from gramlog.grammars.features.backbone import Backbone
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.engine import plan
from gramlog.kb.language.terms import Clause
from gramlog.kb.model import Facts, Model, Plan
from gramlog.solvers.parsing.long_lists import LONG, LongLists


class FeatureLists(LongLists):
    _tries_lookahead = False  # a failed try with hash joins costs far more than finding the ends

    def __init__(self, grammar: Pmcfg, limits: Limits) -> None:
        super().__init__(Pmcfg(grammar.start, grammar.rules), limits)
        self._features = cast(Backbone, grammar)

    def run(self, plan: Plan, facts: Facts, length: int) -> Model:
        return plan.run(facts) if length < LONG else super().run(self._predictive, facts, length)

    @cached_property
    def _predictive(self) -> Plan:
        return self._plan_of(self._usual()[0])

    def _usual(self) -> tuple[Sequence[Clause], BinaryCfg, SpanGuards]:
        return with_prediction(self._features, self._limits)

    def _plan_of(self, clauses: Sequence[Clause]) -> Plan:
        return plan(clauses, "native", self._limits)
