"""The form of a grammar on its way to clauses, in the compilers of spans and of tuples alike.

    S -> NP 'sleeps'      head: S    body: NP    components: [Ref(0,0) 'sleeps']    step: rule 0

A symbol is one use of a nonterminal, or a helper. Once no body has more than two symbols, each
production becomes one tagged clause, and its step leads back to the grammar's own rule.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.base.records import maker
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


make_production, _make_step = maker(Production), maker(DerivationStep)

HeadedProduction = tuple[Symbol, Production]

Productions = dict[Symbol, list[Production]]
"""Every symbol of a body is a key, and derives something."""


def separate(components: Iterable[int]) -> tuple[ComponentRun, ...]:
    return tuple((component,) for component in components)


def rename(items: Iterable[str | Ref], renamed: Mapping[Ref, Ref]) -> Component:
    """Keep the words, and the references that have a new name."""
    return tuple(filter(None, [i if isinstance(i, str) else renamed.get(i) for i in items]))


def trim(productions: Productions, roots: Iterable[Symbol]) -> Productions:
    """Keep what the roots reach, from the top down."""
    reached = reachable(roots, lambda s: [child for p in productions[s] for child in p.body])
    return {symbol: productions[symbol] for symbol in reached}


def by_head(productions: Iterable[HeadedProduction], heads: Iterable[Symbol]) -> Productions:
    grouped: Productions = {head: [] for head in heads}
    for head, production in productions:
        grouped[head].append(production)
    return grouped


def productive_productions(pmcfg: Pmcfg) -> tuple[list[HeadedProduction], dict[str, Symbol]]:
    """Keep the productive rules in their order, and give the symbol of every nonterminal."""
    runs = {fanout: separate(range(fanout)) for fanout in set(pmcfg.fanouts.values())}
    symbols = {name: Symbol(name, runs[fanout]) for name, fanout in pmcfg.fanouts.items()}
    finishes = productive(pmcfg.rules)
    bodies: dict[tuple[str, ...], tuple[Symbol, ...]] = {}  # shared, to save time and memory
    productions = []
    for index, rule in enumerate(pmcfg.rules):
        body = bodies.get(rule.body)
        if body is None:
            if not finishes.issuperset(rule.body):
                continue
            body = bodies[rule.body] = tuple(map(symbols.__getitem__, rule.body))
        production = make_production((body, rule.components, _make_step((index, None))))
        productions.append((symbols[rule.head], production))
    return productions, symbols


def from_pmcfg(pmcfg: Pmcfg) -> tuple[Productions, dict[str, Symbol]]:
    """Group the productive rules by head, and give the symbol of each productive nonterminal."""
    productions, symbols = productive_productions(pmcfg)
    grouped = {head: own for head, own in by_head(productions, symbols.values()).items() if own}
    return grouped, {head.name: head for head in grouped}
