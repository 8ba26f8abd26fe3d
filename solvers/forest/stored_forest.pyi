from gramlog.kb.language.terms import Row
from gramlog.kb.native.join_run import JoinRun
from gramlog.solvers.forest.hypergraph import Hypergraph

class StoredForest(Hypergraph):
    def __init__(self, run: JoinRun, predicate: str, row: Row) -> None: ...
