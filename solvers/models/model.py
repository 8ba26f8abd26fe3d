"""A finite model: a relation for each predicate, over the constants that occur in any of them."""

import os
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain
from pathlib import Path

from gramlog.base.errors import GramlogError, did_you_mean
from gramlog.base.limits import Limits
from gramlog.grammars import library
from gramlog.kb.language.safety import arguments
from gramlog.kb.language.terms import Constant, Row
from gramlog.kb.program import Database, Program

_NAMED_SET = re.compile(r"\s*(?:\w+|\[\[\w+\]\]|⟦\w+⟧|[A-Z]\(\w+\))\s*(?:=>?|:=?)\s*[{\w∅]")
_AS_FACTS = (
    "a model is written as facts, not as sets: student = {john, bill} is "
    "student(john). student(bill). and likes = {(john, bill)} is likes(john, bill). "
    "A name stands for itself"
)


class FiniteModel:
    def __init__(self, database: Database, limits: Limits) -> None:
        self._arities = database._arities  # an empty table has none, and so fits any
        self.relations: dict[str, Sequence[Row]] = {
            name: database._model.table(name, self._arities.get(name, 0), limits)
            for name in sorted({*self._arities, *database._given})
        }
        self._functions: set[str] = set()

    @cached_property
    def individuals(self) -> set[Constant]:
        return set(chain.from_iterable(chain.from_iterable(self.relations.values())))

    def arity(self, predicate: str) -> int:
        return self._arities.get(predicate, 0)

    def require_predicate(self, name: str, arity: int, is_function: bool = False) -> None:
        """A function is a relation whose last column is its value."""
        if name not in self.relations:
            kind = "function" if is_function else "predicate"
            raise GramlogError(
                f"the model has no {kind} {name}{did_you_mean(name, self.relations)}"
            )
        if self._arities.get(name, arity) != arity:
            needed = f"{arity - 1} and a value" if is_function else arity
            has = arguments(self._arities[name])
            raise GramlogError(f"{name} has {has} in the model, but {needed} in the reading")
        if is_function and name not in self._functions:
            values: dict[Row, Constant] = {}
            for row in self.relations[name]:
                if values.setdefault(row[:-1], row[-1]) != row[-1]:
                    term = f"{name}({','.join(map(str, row[:-1]))})"
                    both = f"{values[row[:-1]]} and {row[-1]}"
                    raise GramlogError(f"{name} is no function in the model: {term} is both {both}")
            self._functions.add(name)


def read_model(given: object, limits: Limits, encoding: str | None = None) -> FiniteModel:
    """Take a Datalog file, a folder of tables, a bundled name, rows, a program or a database."""
    if isinstance(given, str | os.PathLike):
        given = _database_at(given, limits, encoding)
    elif isinstance(given, Program):
        given = given.run()
    elif isinstance(given, Mapping):
        given = Program(limits=limits).run(given)
    if isinstance(given, Database):
        return FiniteModel(given, limits)
    if not isinstance(given, FiniteModel):
        kinds = "a path, a Program, a Database, or a mapping from predicates to rows"
        raise GramlogError(f"a model is {kinds}, not {given!r:.40}")
    return given


def _database_at(path: "str | os.PathLike[str]", limits: Limits, encoding: str | None) -> Database:
    name = os.fspath(path)
    if os.path.isdir(name):
        program = Program(limits=limits)
        program._encoding = encoding
        return program.run(name)
    if Path(name).suffix.lower() in (".tsv", ".csv", ".xlsx"):
        raise GramlogError(
            f"{name} is one table; give a folder with a .tsv or .csv for each predicate"
        )
    if Path(name).suffix.lower() == ".val":
        raise GramlogError(
            f"{name} is a valuation of NLTK's; write it as facts, such as dog(fido)."
        )
    if not os.path.exists(name) and (bundled := library.find_model(name)):
        return Program.load(bundled, limits=limits).run()
    try:
        return Program.load(name, encoding=encoding, limits=limits).run()
    except GramlogError as error:
        if not (error.place and _NAMED_SET.match(error.place.text)):
            raise
        raise GramlogError(_AS_FACTS, error.place) from None
