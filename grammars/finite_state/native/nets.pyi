from collections.abc import Callable, Iterable
from contextvars import ContextVar

from gramlog.base.limits import Limits

LIMITS: ContextVar[Limits]

class Net:
    state_count: int
    arc_count: int
    alphabet: frozenset[int]
    is_weighted: bool
    is_open: bool  # some arc stands for symbols outside the alphabet
    is_acceptor: bool
    has_empty_arcs: bool
    is_deterministic: bool  # in pairs of symbols

    def leaving(self, state: int) -> list[tuple[int, int, int, float]]:
        """Give the target, upper symbol, lower symbol and cost of each arc."""

    def finals(self) -> dict[int, float]: ...
    def labels(self) -> list[tuple[int, int]]: ...
    def relabelled(
        self,
        replacements: Callable[[int, int], Iterable[tuple[int, int]]],
        alphabet: frozenset[int],
        scale: float = 1,
    ) -> Net: ...
    def trimmed(self) -> Net: ...

class Builder:
    def __init__(self, states: int = 1) -> None: ...
    def state(self) -> int: ...
    def arc(self, source: int, target: int, upper: int, lower: int, cost: float = 0) -> int: ...
    def end(self, state: int, cost: float = 0) -> int: ...
    def path(
        self, source: int, target: int, upper: list[int], lower: list[int], cost: float = 0
    ) -> None: ...
    def splice(self, source: int, target: int, net: Net, backward: bool = False) -> None: ...
    def finish(self, alphabet: frozenset[int]) -> Net: ...
