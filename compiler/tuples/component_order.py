"""Give each nonterminal a symbol for every way in which its components stand in a sentence.

    S(y x z) <- A(x, y, z, w)        S(v) <- A[1+0+2](v)

From the roots down, a symbol keeps only the components that are pronounced, so no rule deletes any
more. If `ordered`, it has them in the order in which they first are, so no rule permutes; and those
that always stand side by side are fused, which lowers the fan-out.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.compiler.productions import (
    ComponentRun,
    Production,
    Productions,
    Symbol,
    rename,
    separate,
)
from gramlog.compiler.tuples.growth import GrowthBudget
from gramlog.grammars.pmcfg import Component, Ref

_Runs = tuple[ComponentRun, ...]


class _Arranged(NamedTuple):
    components: tuple[Component, ...]
    child_runs: tuple[_Runs, ...]


def arrange(
    productions: Productions, roots: Sequence[Symbol], limits: Limits, *, ordered: bool
) -> tuple[Productions, list[Symbol]]:
    """Give the new productions, and the symbols that stand for the roots."""
    symbols: dict[tuple[Symbol, _Runs], Symbol] = {}
    origins: dict[Symbol, tuple[Symbol, _Runs]] = {}
    shapes: dict[tuple[int, tuple[Component, ...], _Runs], _Arranged] = {}

    def use(old: Symbol, runs: _Runs) -> Symbol:
        new = symbols.get((old, runs))
        if new is None:
            original = tuple([tuple([k for index in run for k in old.runs[index]]) for run in runs])
            new = symbols[old, runs] = Symbol(old.name, original, old.empty, old.is_helper)
            origins[new] = old, runs
        return new

    arranged: Productions = {}
    budget = GrowthBudget(productions, limits, "are used in too many combinations")

    def expand(new: Symbol) -> list[Symbol]:
        """Write the productions of a symbol, and give the symbols that they use."""
        old, runs = origins[new]
        budget.spend(old, len(productions[old]))
        arranged[new] = []
        used: list[Symbol] = []
        for body, components, step in productions[old]:
            key = len(body), components, runs
            shape = shapes.get(key) or shapes.setdefault(key, _arranged(*key, ordered))
            children = tuple(map(use, body, shape.child_runs))
            arranged[new].append(Production(children, shape.components, step))
            used += children
        return used

    new_roots = [use(root, separate(range(root.fanout))) for root in roots]
    reachable(new_roots, expand)
    return arranged, new_roots


def _arranged(
    rank: int, components: tuple[Component, ...], runs: _Runs, ordered: bool
) -> _Arranged:
    pronounced = [[item for index in run for item in components[index]] for run in runs]
    refs = dict.fromkeys(item for items in pronounced for item in items if isinstance(item, Ref))
    fused = _fused(pronounced) if ordered else set()
    child_runs: list[list[ComponentRun]] = [[] for _ in range(rank)]
    renamed: dict[Ref, Ref] = {}
    for ref in refs if ordered else sorted(refs):
        own = child_runs[ref.child]
        if ref in fused:
            own[-1] += (ref.component,)
        else:
            renamed[ref] = Ref(ref.child, len(own))
            own.append((ref.component,))
    kept = tuple(rename(items, renamed) for items in pronounced)
    return _Arranged(kept, tuple(map(tuple, child_runs)))


def _fused(components: Sequence[Sequence[str | Ref]]) -> set[Ref]:
    """Find each y that always comes right after some x of the same child, and x always before y."""
    before: dict[str | Ref | None, set[str | Ref | None]] = {}
    after: dict[str | Ref | None, set[str | Ref | None]] = {}
    for items in components:
        for left, right in zip((None, *items), (*items, None), strict=True):
            before.setdefault(right, set()).add(left)
            after.setdefault(left, set()).add(right)
    return {
        right
        for right, (left, *others) in before.items()
        if isinstance(left, Ref) and isinstance(right, Ref) and left.child == right.child
        if not others and len(after[left]) == 1
    }
