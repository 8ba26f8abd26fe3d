"""One self-contained HTML page on which to step through parses and compare them.

The pictures are drawn here. The script, page.js, only shows them and reads the data beside them.
"""

import base64
import hashlib
import json
import math
from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from importlib.resources import files
from string import Template
from typing import Any, NamedTuple

from gramlog.drawing.explanation import clause_text, weight_text
from gramlog.drawing.figure import Figure
from gramlog.drawing.labels import for_xml, visible
from gramlog.drawing.svg import write_svg
from gramlog.grammars.cfg.helper_symbols import helpers_of, in_plain_words
from gramlog.grammars.formalism import Spans
from gramlog.grammars.mcfg.trees import spans_of_steps
from gramlog.grammars.pmcfg import Derivation, Pmcfg, Rule
from gramlog.grammars.rule_text import rule_text
from gramlog.grammars.tree import Tree

_FOUR_DIGITS = Context(prec=4, Emin=MIN_EMIN, Emax=MAX_EMAX)


class ShownParse(NamedTuple):
    """One parse. The log of its weight is None if the grammar has no numbers."""

    tree: Tree
    derivation: Derivation
    log_weight: float | None


def count_text(count: int | float) -> str:
    if count == math.inf:
        return "infinitely many parses"
    number = f"{count:,}" if count < 10**18 else f"about {Decimal(count):.3e}"
    return f"{number} parse{'s' * (count != 1)}"


def weight_from_log(log: float) -> str:
    """Give four digits, also where a float would underflow."""
    return f"{_FOUR_DIGITS.exp(Decimal(log)).normalize(_FOUR_DIGITS):g}"


class Page:
    def __init__(self) -> None:
        self._sentences: list[dict[str, Any]] = []
        self._rules: dict[tuple[str, ...], int] = {}

    def add(
        self,
        grammar: Pmcfg,
        words: Sequence[str],
        count: int | float,
        readings: Sequence[ShownParse],
        rejection: str = "",
    ) -> None:
        constituents: dict[object, int] = {}
        self._sentences.append(
            {
                "words": [visible(word) for word in words],
                "count": count_text(count),
                "complete": len(readings) == count,
                "rejection": "\n".join(map(visible, rejection.split("\n"))),
                "parses": [self._parse(grammar, each, words, constituents) for each in readings],
            }
        )

    def _parse(
        self,
        grammar: Pmcfg,
        reading: ShownParse,
        words: Sequence[str],
        constituents: dict[object, int],
    ) -> dict[str, Any]:
        """Nodes with one number in `constituents` have the same label over the same words."""
        # A tree that leaves out helpers has steps of its own, each with all of a node's children.
        joined = reading.tree._step if helpers_of(grammar) else None
        figure, steps = Figure(reading.tree), spans_of_steps(joined or reading.derivation)
        covered = _leaf_spans(figure, words)
        rules = {id(step.rule): step.rule for step in steps}
        numbers = {key: self._rule_number(grammar, rule) for key, rule in rules.items()}
        nodes = []
        for node, tree in enumerate(figure.trees):
            step = tree._step if tree else None
            entry: dict[str, Any] = {"parent": figure.parents[node]}
            if len(figure.pieces[node]) > 1:  # the picture's text is not the label as it is written
                entry["label"] = visible(figure.labels[node])
            spans: Spans = covered[node] if covered else ()
            if step in steps:
                below = [steps[child] for child in step.children]
                entry["rule"] = numbers[id(step.rule)]
                instance = clause_text(grammar, step.rule, steps[step], below)
                entry["instance"] = in_plain_words(instance)  # a Lark tree keeps them in its steps
                spans = spans if covered else steps[step]
            entry["spans"] = tuple(span for span in spans if span and span[0] < span[1])
            identity = figure.labels[node], tree is None, entry["spans"]
            entry["same"] = constituents.setdefault(identity, len(constituents))
            nodes.append(entry)
        log = reading.log_weight
        weight = None if log is None else weight_from_log(log)
        return {"svg": write_svg(figure), "weight": weight, "nodes": nodes}

    def _rule_number(self, grammar: Pmcfg, rule: Rule) -> int:
        weight, place = weight_text(grammar, rule), grammar.place(rule)
        texts = (
            (grammar.own_text(rule) or rule_text(rule, grammar)) + (weight and f" [{weight}]"),
            clause_text(grammar, rule),
            f"{place.line}: {' '.join(place.text[:300].split())}" if place else "",
        )
        return self._rules.setdefault(
            tuple(visible(in_plain_words(t)) for t in texts), len(self._rules)
        )

    def html(self) -> str:
        frame, style, script = (
            files("gramlog.drawing").joinpath(f"page.{suffix}").read_text(encoding="utf-8")
            for suffix in ("html", "css", "js")
        )
        data = {"sentences": self._sentences, "rules": list(self._rules)}
        first = self._sentences[0] if self._sentences else {"words": [], "parses": []}
        return Template(frame).substitute(
            title=for_xml(" ".join(first["words"])[:200] or "Parses"),
            style=style,
            script=script,
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            first=first["parses"][0]["svg"] if first["parses"] else "",
            data=json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace(
                "<", r"\u003c"
            ),
        )


def _leaf_spans(figure: Figure, words: Sequence[str]) -> list[list[tuple[int, int]]]:
    """Give the spans of each node, or nothing if the tree's leaves are not the sentence."""
    leaves = [leaf for leaf in figure.leaves if figure.is_word(leaf)]
    if [figure.labels[leaf] for leaf in leaves] != list(words):
        return []
    spans: list[list[tuple[int, int]]] = [[] for _ in figure.nodes]
    for place, leaf in enumerate(leaves):
        spans[leaf] = [(place, place + 1)]
    for node in reversed(figure.nodes):
        own = spans[node]
        for start, end in sorted(span for child in figure.children[node] for span in spans[child]):
            own.append((own.pop()[0] if own and own[-1][1] == start else start, end))
    return spans
