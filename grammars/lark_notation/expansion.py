"""Refuse in good time a grammar that Lark would take for ever to compile.

Lark writes out every choice of optional parts, and every use of a template.
"""

from collections import defaultdict
from collections.abc import Callable
from math import prod
from typing import Any

from lark import Tree

from gramlog.base.errors import GramlogError, Place
from gramlog.base.graphs import components
from gramlog.base.limits import Limits

_WRITTEN_OUT = 50  # Lark gives helpers to longer repetitions
_COST = 10  # of a rule that Lark compiles, in rules of our own


def require_few_rules(grammar: Any, limits: Limits, place_of: Callable[[str], Place]) -> None:
    total, most = 0, limits.rules // _COST
    for name, _, tree, _ in grammar.rule_defs:
        if (total := total + _count(tree, most + 1)) > most:
            cause = "the optional parts and choices of this rule multiply"
            raise limits.reached("rules", cause, place_of(name))
    if template := _growing_template(grammar):
        message = f"the template {template} uses itself with ever larger arguments"
        raise GramlogError(message, place_of(template))


def _count(tree: Any, enough: int) -> int:
    counts: dict[int, int] = {}
    for node in tree.iter_subtrees() if tree else ():
        parts = [counts.get(id(child), 1) for child in node.children]
        count = sum(parts) if node.data == "expansions" else prod(parts)
        if node.data == "maybe" or (node.data == "expr" and node.children[1] in ("?", "*")):
            count += 1
        elif node.data == "expr" and node.children[1] == "~":
            least, most = int(node.children[2]), int(node.children[-1])
            count = sum(count**n for n in range(least, most + 1)) if most < _WRITTEN_OUT else count
        counts[id(node)] = min(count, enough)
    return counts.get(id(tree), 0)


def _growing_template(grammar: Any) -> str | None:
    uses: dict[str, list[tuple[str, bool]]] = defaultdict(list)
    for name, parameters, tree, _ in grammar.rule_defs:
        for use in tree.find_data("template_usage") if parameters else ():
            nested = (n for each in use.children[1:] for n in _uses_within(each))
            grows = any(
                getattr(value, "name", None) in parameters
                for inner in nested
                for value in inner.scan_values(bool)
            )
            uses[str(name)].append((use.children[0].name, grows))
    for group in components(list(uses), lambda name: [used for used, _ in uses[name]]):
        for name in group:
            if any(grows and used in group for used, grows in uses[name]):
                return name
    return None


def _uses_within(argument: Any) -> list[Any]:
    return list(argument.find_data("template_usage")) if isinstance(argument, Tree) else []
