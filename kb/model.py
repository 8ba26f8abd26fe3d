"""What an engine gives: a plan of clauses, which makes a model of any number of sets of facts."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence

from gramlog.kb.language.terms import Row

Facts = Mapping[str, Iterable[Row]]


class Model(ABC):
    """All the facts that a run was given or derived."""

    overflowed = False  # an integer was too large, and was taken to have no value

    @abstractmethod
    def rows(self, predicate: str) -> list[Row]:
        """List a predicate's facts once each, in any order. An unknown predicate has none."""

    def packed(self, predicate: str) -> Sequence[Row]:
        """Do as `rows` does, in a new native table where that spares making Python objects."""
        return self.rows(predicate)

    def holds(self, predicate: str, row: Row) -> bool:
        return row in self.rows(predicate)


class Plan(ABC):
    """Safe, stratified clauses, made ready. Threads may share a plan."""

    @abstractmethod
    def run(self, facts: Facts, *, past_overflow: bool = False) -> Model:
        """Facts have the arity that the clauses give them; those of other predicates are unused.

        An overflow is an error, unless the caller goes past it, and judges the model itself.
        """
