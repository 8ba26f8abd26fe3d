"""What `interpret` needs from a formalism that has meanings."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeAlias

from gramlog.base.errors import GramlogError, GramlogWarning, Place
from gramlog.grammars.pmcfg import Derivation, Rule
from gramlog.grammars.semantics.terms import APPLY, BOUND, IOTA, LAMBDA, SYMBOL, Term, subterms
from gramlog.grammars.semantics.writer import write_term
from gramlog.grammars.tree import Tree

Meaning: TypeAlias = Term | str
"""A term, or the text of a value that is no term, such as a tuple."""

_SQUARE = str.maketrans("()", "[]")


class MeaningTree(Tree):
    """Bracket text has square brackets in place of a term's round ones."""

    __slots__ = ()

    def _heading(self) -> str:
        return self.label.translate(_SQUARE)


class Composition(ABC):
    """Builds a value for each node of a derivation from its rule and its children's values.

    One serves one sentence, so it may remember what it likes.
    """

    failure: GramlogError | None = None  # why some derivation has had no reading

    @abstractmethod
    def value(self, rule: Rule, children: Sequence[Any], serial: int) -> Hashable:
        """No other node of the derivation has this `serial`, so it can name a new variable."""

    def readings(self, value: Any) -> Iterable[Meaning]:
        """Give what a whole sentence with this value can mean."""
        return [value]

    def text(self, value: Any) -> str:
        return write_term(value)

    def term(self, value: Any) -> Term | None:
        return value if isinstance(value, Term) else None

    def place(self, node: Derivation) -> Place | None:
        return None

    def clash(self, meaning: Meaning, values: dict[Derivation, Hashable]) -> GramlogWarning | None:
        """If the meaning applies a formula to something, blame the lowest node that does so."""
        if not _applies_a_formula(meaning):
            return None
        terms = ((node, self.term(value)) for node, value in values.items())
        node, term = next((each for each in terms if _applies_a_formula(each[1])), (None, meaning))
        assert isinstance(term, Term)
        message = f"the types clash: a formula is given an argument in {write_term(term):.200}"
        return GramlogWarning(message, self.place(node) if node else None)

    @abstractmethod
    def label(self, rule: Rule) -> str | None:
        """Name a node in the tree of meanings, or give None for one that users do not see."""

    def values(self, derivation: Derivation) -> dict[Derivation, Hashable]:
        values: dict[Derivation, Hashable] = {}
        for serial, node in enumerate(derivation.bottom_up()):
            values[node] = self.value(node.rule, [values[each] for each in node.children], serial)
        return values

    def tree(self, derivation: Derivation) -> Tree:
        """Label each node with its category and its meaning."""
        built: dict[Derivation, list[Tree | str]] = {}
        for node, value in self.values(derivation).items():
            below: list[Tree | str] = []
            waiting = dict(enumerate(node.children))
            for item in (item for component in node.rule.components for item in component):
                if isinstance(item, str):
                    below.append(item)
                elif item.child in waiting:
                    below += built.pop(waiting.pop(item.child))
            below += (each for child in waiting.values() for each in built.pop(child))
            if (label := self.label(node.rule)) is not None:
                text = self.text(value)
                below = [MeaningTree(f"{label}: {text}" if text else label, below)]
            built[node] = below
        [root] = built[derivation]
        assert isinstance(root, Tree)
        return root


def _applies_a_formula(meaning: Meaning | None) -> bool:
    return isinstance(meaning, Term) and any(
        each.kind == APPLY and each.parts[0].kind not in (SYMBOL, BOUND, APPLY, LAMBDA, IOTA)
        for each in subterms(meaning)
    )
