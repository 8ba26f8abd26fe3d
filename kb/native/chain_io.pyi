from collections.abc import Mapping, Sequence

from gramlog.base.limits import Limits
from gramlog.kb.language.terms import Row
from gramlog.kb.native.budget import Budget
from gramlog.kb.native.chain_run import ChainRun
from gramlog.kb.native.chain_tables import ChainProgram
from gramlog.kb.native.fact_table import FactTable

class ArcInput:
    def __init__(
        self,
        program: ChainProgram,
        facts: Mapping[str, Sequence[Row]],
        limits: Limits,
        most_rows: int | None = None,
    ) -> None: ...
    def __len__(self) -> int: ...
    def is_within(self, reach: int) -> bool: ...
    def run(self, budget: Budget) -> ChainRun: ...

def pairs_of(run: ChainRun, predicate: str, limits: Limits) -> FactTable | None: ...
