"""Lower a TAG to a well-nested MCFG of fan-out 2, with one rule for each use of a tree.

An initial tree derives one string, and an auxiliary tree the two on either side of its foot
(Vijay-Shanker, Weir and Joshi 1987). A nonterminal is named like the node that asks for it: NP for
substitution, VP* for free adjunction, and VP*@OA or VP*@SA{often} under a constraint.

    (S NP↓ (VP sleeps))      S(x y1 'sleeps' y2) <- NP(x), VP*(y1, y2)
    (VP@NA often VP*)        VP*('often', '')            and for no adjunction: VP*('', '')
"""

from collections import defaultdict
from typing import NamedTuple

from gramlog.base.errors import Source
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.base.released_names import released_names
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule
from gramlog.grammars.tag.elementary import (
    FREE,
    NULL,
    Constraint,
    Elementary,
    Node,
    NodeKind,
    TreeSet,
    Unadjoined,
)


class TreeUse(NamedTuple):
    """The origin of a tree's rule. The rule for no adjunction has none."""

    tree: Elementary
    children: tuple[int | None, ...]  # for each node, the child that attaches there, if one can


def lower(grammar: TreeSet, source: Source, limits: Limits) -> Pmcfg:
    return Pmcfg(grammar.start, _Lowering(grammar, source, limits).run(), grammar.weighted, source)


class _Lowering:
    def __init__(self, grammar: TreeSet, source: Source, limits: Limits) -> None:
        self.grammar, self.source, self.limits = grammar, source, limits
        self.auxiliary: dict[str, dict[str, Elementary]] = defaultdict(dict)
        for tree in grammar.trees:
            if tree.is_auxiliary:
                self.auxiliary[tree.root][tree.name] = tree
        self.names = Names(node.label for tree in grammar.trees for node in tree.nodes)
        self.sites: dict[tuple[str, Constraint], str] = {}

    def run(self) -> tuple[Rule, ...]:
        templates = {tree.name: self._rule(tree) for tree in self.grammar.trees}
        rules = [templates[tree.name] for tree in self.grammar.trees if not tree.is_auxiliary]
        offered = {name for site in self.sites for name in self._allowed(*site)}
        for label, trees in self.auxiliary.items():
            if not offered.issuperset(trees):  # a tree with no site still has a rule, for its words
                self._site(label, FREE)
        for (label, constraint), head in self.sites.items():
            rules += (templates[n]._replace(head=head) for n in self._allowed(label, constraint))
            if not constraint.obligatory:
                _, weight, line, decimal = self.grammar.unadjoined.get(label, Unadjoined(label))
                rules.append(Rule(head, (), ((), ()), weight, line, decimal))
            if len(rules) > self.limits.rules + len(templates):
                cause = "each auxiliary tree has a rule for each constraint that allows it"
                raise self.limits.reached("rules", cause, self.source.at(rules[-1].line or 1))
        return tuple(rules)

    def _allowed(self, label: str, constraint: Constraint) -> tuple[str, ...]:
        return (
            tuple(self.auxiliary.get(label, ())) if constraint.names is None else constraint.names
        )

    def _site(self, label: str, constraint: Constraint) -> str:
        if (label, constraint) not in self.sites:
            name = f"{label}*{'' if constraint == FREE else constraint}"
            self.sites[label, constraint] = self.names.fresh(name)
        return self.sites[label, constraint]

    def _child(self, node: Node) -> str | None:
        """Name what attaches at a node, unless nothing can."""
        if node.kind is NodeKind.SUBSTITUTION:
            return node.label
        if node.constraint == NULL or (
            node.constraint == FREE and node.label not in self.auxiliary
        ):
            return None
        return self._site(node.label, node.constraint)

    def _rule(self, tree: Elementary) -> Rule:
        body: list[str] = []
        children: list[int | None] = []
        components: list[list[str | Ref]] = [[]]
        closings: list[list[Ref]] = []
        for item in tree.items:
            if item is None:
                components[-1] += closings.pop()
            elif isinstance(item, str):
                components[-1].append(item)
            else:
                closings.append([])
                child = self._child(item)
                children.append(None if child is None else len(body))
                if child is not None:
                    components[-1].append(Ref(len(body), 0))
                    if item.kind is not NodeKind.SUBSTITUTION:
                        closings[-1].append(Ref(len(body), 1))
                    body.append(child)
                if item.kind is NodeKind.FOOT:
                    components.append([])
        parts, use = tuple(map(tuple, components)), TreeUse(tree, tuple(children))
        return Rule(tree.root, tuple(body), parts, tree.weight, tree.line, tree.decimal, use)


__getattr__ = released_names(__name__, Use=f"{__name__}.TreeUse")
