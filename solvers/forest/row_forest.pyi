from gramlog.kb.language.terms import Constant
from gramlog.kb.native.chain_run import ChainRun
from gramlog.solvers.forest.hypergraph import Hypergraph

class RowForest(Hypergraph):
    def __init__(
        self,
        run: ChainRun,
        predicate: str,
        start: Constant,
        end: Constant,
        redundant_guards: bool = False,
    ) -> None: ...
