"""The public face of Datalog: a program, and the database that a run of it leaves."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.base.files import StrPath, nfc, read_source, text_source
from gramlog.base.frames import KeyedRows, Rows
from gramlog.base.limits import DEFAULT_LIMITS, Limits, checked_limits
from gramlog.base.stored import stored
from gramlog.kb import library
from gramlog.kb.answer_table import AnswerTable
from gramlog.kb.evaluation import Evaluation, SliceModel
from gramlog.kb.fact_files import read_facts
from gramlog.kb.facts import checked_facts
from gramlog.kb.language.binding import flattened, outer_variables
from gramlog.kb.language.reader import Goal, read_goal
from gramlog.kb.language.rules import Rules, Slice, checked_rules, is_plain_fact, read_rules
from gramlog.kb.language.safety import unknown_predicate, warn_of_undefined
from gramlog.kb.language.terms import Clause, Row, atoms
from gramlog.kb.language.values import within_range
from gramlog.kb.language.writer import write_clause, write_literal
from gramlog.kb.native.fact_table import FactTable
from gramlog.kb.proofs import Proof
from gramlog.kb.query import Answer, PreparedGoal, as_answers, checked_goal, lone_atom, read_off
from gramlog.kb.relations import Relations
from gramlog.kb.top_down import TopDownSearch, instance
from gramlog.kb.weighing import solver
from gramlog.kb.weight_columns import WeightedRows

GivenFacts: TypeAlias = Mapping[str, Iterable[Any]] | StrPath | None

_FREE_STEPS = 200
_ROWS_LOADED_PER_STEP = 50


@stored("Program", shared=True)
class Program:
    """Safe, stratified Datalog. A program never changes, and threads may share it.

    >>> Program("path(X,Y) :- edge(X,Y).").query("path(a,Y)", {"edge": [("a", 1)]})
    [{'Y': 1}]

    Wherever a method takes `facts`, they map predicates to rows, or name a folder of tables.
    Rows may be a numpy array, a pandas frame or an `AnswerTable`.
    """

    _compiled_from: tuple[Any, str, bool]  # a grammar and its arguments, if the clauses call it

    __slots__ = ("_compiled_from", "_encoding", "_is_bundled", "_last", "_limits", "_rules")

    def __init__(self, text: str | Iterable[Clause] = "", *, limits: Limits = DEFAULT_LIMITS):
        """Take Datalog text, or the `clauses` of other programs."""
        self._limits = checked_limits(limits)
        self._encoding: str | None = None
        self._last: tuple[Clause, str, PreparedGoal] | None = None
        self._rules, self._is_bundled = _rules_of(text, limits), False
        self._check_weights()

    def __setstate__(self, state: tuple[None, dict[str, object]]) -> None:
        self._is_bundled = False  # which a pickle of the first release lacks
        for name, value in state[1].items():
            setattr(self, name, value)

    @classmethod
    def load(
        cls, path: StrPath, *, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS
    ) -> "Program":
        """Read a file or a bundled program. The encoding also holds for folders of facts."""
        program = cls((), limits=limits)
        bundled = library.find(path)
        source = read_source(bundled or path, limits, None if bundled else encoding)
        program._rules, program._encoding = read_rules(source, limits), encoding
        program._is_bundled = bundled is not None
        program._check_weights()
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

    def query(self, goal: str, facts: GivenFacts = None, engine: str = "native") -> Rows[Answer]:
        """List the sorted answers, as dicts: `[{}]` is yes and `[]` is no.

        Only the clauses that the goal depends on are evaluated. The list has `to_pandas()`.
        """
        return as_answers(self.table(goal, facts, engine))

    def table(self, goal: str, facts: GivenFacts = None, engine: str = "native") -> AnswerTable:
        """Give the answers of `query` with no Python object for each, as for numpy or pandas."""
        given = self._given(facts)
        return self._prepared(goal, given, engine).table(given)

    def why(
        self,
        goal: str,
        facts: GivenFacts = None,
        engine: str = "native",
        *,
        semiring: str | None = None,
        k: int | None = None,
    ) -> list[tuple[Answer, Proof]]:
        """Pair each answer with a `Proof`: with weights its best, or in turn each of its `k` best.

        The best is the heaviest, or if the `semiring` is "tropical" the cheapest.
        """
        given = self._given(facts, weighted=True)
        if semiring is not None or k is not None or self._has_weights(given):
            found = self._weighed(goal, semiring or "viterbi", given, engine)
            return list(found.proofs(1 if k is None else k))
        return self._prepared(goal, given, engine).why(given)

    def evaluate(
        self, goal: str, semiring: object, facts: GivenFacts = None, engine: str = "native"
    ) -> Rows[tuple[Answer, Any]]:
        """Pair each answer with the sum, over its derivations, of the product of their weights.

        Take any semiring that a forest takes, or "tropical". A row may end in its weight.
        """
        found = self._weighed(goal, semiring, facts, engine)
        answers = found.answers
        return Rows(zip(answers, found.values(), strict=True), [*answers._columns, "value"])

    def expected_uses(
        self, goal: str, facts: GivenFacts = None, engine: str = "native"
    ) -> KeyedRows[str, float]:
        """Say how often each clause and fact is used by a derivation that is drawn by weight."""
        uses = self._weighed(goal, "inside", facts, engine).expected_uses()
        return KeyedRows(uses, ("clause", "uses"))

    def run(self, facts: GivenFacts = None, engine: str = "native") -> "Database":
        """Derive every fact once, to ask many goals of them."""
        given = self._given(facts)
        self._warn_of_undefined(given)
        part = self._rules_beside(given).slice([*self._rules.arities, *given])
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

    def _check_weights(self) -> None:
        if self._rules.is_weighted:
            solver().check_weights(self.clauses)

    def _has_weights(self, given: Mapping[str, Sequence[Row]]) -> bool:
        return self._rules.is_weighted or WeightedRows in map(type, given.values())

    def _weighed(self, text: str, semiring: object, facts: GivenFacts, engine: str) -> Any:
        given = self._given(facts, weighted=True)
        goal = checked_goal(self._goal(text), self._arities(given), given)
        self._warn_of_undefined(given)
        rules = self._rules_beside(given)
        return solver().WeightedGoal(goal, rules, given, semiring, engine, self._limits)

    def _rules_beside(self, given: Mapping[str, Sequence[Row]]) -> Rules:
        return (
            library.without_replaced_examples(self._rules, given)
            if self._is_bundled
            else self._rules
        )

    def _given(self, facts: GivenFacts, weighted: bool = False) -> Mapping[str, Sequence[Row]]:
        arities, weighted = self._rules.arities, weighted or self._rules.is_weighted
        if isinstance(facts, str | os.PathLike):
            return read_facts(facts, arities, self._limits, self._encoding, weighted)
        return checked_facts({} if facts is None else facts, arities, self._limits, weighted)

    def _arities(self, given: Mapping[str, Sequence[Row]]) -> dict[str, int]:
        widths = {name: len(rows[0]) for name, rows in given.items() if rows}
        return {**widths, **self._rules.arities}

    def _warn_of_undefined(self, given: Iterable[str]) -> None:
        if self._rules.source:
            warn_of_undefined(self.clauses, self._rules.source, given)

    def _goal(self, text: str) -> Goal:
        """Where the program has this goal, errors should point into the program."""
        own = self.goals
        return self._rules.goals[own.index(text)] if text in own else read_goal(text, self._limits)

    def _prepared(self, text: str, given: Mapping[str, Sequence[Row]], engine: str) -> PreparedGoal:
        goal = checked_goal(self._goal(text), self._arities(given), given)
        last = self._last  # one goal is often asked of many sets of facts
        if last is None or last[:2] != (goal, engine) or self._is_bundled:
            if last is None:
                self._warn_of_undefined(given)
            last = self._last = (
                goal,
                engine,
                PreparedGoal(goal, self._rules_beside(given), engine, self._limits),
            )
        return last[2]

    def _stored(self) -> dict[str, Any]:
        """The clauses of a feature grammar call its unifier, so they are compiled again."""
        if origin := getattr(self, "_compiled_from", None):
            return {"compiled_from": origin}
        written = self._rules.source or self.clauses
        return {"written": written, "settings": (self._limits, self._encoding, self._is_bundled)}

    @classmethod
    def _restored(cls, written: Any = (), settings: Any = (), compiled_from: Any = ()) -> Any:
        if compiled_from:
            grammar, strategy, weights = compiled_from
            return grammar.compile(strategy, weights=weights)
        program = cls()
        program._limits, program._encoding, program._is_bundled = settings
        if not isinstance(written, Source):
            program._rules = checked_rules(written)
            return program
        with warnings.catch_warnings(action="ignore", category=GramlogWarning):
            program._rules = read_rules(written, program._limits)
        return program


def _rules_of(text: str | Iterable[Clause], limits: Limits) -> Rules:
    if isinstance(text, str):
        return read_rules(text_source(text), limits)
    clauses = tuple(text) if isinstance(text, Iterable) else (text,)
    if not all(isinstance(clause, Clause) for clause in clauses):
        raise GramlogError("a program is made from text or clauses; Program.load reads a file")
    return checked_rules(clauses)


@stored("Database", shared=True)
class Database:
    """All the facts of one run, to ask many goals of. `Program.run` makes it."""

    def __init__(
        self, model: SliceModel, arities: Mapping[str, int], given: frozenset[str], limits: Limits
    ) -> None:
        self._model, self._arities, self._given, self._limits = model, arities, given, limits
        self._relations = model.relations()

    def rows(self, predicate: str) -> list[Row]:
        """List a predicate's facts in order."""
        predicate = nfc(str(predicate))
        if predicate not in self._arities and predicate not in self._given:
            raise GramlogError(unknown_predicate(predicate, {*self._arities, *self._given}))
        with collector_paused():
            return list(self._facts_of(predicate))

    def query(self, goal: str) -> Rows[Answer]:
        """List the answers in order, as `Program.query` does. Indexes are kept between goals."""
        return as_answers(self.table(goal))

    def table(self, goal: str) -> AnswerTable:
        """Give the answers as `Program.table` does."""
        clause = checked_goal(read_goal(goal, self._limits), self._arities, self._given)
        if atom := lone_atom(clause):
            pattern = [arg if isinstance(arg, str | int) else None for arg in atom.args]
            if pattern.count(None) == len(pattern):
                rows = self._model.table(atom.predicate, len(pattern), self._limits)
            else:
                matching = self._relations.lookup(atom.predicate, pattern)
                rows = FactTable(len(pattern), self._limits, matching)
            return read_off(clause, atom, rows)
        head, tables = (
            clause.head,
            {atom.predicate: self._relations.table(atom.predicate) for atom in atoms(clause.body)},
        )
        steps = _FREE_STEPS + sum(map(len, tables.values())) // _ROWS_LOADED_PER_STEP
        try:
            found = self._search(clause, min(steps, self._limits.facts))
            rows = FactTable(len(head.args), self._limits, found)
        except _NeedsEngine:
            model = Evaluation(Slice(list(tables), [clause]), "native", self._limits).run(tables)
            rows = model.table(head.predicate, len(head.args), self._limits)
        return read_off(clause, head, rows)

    def _facts_of(self, predicate: str) -> AnswerTable:
        arity = self._arities.get(predicate, 0)
        rows = self._model.table(predicate, arity, self._limits)
        rows.sort()
        return AnswerTable([f"X{column + 1}" for column in range(arity)], rows)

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

    def _stored(self) -> dict[str, Any]:
        facts = {name: self._model.rows(name) for name in sorted({*self._arities, *self._given})}
        given = sorted(self._given)
        return {"facts": facts, "arities": self._arities, "given": given, "limits": self._limits}

    @classmethod
    def _restored(
        cls, facts: dict[str, list[Row]], arities: dict[str, int], given: list[str], limits: Limits
    ) -> "Database":
        model = SliceModel(facts, set(), Relations(lambda predicate: {}))
        return cls(model, arities, frozenset(given), limits)


class _NeedsEngine(Exception):
    """The search in Python has met an overflow, or taken as long as the engine needs to start."""
