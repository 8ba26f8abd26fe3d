"""A feature grammar that is multiplied out, and the way from its derivations to those as written.

Its rules have the written rule as their `origin`. Those of helpers and of the start have none.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from gramlog.grammars.formalism import Formalism
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import Derivation, Rule
from gramlog.grammars.tree import Tree


@dataclass(frozen=True)
class Expanded(Formalism):
    written: Formalism

    @property
    def format(self) -> str:
        return self.written.format

    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return self.written.tree_kinds

    @property
    def vocabulary(self) -> frozenset[str]:
        return self.written.vocabulary

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        return self.written.tree(derivation, kind)

    def dumps(self, digits: int = 30) -> str:
        return self.written.dumps(digits)

    def substituted(self, values: Mapping[str, Weight]) -> "Expanded":
        pmcfg = self.pmcfg.substituted(values)
        return replace(self, pmcfg=pmcfg, written=self.written.substituted(values))


def as_written(derivation: Derivation) -> Derivation:
    """Turn a derivation into one in the written rules, unless it is one already."""
    if isinstance(derivation.rule.origin, str):
        return derivation
    built: dict[Derivation, list[Derivation]] = {}
    for node in derivation.bottom_up():
        children = [each for child in node.children for each in built[child]]
        origin = node.rule.origin
        built[node] = [Derivation(origin, children)] if isinstance(origin, Rule) else children
    return built[derivation][0]
