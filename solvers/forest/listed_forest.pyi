from typing import Any

from gramlog.base.limits import Limits
from gramlog.kb.language.terms import Row
from gramlog.solvers.forest.hypergraph import Hypergraph

class ListedForest(Hypergraph):
    def __init__(
        self,
        instances: dict[tuple[str, Row], list[tuple[Any, ...]]],
        root: tuple[str, Row],
        limits: Limits,
    ) -> None: ...
