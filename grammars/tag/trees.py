"""The trees of a TAG derivation, here of `Kim often sleeps`.

derived       (S (NP Kim) (VP often (VP sleeps)))
derivation    (sleeps (Kim@1 ) (often@2 ))
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.tag.elementary import Node, NodeKind, addresses
from gramlog.grammars.tag.lowering import TreeUse
from gramlog.grammars.tree import Tree


def derivation_tree(derivation: Derivation) -> Tree:
    """A node is an elementary tree, with the address in its parent at which it attaches."""
    tree = derivation.fold(_elementary_node)
    assert tree is not None
    return tree


def _elementary_node(step: Derivation, built: list[Tree | None]) -> Tree | None:
    if not isinstance(use := step.rule.origin, TreeUse):
        return None  # nothing adjoins here
    attached = [
        Tree(f"{below.label}@{address}", below.children, _step=below._step)
        for address, child in zip(addresses(use.tree.items), use.children, strict=True)
        if child is not None and (below := built[child])
    ]
    return Tree(use.tree.name, attached, _step=step)


@dataclass(eq=False, slots=True)
class _Draft:
    """A tree under construction: its foot gets children only when it adjoins."""

    label: str
    step: Derivation
    children: list["_Draft | str"] = field(default_factory=list)


class _Spliced(NamedTuple):
    root: _Draft
    foot: _Draft | None


def derived_tree(derivation: Derivation) -> Tree:
    whole = derivation.fold(_splice)
    assert whole is not None
    return _freeze(whole.root)


def _splice(step: Derivation, attached: list[_Spliced | None]) -> _Spliced | None:
    """Where a tree adjoins, its root stands in for the node, and its foot gets the children."""
    if not isinstance(use := step.rule.origin, TreeUse):
        return None
    top, foot = _Draft("", step), None
    open_nodes, children = [top], iter(use.children)
    for item in use.tree.items:
        if item is None:
            open_nodes.pop()
        elif isinstance(item, Node):
            child = next(children)
            guest = None if child is None else attached[child]
            node = guest.root if guest else _Draft(item.label, step)
            open_nodes[-1].children.append(node)
            open_nodes.append(guest.foot if guest and guest.foot else node)
            if item.kind is NodeKind.FOOT:
                foot = open_nodes[-1]
        else:
            open_nodes[-1].children.append(item)
    assert isinstance(top.children[0], _Draft)
    return _Spliced(top.children[0], foot)


def _freeze(root: _Draft) -> Tree:
    drafts = [root]
    for draft in drafts:
        drafts += (child for child in draft.children if isinstance(child, _Draft))
    frozen: dict[_Draft, Tree] = {}
    for draft in reversed(drafts):
        children = (c if isinstance(c, str) else frozen.pop(c) for c in draft.children)
        frozen[draft] = Tree(draft.label, children, _step=draft.step)
    return frozen[root]
