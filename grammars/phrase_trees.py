"""The tree of a derivation in context-free rules: one node for each use of a rule."""

from collections.abc import Callable, Iterable

from gramlog.grammars.pmcfg import Component, Derivation, Rule
from gramlog.grammars.tree import Tree


def phrase_tree(
    derivation: Derivation,
    label: Callable[[Derivation], str] | None = None,
    side: Callable[[Rule], Component] | None = None,
) -> Tree:
    """By default a node's label is its rule's head, and its children are the right side."""
    built: list[Tree] = []
    for node in derivation.bottom_up():
        first, rule = len(built) - len(node.children), node.rule
        items = side(rule) if side else rule.components[0]
        children = [i if isinstance(i, str) else built[first + i.child] for i in items]
        built[first:] = [Tree(label(node) if label else rule.head, children, _step=node)]
    return built[0]


def replace_leaves(tree: Tree, words: Iterable[str]) -> None:
    """Change the tree itself, from left to right."""
    remaining = iter(words)
    stack: list[tuple[Tree, list[Tree | str]]] = [(tree, [])]
    while stack:
        node, children = stack[-1]
        if len(children) == len(node.children):
            stack.pop()[0].children = tuple(children)
        elif isinstance(child := node.children[len(children)], str):
            children.append(next(remaining))
        else:
            children.append(child)
            stack.append((child, []))


def add_words_under_tags(tree: Tree, words: Iterable[str]) -> None:
    """(NP D N) becomes (NP (D the) (N dog)), and (N N) becomes (N dog)."""
    stack, typed = [(tree, 0)], iter(words)
    while stack:
        node, at = stack.pop()
        if at == len(node.children):
            continue
        stack.append((node, at + 1))
        if not isinstance(child := node.children[at], str):
            stack.append((child, 0))
        elif node.children == (node.label,):
            node.children = (next(typed),)
        else:
            tagged = Tree(child, [next(typed)])
            node.children = (*node.children[:at], tagged, *node.children[at + 1 :])
