from gramlog.kb.language.terms import Constant, Row
from gramlog.kb.native.budget import Budget
from gramlog.kb.native.chain_tables import ChainProgram

class ChainRun:
    def __init__(
        self,
        program: ChainProgram,
        arcs: list[tuple[int, Constant, Constant]],
        seeds: list[tuple[tuple[int, ...], Constant]],
        values: list[Constant],
        budget: Budget,
        placed: bytes = b"",
    ) -> None: ...
    def holds(self, predicate: str, start: Constant, end: Constant) -> bool: ...
    def rows(self, predicate: str) -> list[Row]: ...
