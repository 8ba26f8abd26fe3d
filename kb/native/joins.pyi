from collections.abc import Mapping, Sequence

from gramlog.kb.language.terms import Row
from gramlog.kb.native.budget import Budget
from gramlog.kb.native.join_run import JoinRun
from gramlog.kb.native.join_steps import JoinProgram

def run_joins(
    program: JoinProgram, facts: Mapping[str, Sequence[Row]], budget: Budget
) -> JoinRun: ...
