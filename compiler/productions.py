"""The grammar that the passes of this package hand on: each symbol is a use of a nonterminal."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.compiler.deduction import DerivationStep
from gramlog.grammars.pmcfg import Component, Pmcfg, Ref
from gramlog.grammars.useful import productive

ComponentRun = tuple[int, ...]
"""Components of a nonterminal that stand side by side, and so need only one span."""

HELPER = DerivationStep()


@dataclass(eq=False, slots=True)
class Symbol:
    """A nonterminal, or a helper of binarisation, with one span for each of `runs`."""

    name: str
    runs: tuple[ComponentRun, ...]
    empty: ComponentRun = ()  # the components that are known to be empty, and have no span
    is_helper: bool = False

    @property
    def fanout(self) -> int:
        return len(self.runs)


class Production(NamedTuple):
    body: tuple[Symbol, ...]
    components: tuple[Component, ...]
    step: DerivationStep = HELPER


Productions = dict[Symbol, list[Production]]
"""Every symbol of a body is a key, and derives something."""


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


def separate(components: Iterable[int]) -> tuple[ComponentRun, ...]:
    return tuple((component,) for component in components)


def rename(items: Iterable[str | Ref], renamed: Mapping[Ref, Ref]) -> Component:
    """Keep the words, and the references that have a new name."""
    return tuple(filter(None, [i if isinstance(i, str) else renamed.get(i) for i in items]))


def trim(productions: Productions, roots: Iterable[Symbol]) -> Productions:
    """Keep what the roots reach, from the top down."""
    reached = reachable(roots, lambda s: [child for p in productions[s] for child in p.body])
    return {symbol: productions[symbol] for symbol in reached}


def from_pmcfg(pmcfg: Pmcfg) -> tuple[Productions, dict[str, Symbol]]:
    """Keep the productive rules, and give the symbol of each productive nonterminal."""
    finishes = productive(pmcfg.rules)
    symbols = {
        name: Symbol(name, separate(range(fanout)))
        for name, fanout in pmcfg.fanouts.items()
        if name in finishes
    }
    productions: Productions = {symbol: [] for symbol in symbols.values()}
    for index, rule in enumerate(pmcfg.rules):
        if finishes.issuperset(rule.body):
            body = tuple([symbols[child] for child in rule.body])
            productions[symbols[rule.head]].append(
                Production(body, rule.components, DerivationStep(index))
            )
    return productions, symbols
