"""What a sentence means."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias, overload

from gramlog.base.arguments import require_whole, take
from gramlog.base.files import StrPath
from gramlog.base.frames import data_frame
from gramlog.base.latex import LATEX_ESCAPES
from gramlog.base.stored import stored
from gramlog.forest import Forest
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.semantics.composition import Meaning
from gramlog.grammars.semantics.writer import write_term
from gramlog.grammars.stored.terms import restore_term, store_term
from gramlog.solvers.language.readings import readings
from gramlog.spans import measure_parse
from gramlog.tree import Tree, public

if TYPE_CHECKING:
    from gramlog.kb import Database, Program
    from gramlog.solvers.models.model import FiniteModel
    from gramlog.solvers.models.valuation import Valuation

Facts: TypeAlias = "StrPath | Mapping[str, Iterable[Any]] | Program | Database | FiniteModel"


@stored("Reading")
@dataclass(frozen=True, eq=False, repr=False)
class Reading:
    """One meaning of a sentence. Readings are equal if only their bound variables' names differ.

    `value` is its value in the model, or None if none was given.
    """

    _meaning: Meaning
    _derivation: Derivation | Tree
    _draw: Callable[[Any], Tree]
    value: Any = None
    _valuation: "Valuation | str | None" = None

    @property
    def formula(self) -> str:
        """The meaning, in NLTK's notation."""
        return self._meaning if isinstance(self._meaning, str) else write_term(self._meaning)

    @property
    def latex(self) -> str:
        """The meaning, for LaTeX's math mode."""
        if isinstance(self._meaning, str):
            return rf"\texttt{{{''.join(LATEX_ESCAPES.get(c, c) for c in self._meaning)}}}"
        return write_term(self._meaning, latex=True)

    @property
    def datalog(self) -> str | None:
        """A whole program that gives its value in the model, if there is one."""
        return None if self._valuation is None else str(self._valuation)

    @property
    def tree(self) -> Tree:
        """The first parse that has this reading, with the meaning of each node in its label."""
        return self._draw(self._derivation)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Reading) and self._meaning == other._meaning

    def __hash__(self) -> int:
        return hash(self._meaning)

    def _stored(self) -> dict[str, Any]:
        """It has the tree in place of the derivation, and so needs no grammar."""
        meaning = self._meaning if isinstance(self._meaning, str) else store_term(self._meaning)
        return {"meaning": meaning, "tree": self.tree, "value": self.value, "datalog": self.datalog}

    @classmethod
    def _restored(cls, meaning: Any, tree: Tree, value: Any, datalog: str | None) -> "Reading":
        term = meaning if isinstance(meaning, str) else restore_term(meaning)
        return cls(term, tree, _drawn, value, datalog)

    def __str__(self) -> str:
        return self.formula

    def __repr__(self) -> str:
        return f"<Reading {self.formula}>"


def _drawn(tree: Tree) -> Tree:
    """Earlier pickles name this function, so it keeps its name and its module."""
    return tree


@stored("Readings")
class Readings(Sequence[Reading]):
    """A list that is built only as far as it is read."""

    def __init__(self, readings: Iterable[Reading]) -> None:
        self._coming = iter(readings)
        self._built: list[Reading] = []
        self._error: BaseException | None = None

    def _first(self, count: int | None) -> list[Reading]:
        if count is None or count > len(self._built):
            if self._error:  # it ended the generator, which would now seem to be complete
                raise self._error
            try:
                self._built.extend(islice(self._coming, count and count - len(self._built)))
            except BaseException as error:
                self._error = error
                raise
        return self._built

    @overload
    def __getitem__(self, index: int) -> Reading: ...
    @overload
    def __getitem__(self, index: slice) -> list[Reading]: ...
    def __getitem__(self, index: int | slice) -> Reading | list[Reading]:
        if isinstance(index, slice):
            is_forward = min(index.start or 0, index.stop or 0, index.step or 0) >= 0
            return self._first(index.stop if is_forward else None)[index]
        return self._first(index + 1 if index >= 0 else None)[index]

    def __len__(self) -> int:
        return len(self._first(None))

    def __bool__(self) -> bool:
        return bool(self._first(1))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._first(None) == list(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def to_pandas(self) -> Any:
        """Give a DataFrame of `formula` and `value`, with a row for each reading."""
        return data_frame(((each.formula, each.value) for each in self), ("formula", "value"))

    def _stored(self) -> dict[str, Any]:
        return {"readings": list(self)}

    def __repr__(self) -> str:
        shown = [*map(repr, self[:10]), *["..."] * len(self[10:11])]
        return f"[{', '.join(shown)}]"


def interpret(forest: Forest, k: int | None, model: "Facts | None" = None) -> Readings:
    if k is not None:
        require_whole("the number of readings", k)
    compiled = forest._compiled
    formalism, limits = compiled.formalism, compiled.settings.limits
    composition = formalism.semantics(limits)
    parses = (parse._derivation() for parse in forest)
    found = readings(forest._chart, parses, composition, limits) if forest._chart else iter(())

    def draw(derivation: Derivation) -> Tree:
        measure = partial(measure_parse, "derivation", derivation, forest.words, None)
        return public(formalism.semantics(limits).tree(derivation), measure)

    found = take(found, k)
    if model is None:
        return Readings(Reading(*each, draw) for each in found)

    from gramlog.solvers.models.model import read_model
    from gramlog.solvers.models.valuation import Valuation

    def valued(facts: "FiniteModel") -> Iterator[Reading]:
        for number, (meaning, derivation) in enumerate(found, 1):
            valuation = Valuation(meaning, facts, f"reading{number}")
            value = valuation.value(compiled.settings.engine, limits)
            yield Reading(meaning, derivation, draw, value, valuation)

    evaluated = Readings(valued(read_model(model, limits)))
    bool(evaluated)  # a model that lacks a word's predicate then fails here
    return evaluated
