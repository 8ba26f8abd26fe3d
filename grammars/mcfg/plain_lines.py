"""Read a file that is laid out as `dumps` writes it, several times as fast as mcfg.lark does.

    A(x1 y, 'c' x2) <- B(x1, x2), C(y) [1/3]

Any other file, and any file with a fault, is left to the full reader, which can say where it is.
"""

import re
from functools import cache

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.mcfg.fanouts import Fanouts
from gramlog.grammars.mcfg.grammar import Mcfg
from gramlog.grammars.notation.rule_weights import RuleWeights
from gramlog.grammars.notation.spelling import read_label, read_quoted
from gramlog.grammars.pmcfg import Component, Ref, Rule

_LABEL = r"""(?![#%,\['"‘“←]|<-|:-)(?>(?:[^\s()\\]++|\\.)+)"""
_VARIABLE = r"[a-z][a-z0-9_]*+"
_ITEM = rf"""(?:'[^']++'|"[^"]++"|{_VARIABLE})"""
_CHILD = rf"({_LABEL})\(({_VARIABLE}(?>(?:, {_VARIABLE})*))\)"
_RULE = re.compile(
    rf"(?P<head>{_LABEL})\((?P<items>{_ITEM}(?>(?:,? {_ITEM})*))\)"
    rf"(?: <- (?P<body>{_CHILD}(?>(?:, {_CHILD})*)))?(?: \[(?P<weight>[^\[\]]+)\])?"
)
_START = re.compile(rf"%start ({_LABEL})")
_children, _items = re.compile(_CHILD).findall, re.compile(f"{_ITEM}|,").findall


def read_plain_lines(source: Source, chosen_start: str | None) -> Mcfg | None:
    try:
        return _read(source, chosen_start)
    except GramlogError:
        return None


def _read(source: Source, chosen_start: str | None) -> Mcfg | None:
    fanouts, weights = Fanouts(source), RuleWeights(source)
    label = cache(read_label)
    start, rules = None, []

    @cache
    def components_of(items: str, children: tuple[str, ...]) -> tuple[Component, ...] | None:
        bound: dict[str, Ref] = {}
        for child, variables in enumerate(children):
            for index, variable in enumerate(variables.split(", ")):
                if variable in bound:
                    return None
                bound[variable] = Ref(child, index)
        rows: list[list[str | Ref]] = [[]]
        for item in _items(items):
            if item == ",":
                rows.append([])
            elif item in bound:
                rows[-1].append(bound[item])
            elif item[0] in "'\"" and (word := read_quoted(item, lambda _: source.at(1))):
                rows[-1].append(word)
            else:
                return None
        return tuple(map(tuple, rows))

    for line, text in enumerate(source.text.split("\n"), 1):
        if not (found := _RULE.fullmatch(text)):
            if start is None and (directive := _START.fullmatch(text)):
                start = label(directive[1])
            elif text and text[0] != "#":
                return None
            continue
        head, items, body, written = found.group("head", "items", "body", "weight")
        names, children = zip(*_children(body), strict=True) if body else ((), ())
        if not (components := components_of(items, children)):
            return None
        head, names = label(head), tuple(map(label, names))
        fanouts.declare(head, len(components), line, None)
        for name, variables in zip(names, children, strict=True):
            fanouts.declare(name, 1 + variables.count(","), line, None)
        weight, decimal = weights.read(written, line, 1) if written else weights.missing(line, 1)
        rules.append(Rule(head, names, components, weight, line, decimal))
    weights.require_all_or_none()
    start = start if chosen_start is None else chosen_start
    return fanouts.grammar(rules, weights.any_given, start, None)
