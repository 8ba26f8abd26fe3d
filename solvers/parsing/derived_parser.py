"""Parse with a derived grammar, and give derivations in the rules that it was made from."""

from collections.abc import Sequence

from gramlog.compiler.rewrites import is_auxiliary
from gramlog.grammars.pmcfg import Derivation, Rule
from gramlog.solvers.parsing.parser import Parser


class DerivedParser(Parser):
    def own_derivation(self, preorder: Sequence[tuple[int, int]]) -> Derivation:
        return super().derivation(preorder)

    def derivation(self, preorder: Sequence[tuple[int, int]]) -> Derivation:
        """Give it in the rules of the grammar that this one was made from."""
        root = self.own_derivation(preorder)
        for node in root.bottom_up():
            node.children = [c for c in node.children if not is_auxiliary(c.rule.head)]
            if isinstance(node.rule.origin, Rule):
                node.rule = node.rule.origin
        return root.children[0] if is_auxiliary(root.rule.head) else root
