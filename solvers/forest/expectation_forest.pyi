from gramlog.kb.language.terms import Row
from gramlog.solvers.forest.hypergraph import Hypergraph
from gramlog.solvers.forest.inside import Inside

class Derivative(Hypergraph):
    def __init__(self, plain: Hypergraph, tags: int) -> None: ...

def below_root(inside: Inside) -> list[tuple[int, tuple[str, Row], float]]: ...
