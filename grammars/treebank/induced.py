"""A PCFG or MCFG with a treebank record. Its trees have neither marks nor helpers.

An unknown word is read as its treebank spelling (-LRB-), else in lower case if it has a capital,
else as the narrowest class that the grammar has. Parses that differ only in their marks print
alike; `--tree derivation` shows the marks.
"""

from collections.abc import Callable
from dataclasses import dataclass

from gramlog.grammars.cfg.grammar import Cfg
from gramlog.grammars.dependencies import DEPENDENCIES, dependency_tree
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.tree import Tree
from gramlog.grammars.treebank.heads import head_by_labels
from gramlog.grammars.treebank.record import Record
from gramlog.grammars.treebank.symbols import OF_ROOT, ROOT, label_of
from gramlog.grammars.treebank.word_classes import terminal

_Parts = list[Tree | str]


@dataclass(frozen=True)
class Induced(Formalism):
    record: Record

    def terminals(self, words: tuple[str, ...]) -> tuple[str, ...]:
        known, scheme = self.pmcfg.words, self.record.unknown
        return tuple([terminal(word, known, scheme) for word in words])

    def with_words(self, tree: Tree, words: tuple[str, ...]) -> Tree:
        remaining = iter(words)
        return _rebuilt(tree, leaf=lambda _: next(remaining))

    def tree_of(self, derivation: Derivation, kind: str, words: tuple[str, ...]) -> Tree:
        """Head rules give the dependencies, from the tree as the treebank would have it."""
        if kind != DEPENDENCIES:
            return super().tree_of(derivation, kind, words)
        phrases = super().tree_of(derivation, self.tree_kinds[0], words)
        return dependency_tree(phrases, _head_child, numbered="discbracket" in self.tree_kinds)

    def with_root(self, tree: Tree) -> Tree:
        """Give the start symbol's node the form that it has in the treebank."""
        if tree.label != ROOT or self.record.root == "kept":
            return tree
        only = tree.children[0] if len(tree.children) == 1 else None
        if self.record.root == "removed" and isinstance(only, Tree):
            return only
        return Tree("", tree.children, _step=tree._step)

    def _plain(self, tree: Tree, arrange: Callable[[_Parts], _Parts] = list) -> Tree:
        raised: _Parts = []

        def unmark(node: Tree, children: _Parts) -> _Parts:
            label = label_of(node.label)
            if node is tree:
                label, children = label or node.label, children + raised
            if label is None:
                return children
            plain = Tree(label, arrange(children), _step=node._step)
            if OF_ROOT in node.label and node is not tree:
                raised.append(plain)
                return []
            return [plain]

        return self.with_root(_rebuilt(tree, unmark))


@dataclass(frozen=True)
class InducedCfg(Induced, Cfg):
    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return "treebank", "derivation", DEPENDENCIES

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        tree = Cfg.tree(self, derivation, "derivation")
        return self._plain(tree) if kind == "treebank" else tree

    def dumps(self, digits: int = 30) -> str:
        return f"{self.record}\n{Cfg.dumps(self, digits)}"


@dataclass(frozen=True)
class InducedMcfg(Induced, Mcfg):
    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return "discbracket", "spans", "derivation", DEPENDENCIES

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        tree = Mcfg.tree(self, derivation, kind)
        if kind != "discbracket":
            return tree
        return self._plain(tree, lambda children: sorted(children, key=_first_position))

    def with_words(self, tree: Tree, words: tuple[str, ...]) -> Tree:
        """Only discbracket says where each word stands, so the other kinds show word classes."""
        pairs = enumerate(zip(self.terminals(words), words, strict=True))
        leaves = {f"{at}={known}": f"{at}={word}" for at, (known, word) in pairs}
        return _rebuilt(tree, leaf=lambda leaf: leaves.get(leaf, leaf))

    def dumps(self, digits: int = 30) -> str:
        return f"{self.record}\n{Mcfg.dumps(self, digits)}"


def with_record(grammar: Formalism, record: Record) -> Induced:
    kind = InducedCfg if isinstance(grammar, Cfg) else InducedMcfg
    return kind(grammar.pmcfg, record, warnings=grammar.warnings)


def _head_child(phrase: Tree) -> int:
    labels = [child.label if isinstance(child, Tree) else "" for child in phrase.children]
    return head_by_labels(phrase.label, tuple(labels)) if len(labels) > 1 else 0


def _first_position(part: Tree | str) -> int:
    while isinstance(part, Tree):
        part = part.children[0]
    return int(part.partition("=")[0])


def _same(node: Tree, children: _Parts) -> _Parts:
    return [Tree(node.label, children, spans=node.spans, _step=node._step)]


def _rebuilt(
    tree: Tree,
    replace: Callable[[Tree, _Parts], _Parts] = _same,
    leaf: Callable[[str], str] = str,
) -> Tree:
    """Replace leaves from left to right, and each node once its children are replaced."""
    parts: _Parts = []
    stack: list[tuple[Tree | str, int | None]] = [(tree, None)]
    while stack:
        node, first = stack.pop()
        if isinstance(node, str):
            parts.append(leaf(node))
        elif first is None:
            stack.append((node, len(parts)))
            stack += [(child, None) for child in reversed(node.children)]
        else:
            parts[first:] = replace(node, parts[first:])
    assert isinstance(parts[0], Tree)
    return parts[0]
