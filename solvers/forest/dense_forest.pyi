from gramlog.kb.language.terms import Constant
from gramlog.kb.native.chain_diagonals import DiagonalRun
from gramlog.solvers.forest.hypergraph import Hypergraph

class DenseForest(Hypergraph):
    def __init__(
        self, run: DiagonalRun, predicate: str, start: Constant, end: Constant
    ) -> None: ...
