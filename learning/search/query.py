"""A goal about a tree, put to a stream of trees some hundreds at a time."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, Source
from gramlog.base.limits import Limits
from gramlog.kb.answer_table import AnswerTable
from gramlog.kb.language.capitals import warn_of_capitals
from gramlog.kb.language.reader import read_goal, read_program
from gramlog.kb.language.rules import checked_rules
from gramlog.kb.language.safety import warn_of_undefined
from gramlog.kb.query import PreparedGoal, checked_goal, shown_variables
from gramlog.learning.search.node_table import NodeTable
from gramlog.learning.search.per_tree import PerTree, check_patterns, node_columns
from gramlog.learning.search.relations import OF_ORDER, RELATIONS, TreeFacts
from gramlog.learning.treebanks.cleaning import with_functions
from gramlog.learning.treebanks.nodes import NumberedTree

_NODES_A_RUN = 20_000
_FACTS_A_NODE = 2500  # a lower limit on facts makes runs smaller, so that it binds each tree


class Batch(NamedTuple):
    table: NodeTable
    places: list[tuple[str | None, int]]  # the file and the number of each tree
    answers: AnswerTable  # each begins with its tree


class TreeQuery:
    """Rules may take the name of a relation, which then means only what they say."""

    def __init__(self, goal: str, rules: Source | None, engine: str, limits: Limits) -> None:
        clauses, goals = read_program(rules, limits) if rules else ([], [])
        with _hint_for_tregex(goal):
            asked = read_goal(goal, limits)
        own = {clause.head.predicate for clause in clauses}
        given = {name: len(sorts) for name, sorts in RELATIONS.items() if name not in own}
        checked = checked_rules(clauses, goals, rules, given)
        with _hint_for_tregex(goal):
            clause = checked_goal(asked, {**given, **checked.arities})
        self._texts = [([clause], asked.source), *([(clauses, rules)] if rules else [])]
        for text in self._texts if "like" in given else ():
            check_patterns(*text)
        if rules:
            warn_of_undefined(clauses, rules, given)
        self.variables = shown_variables(clause)
        nodes = node_columns([*clauses, clause], given.keys())
        self.are_nodes = [(clause.head.predicate, n) in nodes for n in range(len(self.variables))]
        used = set(checked_rules([*clauses, clause]).slice([clause.head.predicate]).predicates)
        needed = [each for each in clauses if each.head.predicate in used]
        rewrite = PerTree([*needed, clause], given.keys())
        *rewritten, goal_clause = rewrite.clauses
        self._goal = PreparedGoal(goal_clause, checked_rules(rewritten), engine, limits)
        self.asks_of_order = any(each.relation in OF_ORDER for each in rewrite.selections)
        self._selections, self._limits, self._given = rewrite.selections, limits, given

    def batches(self, trees: Iterable[NumberedTree]) -> Iterator[Batch]:
        facts, stream = TreeFacts(self._limits), iter(trees)
        size, is_first = min(_NODES_A_RUN, self._limits.facts // _FACTS_A_NODE + 1), True
        while True:
            table, fault = NodeTable(facts.kinds), None
            places: list[tuple[str | None, int]] = []
            try:
                _fill(table, places, stream, size)
            except GramlogError as error:  # the trees before a bad one are still answered
                fault = error
            if places:
                if is_first:
                    self._warn_of_capitals(table)
                given = {name: facts.of(table, each) for each, name in self._selections.items()}
                yield Batch(table, places, self._goal.table(given))
            if fault:
                raise fault
            if len(table) < size:
                return
            is_first = False

    def _warn_of_capitals(self, table: NodeTable) -> None:
        kinds = list(zip(table.kinds.texts, table.kinds.are_words, strict=True))
        words = "word", {text for text, is_word in kinds if is_word}
        labels = (
            "label",
            {part for text, is_word in kinds if not is_word for part in text.split("-")},
        )
        domains = dict.fromkeys([("label", 1), ("category", 1), ("function", 1)], labels)
        domains |= dict.fromkeys([("leaf", 1), ("word", 0)], words)
        domains = {key: domain for key, domain in domains.items() if key[0] in self._given}
        for clauses, source in self._texts:
            warn_of_capitals(clauses, source, domains)


@contextmanager
def _hint_for_tregex(goal: str) -> Iterator[None]:
    try:
        yield
    except GramlogError as error:
        if re.search(r"\w\(", goal) or not re.search("[<>$]", goal):
            raise
        hint = (
            "; a goal is Datalog, so Tregex's NP < PP is label(X,'NP'), parent(X,Y), label(Y,'PP')"
        )
        raise type(error)(error.message + hint, error.place) from None


@collector_paused()
def _fill(
    table: NodeTable,
    places: list[tuple[str | None, int]],
    trees: Iterator[NumberedTree],
    size: int,
) -> None:
    for file, number, tree in trees:
        if tree.positioned:  # only such formats keep functions apart from labels
            with_functions(tree)
        root = tree.nodes[-1]
        if not root.label and len(root.children) == 1:  # the outer brackets of ( (S ...) )
            root = root.children[0]
        table.add(root, tree.positioned)
        places.append((file, number))
        if len(table) >= size:
            return
