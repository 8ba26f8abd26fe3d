r"""The tree of a CCG derivation. A node's label is its category.

Bracket text has braces in place of a category's own brackets:

    (S (NP Kim) (S\NP ({S\NP}/NP likes) (NP tea)))
"""

from collections.abc import Iterable

from gramlog.base.released_names import released_names
from gramlog.grammars.ccg.categories import show
from gramlog.grammars.ccg.closure import Combination
from gramlog.grammars.ccg.entries import Entry
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.tree import Tree, span_text

__getattr__ = released_names(__name__, _restore="gramlog.tree.restore_released_ccg_tree")

_BRACES = str.maketrans("()", "{}")


class CategoryTree(Tree):
    """`rule` is the name of the combinator that made this node, or "" for a word's category."""

    __slots__ = ("rule",)

    def __init__(
        self, label: str, rule: str, children: Iterable[Tree | str], step: Derivation | None = None
    ) -> None:
        super().__init__(label, children, _step=step)
        self.rule = rule

    def _heading(self) -> str:
        return self.label.translate(_BRACES) + span_text(self._spans)


def derivation_tree(derivation: Derivation, with_rules: bool) -> CategoryTree:
    """`with_rules` adds each combinator to the label of what it makes, after a colon."""
    built: list[CategoryTree] = []
    for node in derivation.bottom_up():
        origin = node.rule.origin
        if isinstance(origin, Entry):
            built.append(CategoryTree(show(origin.category), "", [origin.word], node))
        elif isinstance(origin, Combination):
            first, rule = len(built) - len(node.children), origin.rule.name
            label = show(origin.result) + (f":{rule}" if with_rules else "")
            built[first:] = [CategoryTree(label, rule, built[first:], node)]
    return built[0]
