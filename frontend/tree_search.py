"""Search a treebank, or the parses of a sentence, with a goal about one tree."""

import os
from collections.abc import Container, Iterable, Iterator
from functools import partial
from itertools import count, islice
from typing import Any

from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import StrPath, read_source, text_source
from gramlog.base.frames import LazyRows
from gramlog.base.limits import DEFAULT_LIMITS, Limits, checked_limits
from gramlog.base.stored import stored
from gramlog.grammars import tree as plain
from gramlog.kb.language.terms import Row
from gramlog.kb.language.writer import write_constant
from gramlog.learning.search.query import Batch, TreeQuery
from gramlog.learning.treebanks.files import TreebankReader
from gramlog.parse import Parse
from gramlog.spans import count_leaves
from gramlog.tree import Tree, public
from gramlog.treebank_input import numbered_trees, ordered, ordered_parts


@stored("Match", shared=True)
class Match:
    """One answer in one tree, whose `number` counts from 1 in its `file`.

    For trees that were not read from a file, that is None, and they are counted as they were given.
    """

    __slots__ = ("_batch", "_is_categorial", "_query", "_row", "file", "number")

    def __init__(
        self, query: TreeQuery, batch: Batch, row: Row, categorial: Container[int]
    ) -> None:
        """Matches come from `search`."""
        self._query, self._batch, self._row = query, batch, row
        self.file, self.number = batch.places[int(row[0])]
        self._is_categorial = self.file is None and self.number in categorial

    @property
    def tree(self) -> Tree:
        """The whole tree."""
        tree = self._subtree(0)
        return tree if isinstance(tree, Tree) else Tree("", [tree])

    @property
    def answer(self) -> dict[str, Tree | str | int]:
        """The value of each variable. That of a node is its subtree, or its word."""
        return {name: self._subtree(v) if is_node else v for name, v, is_node in self._values()}

    @property
    def nodes(self) -> dict[str, int]:
        """The number of each variable's node, from 0 in the order of the bracket text."""
        return {name: value for name, value, is_node in self._values() if is_node}

    def _values(self) -> list[tuple[str, Any, bool]]:
        """Rules may put other values in the place of a node."""
        query, size = self._query, self._batch.table.size(int(self._row[0]))
        triples = zip(query.variables, self._row[1:], query.are_nodes, strict=True)
        return [(name, v, is_node and v in range(size)) for name, v, is_node in triples]

    def _subtree(self, node: int) -> Tree | str:
        flat = self._batch.table.flat(int(self._row[0]), node)
        tree = plain.unflattened(flat, lambda children, label: plain.Tree(label, children))
        return tree if isinstance(tree, str) else public(tree, partial(self._measure, node))

    def _measure(self, node: int, subtree: plain.Tree) -> None:
        whole = filter(None, self._batch.table.flat(int(self._row[0]), 0))
        count_leaves(subtree, sum(isinstance(part, str) for part in islice(whole, node)))

    def _text(self, node: int) -> str:
        """Write a subtree as `parse` does, which puts braces for the brackets of a category."""
        table, tree = self._batch.table, int(self._row[0])
        if not self._is_categorial or isinstance((flat := table.flat(tree, node))[0], str):
            return table.text(tree, node)
        from gramlog.grammars.ccg.trees import CategoryTree

        return str(plain.unflattened(flat, lambda below, label: CategoryTree(label, "", below)))

    def __str__(self) -> str:
        values = [
            f"{name} = {self._text(value) if is_node else write_constant(value)}"
            for name, value, is_node in self._values()
        ]
        place = self.number if self.file is None else f"{self.file}:{self.number}"
        return f"{place}: {', '.join(values) or self._text(0)}"

    def __repr__(self) -> str:
        return f"<Match {self}>"

    def __eq__(self, other: object) -> bool:
        return self._stored() == other._stored() if isinstance(other, Match) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def _cells(self) -> tuple[object, ...]:
        values = (each if isinstance(each, int) else str(each) for each in self.answer.values())
        return self.file, self.number, *values

    def _stored(self) -> dict[str, Any]:
        names = ("file", "number", "tree", "answer", "nodes")
        return {name: getattr(self, name) for name in names} | {"text": str(self)}

    @classmethod
    def _restored(cls, **values: Any) -> "Match":
        return _StoredMatch(values)


class _StoredMatch(Match):
    """It needs no table of trees."""

    __slots__ = ("_kept",)

    def __init__(self, values: dict[str, Any]) -> None:
        self._kept, self.file, self.number = values, values["file"], values["number"]

    tree = property(lambda self: self._kept["tree"])
    answer = property(lambda self: dict(self._kept["answer"]))
    nodes = property(lambda self: dict(self._kept["nodes"]))

    def __str__(self) -> str:
        return str(self._kept["text"])


def search(
    goal: str,
    trees: "StrPath | Tree | Parse | Iterable[StrPath | Tree | Parse]",
    rules: str | os.PathLike[str] = "",
    *,
    skip_bad: bool = False,
    lemmas: bool | None = None,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> LazyRows[Match]:
    """Yield each `Match` of a Datalog goal in files, folders, trees or parses.

    A `Forest` gives its parses. `rules` is Datalog text, or the `Path` of a file. `skip_bad` and
    `lemmas` are as for `read_treebank`. The iterator has `to_pandas()`.

    A variable that begins with _ makes no new match, and a goal with no other variable prints as
    the whole tree.
    """
    query = tree_query(goal, rules, "native", checked_limits(limits), encoding)
    reader = TreebankReader(skip_bad=skip_bad, lemmas=lemmas, encoding=encoding, limits=limits)
    found = matches(query, ordered_parts(trees, hidden=False), reader)
    return LazyRows(found, ("file", "number", *query.variables))


def tree_query(
    goal: str, rules: object, engine: str, limits: Limits, encoding: str | None = None
) -> TreeQuery:
    if isinstance(rules, os.PathLike):
        rules = read_source(rules, limits, encoding)
    if not (isinstance(goal, str) and isinstance(rules, str | Source)):
        raise GramlogError("a goal is Datalog text, and rules are text or a Path")
    source = rules if isinstance(rules, Source) else text_source(rules, "<rules>")
    return TreeQuery(goal, source if source.text else None, engine, limits)


def matches(query: TreeQuery, parts: Iterable[object], reader: TreebankReader) -> Iterator[Match]:
    """`parts` are paths and trees."""
    categorial: set[int] = set()  # the numbers of the trees whose labels are categories

    def noted() -> Iterator[object]:
        numbers = count(1)
        for part in parts:
            if isinstance(part, Tree):
                from gramlog.grammars.ccg.trees import CategoryTree

                number = next(numbers)
                if isinstance(part, CategoryTree):
                    categorial.add(number)
            yield ordered(part) if query.asks_of_order else part

    batches = query.batches(numbered_trees(noted(), reader))
    return (Match(query, batch, row, categorial) for batch in batches for row in batch.answers)
