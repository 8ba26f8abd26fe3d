"""A synchronous grammar as a formalism.

It lowers to the CFG of its source side, rule for rule, so two rules of that CFG may be alike. The
target side is kept as the rule's origin.

    NP -> Adj N / N Adj        body: Adj, N      origin: Target(Ref(1,0) Ref(0,0))
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gramlog.base.errors import GramlogError
from gramlog.grammars.formalism import Fact, Formalism, ListedRule, Spans
from gramlog.grammars.notation.spelling import write_label, write_word
from gramlog.grammars.notation.weights import as_read_back, with_weights
from gramlog.grammars.phrase_trees import phrase_tree
from gramlog.grammars.pmcfg import Component, Derivation, Pmcfg, Ref, Rule
from gramlog.grammars.tree import Tree

_RELATIONS = {"target_rhs": 3, "target_word": 3, "reordered": 3, "emits": 4}


class Target(NamedTuple):
    items: Component


def target_of(rule: Rule) -> Component:
    assert isinstance(rule.origin, Target)
    return rule.origin.items


@dataclass(frozen=True)
class Scfg(Formalism):
    lost_by_rewriting = "the target side of a synchronous grammar"

    @property
    def format(self) -> str:
        return "scfg"

    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return ("source", "target")

    @property
    def equality_key(self) -> tuple[object, ...]:
        rules = ((*r[:3], r.origin, as_read_back(r.weight)) for r in self.pmcfg.rules)
        return self.pmcfg.start, self.pmcfg.weighted, frozenset(rules)

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        return phrase_tree(derivation, side=target_of if kind == "target" else None)

    def own_rules(self) -> Iterator[ListedRule]:
        return (ListedRule.of(rule, write_rule(rule)) for rule in self.pmcfg.rules)

    def dumps(self, digits: int = 30) -> str:
        rules, lines = self.pmcfg.rules, [f"%start {_write_label(self.pmcfg.start)}"]
        lines += with_weights(map(write_rule, rules), rules, self.pmcfg.weighted, digits)
        return "\n".join(lines) + "\n"

    def reweighted(self, pmcfg: Pmcfg) -> "Scfg":
        return Scfg(pmcfg)

    def reversed(self) -> "Scfg":
        """Swap the two sides."""
        return Scfg(replace(self.pmcfg, rules=tuple(map(_swapped, self.pmcfg.rules))))

    @property
    def relations(self) -> Mapping[str, int]:
        return _RELATIONS

    def facts(self, rule: Rule, head_spans: Spans, child_spans: Sequence[Spans]) -> Iterator[Fact]:
        items, span = target_of(rule), head_spans[0] or ()
        order = [item.child for item in items if isinstance(item, Ref)]
        if order != sorted(order):
            yield "reordered", (rule.head, *span)
        yield from (("emits", (rule.head, *span, item)) for item in items if isinstance(item, str))

    def static_facts(self) -> Iterator[Fact]:
        for number, rule in enumerate(self.pmcfg.rules):
            for place, item in enumerate(target_of(rule)):
                if isinstance(item, str):
                    yield "target_word", (number, place, item)
                else:
                    yield "target_rhs", (number, place, rule.body[item.child])


def is_synchronous(grammar: Formalism) -> bool:
    return isinstance(grammar, Scfg)


def require_synchronous(grammar: Formalism) -> Scfg:
    if not isinstance(grammar, Scfg):
        raise GramlogError(
            f"this needs a synchronous grammar, with two sides to each rule (.scfg), "
            f"and this one is .{grammar.format}"
        )
    return grammar


def _swapped(rule: Rule) -> Rule:
    order = [item.child for item in target_of(rule) if isinstance(item, Ref)]
    new = {child: Ref(place, 0) for place, child in enumerate(order)}
    source, target = (
        tuple(item if isinstance(item, str) else new[item.child] for item in side)
        for side in (target_of(rule), rule.components[0])
    )
    body = tuple(rule.body[child] for child in order)
    return rule._replace(body=body, components=(source,), origin=Target(target))


def write_rule(rule: Rule) -> str:
    """Leave out the weight, and the links that names alone make plain."""
    uses = Counter(rule.body)
    names = [
        _write_label(name) + (f":{number}" if uses[name] > 1 else "")
        for number, name in enumerate(rule.body, 1)
    ]
    source, target = (
        " ".join(write_word(i) if isinstance(i, str) else names[i.child] for i in side) or "''"
        for side in (rule.components[0], target_of(rule))
    )
    return f"{_write_label(rule.head)} -> {source} / {target}"


def _write_label(label: str) -> str:
    return "\\/" if label == "/" else write_label(label).replace(":", "\\:")
