from gramlog.kb.language.terms import Constant
from gramlog.kb.native.budget import Budget
from gramlog.kb.native.chain_diagonals import DiagonalRun
from gramlog.kb.native.chain_layout import Arc, Seed
from gramlog.kb.native.chain_run import ChainRun
from gramlog.kb.native.chain_tables import ChainProgram

def start_run(
    program: ChainProgram,
    arcs: list[Arc],
    seeds: list[Seed],
    values: list[Constant],
    budget: Budget,
) -> ChainRun: ...
def is_dense(run: ChainRun) -> bool: ...
def diagonals_of(run: ChainRun, redundant_guards: bool) -> DiagonalRun | None: ...
