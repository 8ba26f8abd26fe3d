"""Bound the passes that can make a grammar exponentially larger."""

from gramlog.base.limits import Limits
from gramlog.compiler.productions import Productions, Symbol


def size(productions: Productions) -> int:
    """Count a production once for each component, as it costs that many clauses."""
    return sum(len(own) * (symbol.fanout or 1) for symbol, own in productions.items())


class GrowthBudget:
    """Stops a pass that adds more to the `size` of a grammar than the limit on rules."""

    def __init__(self, productions: Productions, limits: Limits, fault: str) -> None:
        self._limits, self._fault = limits, fault
        self._left = limits.rules + size(productions)

    def spend(self, symbol: Symbol, productions: int = 1) -> None:
        self._left -= productions * (symbol.fanout or 1)
        if self._left < 0:
            raise self._limits.reached("rules", f"the components of {symbol.name} {self._fault}")
