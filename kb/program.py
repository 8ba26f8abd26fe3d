"""The public face of Datalog: a program, and the database that a run of it leaves."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from gramlog.base.errors import GramlogError
from gramlog.base.files import StrPath, composed, read_source, text_source
from gramlog.base.limits import DEFAULT_LIMITS, Limits, checked_limits
from gramlog.kb.evaluation import Evaluation
from gramlog.kb.facts import checked_facts, read_facts
from gramlog.kb.language.binding import flattened, outer_variables
from gramlog.kb.language.reader import Goal, read_goal
from gramlog.kb.language.rules import Rules, Slice, checked_rules, is_plain_fact, read_rules
from gramlog.kb.language.safety import unknown_predicate, warn_of_undefined
from gramlog.kb.language.terms import Clause, Row, atoms
from gramlog.kb.language.values import sorted_rows, within_range
from gramlog.kb.language.writer import write_clause, write_literal
from gramlog.kb.model import Model
from gramlog.kb.proofs import Proof
from gramlog.kb.query import Answer, PreparedGoal, as_answers, checked_goal, lone_atom, read_off
from gramlog.kb.relations import GIVEN, Relations
from gramlog.kb.top_down import TopDownSearch, instance

GivenFacts: TypeAlias = Mapping[str, Iterable[Any]] | StrPath | None

_FREE_STEPS = 200
_ROWS_LOADED_PER_STEP = 50


class Program:
    """Safe, stratified Datalog. A program never changes, and threads may share it.

    >>> Program("path(X,Y) :- edge(X,Y).").query("path(a,Y)", {"edge": [("a", 1)]})
    [{'Y': 1}]

    Wherever a method takes `facts`, they map predicates to rows, or name a folder of tables.
    """

    __slots__ = ("_encoding", "_last", "_limits", "_rules")

    def __init__(self, text: str | Iterable[Clause] = "", *, limits: Limits = DEFAULT_LIMITS):
        """Take Datalog text, or the `clauses` of other programs."""
        self._limits = checked_limits(limits)
        self._encoding: str | None = None
        self._last: tuple[Clause, str, PreparedGoal] | None = None
        self._rules = _rules_of(text, limits)

    @classmethod
    def load(
        cls, path: StrPath, *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS
    ) -> "Program":
        """Read a file. The encoding also holds for folders of facts."""
        program = cls((), limits=limits)
        source = read_source(path, limits, encoding)
        program._rules, program._encoding = read_rules(source, limits), encoding
        if not program.clauses and not program.goals:
            raise GramlogError("this file has no clause", source.at(1, 1))
        return program

    @property
    def clauses(self) -> tuple[Clause, ...]:
        """The clauses in order. Their only public use is to make other programs."""
        return self._rules.clauses

    @property
    def goals(self) -> tuple[str, ...]:
        """The goals of the program's `?-` lines."""
        bodies = (goal.clause.body for goal in self._rules.goals)
        return tuple(", ".join(map(write_literal, body)) for body in bodies)

    @property
    def predicates(self) -> dict[str, int]:
        """The arity of each predicate that a clause defines."""
        return {name: self._rules.arities[name] for name in self._rules.by_head}

    def query(self, goal: str, facts: GivenFacts = None, engine: str = "native") -> list[Answer]:
        """List the answers in order: `[{}]` is yes and `[]` is no.

        Only the clauses that the goal depends on are evaluated.
        """
        given = self._given(facts)
        return self._prepared(goal, given, engine).answers(given)

    def why(
        self, goal: str, facts: GivenFacts = None, engine: str = "native"
    ) -> list[tuple[Answer, Proof]]:
        """Give each answer with a proof."""
        given = self._given(facts)
        return self._prepared(goal, given, engine).why(given)

    def run(self, facts: GivenFacts = None, engine: str = "native") -> "Database":
        """Derive every fact once, to ask many goals of them."""
        given = self._given(facts)
        self._warn_of_undefined(given)
        part = self._rules.slice([*self._rules.arities, *given])
        model = Evaluation(part, engine, self._limits).run(given)
        return Database(model, self._arities(given), frozenset(given), self._limits)

    def __str__(self) -> str:
        lines = [*map(write_clause, self.clauses), *(f"?- {goal}." for goal in self.goals)]
        return "".join(line + "\n" for line in lines)

    def __repr__(self) -> str:
        facts = sum(map(is_plain_fact, self.clauses))
        return f"<Program: rules {len(self.clauses) - facts:,}, facts {facts:,}>"

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other) if isinstance(other, Program) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def _given(self, facts: GivenFacts) -> dict[str, list[Row]]:
        if isinstance(facts, str | os.PathLike):
            return read_facts(facts, self._rules.arities, self._limits, self._encoding)
        return checked_facts({} if facts is None else facts, self._rules.arities)

    def _arities(self, given: Mapping[str, list[Row]]) -> dict[str, int]:
        widths = {name: len(rows[0]) for name, rows in given.items() if rows}
        return {**widths, **self._rules.arities}

    def _warn_of_undefined(self, given: Iterable[str]) -> None:
        if self._rules.source:
            warn_of_undefined(self.clauses, self._rules.source, given)

    def _goal(self, text: str) -> Goal:
        """Where the program has this goal, errors should point into the program."""
        own = self.goals
        return self._rules.goals[own.index(text)] if text in own else read_goal(text, self._limits)

    def _prepared(self, text: str, given: Mapping[str, list[Row]], engine: str) -> PreparedGoal:
        goal = checked_goal(self._goal(text), self._arities(given), given)
        last = self._last  # one goal is often asked of many sets of facts
        if last is None or last[:2] != (goal, engine):
            if last is None:
                self._warn_of_undefined(given)
            last = self._last = goal, engine, PreparedGoal(goal, self._rules, engine, self._limits)
        return last[2]


