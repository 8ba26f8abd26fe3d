"""The relations of a tree, and their facts for a table of trees.

Each fact begins with the number of its tree. Only the facts that a clause can use are made: beside
`label(X,'NP')`, the atom `dominates(X,Y)` needs no pair whose first node has another label.
Nodes are numbered from 0 in the order of the bracketed text.
"""

import re
from array import array
from collections.abc import Sequence
from typing import Any, NamedTuple

from gramlog.base.limits import Limits
from gramlog.kb.native.fact_table import FactTable
from gramlog.learning.search.node_table import PAIRS, Kinds, NodeTable
from gramlog.learning.treebanks.cleaning import label_parts

# What each argument is: a node (n), or a plain value (v).
RELATIONS = {
    **dict.fromkeys(["label", "category", "function", "leaf", "like", "arity"], "nv"),
    **dict.fromkeys(PAIRS, "nn"),
    "daughter": "nvn",
    "extent": "nvv",
    "root": "n",
    "discontinuous": "n",
    "word": "vvv",
    "length": "v",
}
TESTS = frozenset({"label", "category", "function", "leaf", "like"})  # of a node's own text
OF_ORDER = frozenset({"precedes", "adjacent", "extent", "discontinuous", "word", "length"})
NODE, TREE = "#node", "#tree"  # hold of every node and of every tree; no user can spell them

Tests = frozenset[tuple[str, str]]
"""Some of `TESTS`, each with its constant."""


class Selection(NamedTuple):
    """Those facts of a relation whose nodes pass some tests, with a set of tests for each node."""

    relation: str
    tests: tuple[Tests, ...] = ()


class TreeFacts:
    def __init__(self, limits: Limits) -> None:
        self.kinds, self._limits = Kinds(), limits
        self._masks: dict[Tests, bytearray] = {}

    def of(self, table: NodeTable, selection: Selection) -> FactTable:
        columns = self._columns(table, *selection)
        facts = FactTable(len(columns), self._limits)
        facts.add_columns(columns, len(columns[0]))
        return facts

    def _columns(self, table: NodeTable, relation: str, tests: Sequence[Tests]) -> list[Any]:
        def fields(rows: "array[int]", *names: str) -> list[Any]:
            return [table.column(name, rows) for name in ("tree", *names)]

        if relation in (TREE, "length"):
            return fields(table.roots, *["words"] * (relation == "length"))
        if relation == "root":
            return fields(table.roots, "number")
        if relation == "word":
            rows = table.chosen(bytes(self.kinds.are_words))
            trees, kinds, *span = fields(rows, "kind", "start", "end")
            return [trees, [str(self.kinds.texts[kind]) for kind in kinds], *span]
        rows = table.chosen(self._mask(tests[0]))
        if len(tests) == 2:
            name, most = "parent" if relation == "daughter" else relation, self._limits.facts
            rows, seconds = table.pairs(name, rows, self._mask(tests[1]), most)
            if len(rows) > most:
                raise self._limits.reached("facts", f"{relation} holds of more pairs of nodes")
            places = ["place"] * (relation == "daughter")
            return fields(rows, "number") + fields(seconds, *places, "number")[1:]
        if relation in (NODE, "arity"):
            return fields(rows, "number", *["arity"] * (relation == "arity"))
        if relation in TESTS:
            kinds = table.column("kind", rows)
            values = {kind: self._values(relation, kind) for kind in set(kinds)}
            rows = array(
                "q", [r for r, kind in zip(rows, kinds, strict=True) for _ in values[kind]]
            )
            return [*fields(rows, "number"), [value for kind in kinds for value in values[kind]]]
        spans = zip(rows, *fields(rows, "start", "end", "words")[1:], strict=True)
        if relation == "extent":
            rows = array("q", [row for row, start, end, _ in spans if start <= end])
            return fields(rows, "number", "start", "end")
        return fields(array("q", [row for row, i, j, words in spans if words < j - i]), "number")

    def _mask(self, tests: Tests) -> bytes:
        """Each kind is tested once, however many tables have it."""
        if not tests:
            return b"\1" * len(self.kinds.texts)
        mask = self._masks.setdefault(tests, bytearray())
        fresh = range(len(mask), len(self.kinds.texts))
        verdicts = [self._verdicts(name, value, fresh) for name, value in tests]
        mask.extend(map(all, zip(*verdicts, strict=True)))
        return bytes(mask)

    def _verdicts(self, relation: str, value: str, kinds: range) -> list[bool]:
        texts, are_words = self.kinds.texts, self.kinds.are_words
        if relation == "like":
            found = re.compile(value).search
            return [bool(found(texts[kind])) for kind in kinds]
        of_words = relation == "leaf"
        return [are_words[k] == of_words and value in self._values(relation, k) for k in kinds]

    def _values(self, relation: str, kind: int) -> Sequence[str]:
        text = self.kinds.texts[kind]
        if self.kinds.are_words[kind] != (relation == "leaf"):
            return ()
        if relation in ("leaf", "label"):
            return (str(text),)
        category, functions = label_parts(text)
        return (str(category),) if relation == "category" else functions
