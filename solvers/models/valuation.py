"""Run a reading's clauses on a model, or print them with the facts that they need."""

from collections.abc import Iterator
from typing import TypeAlias

from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.grammars.semantics.composition import Meaning
from gramlog.grammars.semantics.writer import write_term
from gramlog.kb.evaluation import Evaluation
from gramlog.kb.language.rules import checked_rules
from gramlog.kb.language.terms import Atom, Clause, Comparison, Constant, Row, atoms
from gramlog.kb.language.writer import write_clause, write_literal
from gramlog.solvers.models.clauses import clauses_of
from gramlog.solvers.models.model import FiniteModel

Value: TypeAlias = bool | list[Constant] | list[Row]


class Valuation:
    """`name` begins those of its predicates, so that several readings can share a program."""

    def __init__(self, meaning: Meaning, model: FiniteModel, name: str = "reading") -> None:
        if isinstance(meaning, str):
            raise GramlogError(f"this reading is no formula, so it has no value: {meaning:.200}")
        try:
            self._clauses = clauses_of(meaning, model, name)
        except GramlogError as error:
            raise GramlogError(f"{error.message}\n  {write_term(meaning):.200}") from None
        self._meaning, self._model, self._goal = meaning, model, self._clauses[-1].head

    def value(self, engine: str, limits: Limits) -> Value:
        name, arity = self._goal.predicate, len(self._goal.args)
        evaluation = Evaluation(checked_rules(self._clauses).slice([name]), engine, limits)
        rows = evaluation.run(self._model.relations).table(name, arity, limits)
        if not arity:
            return bool(rows)
        rows.sort()
        return [row[0] for row in rows] if arity == 1 else list(rows)

    def __str__(self) -> str:
        rules = map(write_clause, self._clauses)
        lines = [f"% {write_term(self._meaning)}", *rules, f"?- {write_literal(self._goal)}."]
        return "".join(f"{line}\n" for line in (*map(write_clause, self._facts()), *lines))

    def _facts(self) -> Iterator[Clause]:
        defined = {clause.head.predicate for clause in self._clauses}
        used = {a.predicate: len(a.args) for clause in self._clauses for a in atoms(clause.body)}
        for name in (name for name in used if name not in defined):
            rows = dict.fromkeys(self._model.relations.get(name, ()))
            yield from (Clause(Atom(name, row)) for row in rows)
            if not rows:  # with no clause it would draw a warning
                yield Clause(Atom(name, (0,) * used[name]), (Comparison("=", 0, 1),))
