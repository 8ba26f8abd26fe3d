"""A bilexical grammar as a formalism: its trees, its dependencies and its text."""

from dataclasses import dataclass, replace

from gramlog.grammars.bilexical.rules import head_place, symbol_of, write_rule, write_symbol
from gramlog.grammars.dependencies import DEPENDENCIES, dependency_tree
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.notation.weights import as_read_back, with_weights
from gramlog.grammars.phrase_trees import phrase_tree
from gramlog.grammars.pmcfg import Derivation, Pmcfg
from gramlog.grammars.tree import Tree
from gramlog.grammars.treebank.induced import Induced
from gramlog.grammars.treebank.symbols import label_of


@dataclass(frozen=True)
class Lcfg(Formalism):
    @property
    def format(self) -> str:
        return "lcfg"

    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return "derivation", "categories", DEPENDENCIES

    @property
    def equality_key(self) -> tuple[object, ...]:
        rules = ((*r[:3], head_place(r), as_read_back(r.weight)) for r in self.pmcfg.rules)
        return self.pmcfg.start, self.pmcfg.weighted, frozenset(rules)

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        return self.tree_of(derivation, kind, ())

    def tree_of(self, derivation: Derivation, kind: str, words: tuple[str, ...]) -> Tree:
        """`words` take the place of the terminals, if they are given."""
        if len(derivation.children) == 1:  # S -> S[eat] only says that S[eat] is a sentence
            [only] = derivation.children
            if derivation.rule.head == symbol_of(only.rule.head).category:
                derivation = only
        tree = phrase_tree(derivation, lambda node: self._label(node.rule.head, kind))
        if words:
            tree = self.with_words(tree, words)
        return dependency_tree(tree, _head_child) if kind == DEPENDENCIES else tree

    def _label(self, nonterminal: str, kind: str) -> str:
        return nonterminal if kind == "derivation" else symbol_of(nonterminal).category

    def dumps(self, digits: int = 30) -> str:
        rules, lines = self.pmcfg.rules, [f"%start {write_symbol(symbol_of(self.pmcfg.start))}"]
        lines += with_weights(map(write_rule, rules), rules, self.pmcfg.weighted, digits)
        return "".join(f"{line}\n" for line in lines)

    def reweighted(self, pmcfg: Pmcfg) -> "Lcfg":
        return replace(self, pmcfg=pmcfg, warnings=())


@dataclass(frozen=True)
class InducedLcfg(Induced, Lcfg):
    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return "treebank", "derivation", DEPENDENCIES

    def tree_of(self, derivation: Derivation, kind: str, words: tuple[str, ...]) -> Tree:
        tree = Lcfg.tree_of(self, derivation, kind, words)
        return self._plain(tree) if kind == "treebank" else tree

    def _label(self, nonterminal: str, kind: str) -> str:
        label = super()._label(nonterminal, kind)
        return label_of(label) or label if kind == DEPENDENCIES else label

    def dumps(self, digits: int = 30) -> str:
        return f"{self.record}\n{Lcfg.dumps(self, digits)}"


def _head_child(node: Tree) -> int:
    return head_place(node._step.rule) if node._step else 0