def _rules_of(text: str | Iterable[Clause], limits: Limits) -> Rules:
    if isinstance(text, str):
        return read_rules(text_source(text), limits)
    clauses = tuple(text) if isinstance(text, Iterable) else (text,)
    if not all(isinstance(clause, Clause) for clause in clauses):
        raise GramlogError("a program is made from text or clauses; Program.load reads a file")
    return checked_rules(clauses)


class Database:
    """All the facts of one run. `Program.run` makes it."""

    def __init__(
        self, model: Model, arities: Mapping[str, int], given: frozenset[str], limits: Limits
    ) -> None:
        self._model, self._arities, self._given, self._limits = model, arities, given, limits
        self._relations = Relations(lambda name: dict.fromkeys(model.rows(name), GIVEN))

    def rows(self, predicate: str) -> list[Row]:
        """List a predicate's facts in order."""
        predicate = composed(str(predicate))
        if predicate not in self._arities and predicate not in self._given:
            raise GramlogError(unknown_predicate(predicate, {*self._arities, *self._given}))
        return sorted_rows(self._model.rows(predicate))

    def query(self, goal: str) -> list[Answer]:
        """List the answers in order, as `Program.query` does. Indexes are kept between goals."""
        clause = checked_goal(read_goal(goal, self._limits), self._arities, self._given)
        if atom := lone_atom(clause):
            return as_answers(clause, sorted_rows(read_off(clause, atom, self._relations)))
        tables = {
            atom.predicate: self._relations.table(atom.predicate) for atom in atoms(clause.body)
        }
        steps = _FREE_STEPS + sum(map(len, tables.values())) // _ROWS_LOADED_PER_STEP
        try:
            rows: Iterable[Row] = self._search(clause, min(steps, self._limits.facts))
        except _NeedsEngine:
            evaluation = Evaluation(Slice(list(tables), [clause]), "native", self._limits)
            rows = evaluation.run(tables).rows(clause.head.predicate)
        return as_answers(clause, sorted_rows(rows))

    def __repr__(self) -> str:
        return f"<Database: predicates {len({*self._arities, *self._given}):,}>"

    def _search(self, goal: Clause, most_steps: int) -> set[Row]:
        """Indexes answer a selective goal sooner than the engine could load the facts."""
        steps = iter(range(most_steps))

        def spend() -> None:
            if next(steps, None) is None:
                raise _NeedsEngine

        def fit(number: int) -> int:
            if within_range(number) is None:
                raise _NeedsEngine
            return number

        flat = flattened(goal)
        search = TopDownSearch(self._relations, outer_variables(flat), spend=spend, fit=fit)
        head = flat.head.args
        return {instance(head, binding) for binding in search.solutions(flat.body, {}, head)}


class _NeedsEngine(Exception):
    """The search in Python has met an overflow, or taken as long as the engine needs to start."""
