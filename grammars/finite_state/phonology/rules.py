"""Compile ordered rewrite rules, and show a derivation as a table.

underlying     pati
t -> s / _ i   pasi
i -> ε / _ #   pas
surface        pas
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple, cast

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.application import ranked_outputs
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.phonology.notation import Notation, pairs_of
from gramlog.grammars.finite_state.replacement import Direction, rewrite

_MOST_FORMS = 8  # in a cell


class NamedRule(NamedTuple):
    name: str
    net: Net


def read_rules(source: Source) -> list[NamedRule]:
    notation, rules = Notation(source), []
    for line in notation.lines:
        if all(token.kind != "arrow" for token in line.tokens):
            raise line.start.error(
                "expected a rule such as t -> d / V _ V, or a class such as V = a e i; "
                "if this is a title or a comment, begin it with #"
            )
        change = notation.change(line.tokens)
        if change.new is None:
            raise line.start.error("the arrow stands before the /, and outside all brackets")
        if not any(len(item.members) > 1 for items in change.old for item in items):
            for item in (item for items in change.new for item in items):
                if item.token.kind == "[" and len(item.members) > 1:
                    item.token.warn(
                        "these brackets give an output for each segment; for one string, leave "
                        "them out, and for a free choice, put | between the outputs"
                    )
        *_, direction = (each for each in line.options if each not in ("optional", "obligatory"))
        optional = "optional" in line.options
        net = rewrite(pairs_of(change), change.contexts, cast(Direction, direction), optional)
        rules.append(NamedRule(line.name or line.start.text, net))
    if not rules:
        raise GramlogError("this file has no rule", source.at(1))
    return rules


def cascade(rules: Sequence[NamedRule]) -> Net:
    net = rules[0].net
    for rule in rules[1:]:
        net = compacted(algebra.compose(net, rule.net))
    return net


def derivation(rules: Sequence[tuple[str, Net]], symbols: Sequence[str]) -> Iterator[list[str]]:
    """Yield the rows of the table. A dash stands where a rule changes nothing."""
    forms = algebra.string(symbols)
    yield ["underlying", _listed(forms)]
    for name, net in rules:
        before, forms = forms, compacted(algebra.lower_side(algebra.compose(forms, net)))
        pairs = (before, forms), (forms, before)
        is_same = all(algebra.is_empty(algebra.difference(*pair)) for pair in pairs)
        yield [name, "—" if is_same else _listed(forms)]
    yield ["surface", _listed(forms)]


def _listed(forms: Net) -> str:
    shown = [each.output or "ε" for each in islice(ranked_outputs(forms, ""), _MOST_FORMS + 1)]
    return ", ".join(shown[:_MOST_FORMS] + ["..."] * (len(shown) > _MOST_FORMS))
