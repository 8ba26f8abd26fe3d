from gramlog.solvers.forest.hypergraph import Hypergraph
from gramlog.solvers.forest.walk import Walk
from gramlog.solvers.forest.wide import Weights

class Viterbi(Walk):
    doubtful: bool
    may_gain: bool
    def __init__(self, graph: Hypergraph, weights: Weights, noise: float = ...) -> None: ...
    def mark_unbounded(self) -> None: ...
    @property
    def best(self) -> float: ...
