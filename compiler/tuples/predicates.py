"""Name the predicate of each symbol.

A                   all the components of A, in their own order
A[2,0+1]            component 2, then components 0 and 1 side by side; any other is deleted
A[0;empty 1,2]      component 0, when components 1 and 2 are empty
"""

from collections.abc import Iterable, Mapping

from gramlog.base.names import Names
from gramlog.compiler.deduction import PredicateCategory
from gramlog.compiler.productions import Symbol, separate


def name_predicates(
    symbols: Iterable[Symbol], fanouts: Mapping[str, int], names: Names
) -> dict[Symbol, str]:
    """Serve the nonterminals first, so that no helper takes the name of one."""
    labels = {symbol: _label(symbol, fanouts) for symbol in symbols}
    first = sorted(labels, key=lambda symbol: symbol.is_helper or labels[symbol] != symbol.name)
    return {symbol: names.fresh(labels[symbol]) for symbol in first}


def _label(symbol: Symbol, fanouts: Mapping[str, int]) -> str:
    whole = symbol.fanout if symbol.is_helper else fanouts[symbol.name]
    if not symbol.empty and symbol.fanout == whole and symbol.runs == separate(range(whole)):
        return symbol.name
    parts = [",".join(["+".join(map(str, run)) for run in symbol.runs])] if symbol.runs else []
    if symbol.empty:
        parts.append(f"empty {','.join(map(str, symbol.empty))}")
    return f"{symbol.name}[{';'.join(parts)}]"


def categories(predicates: Mapping[Symbol, str]) -> dict[str, PredicateCategory]:
    """A span of fused components counts as that of the first."""
    return {
        predicate: PredicateCategory(symbol.name, tuple([run[0] for run in symbol.runs]))
        for symbol, predicate in predicates.items()
        if not symbol.is_helper
    }
