from gramlog.solvers.forest.hypergraph import Hypergraph
from gramlog.solvers.forest.wide import Weights

MOST_DIGITS: int

def count(graph: Hypergraph, ones: Weights) -> int | float: ...
def counts(graph: Hypergraph, ones: Weights, slots: list[int]) -> list[int | float]: ...
