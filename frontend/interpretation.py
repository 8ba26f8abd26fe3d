"""What a sentence means."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias, overload

from gramlog.base.arguments import require_whole
from gramlog.base.files import StrPath
from gramlog.base.latex import LATEX_ESCAPES
from gramlog.forest import Forest
from gramlog.grammars import tree as plain
from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.semantics.composition import Meaning
from gramlog.grammars.semantics.writer import write_term
from gramlog.solvers.language.readings import readings
from gramlog.tree import Tree, public

if TYPE_CHECKING:
    from gramlog.kb import Database, Program
    from gramlog.solvers.models.model import FiniteModel
    from gramlog.solvers.models.valuation import Valuation

Facts: TypeAlias = "StrPath | Mapping[str, Iterable[Any]] | Program | Database | FiniteModel"


@dataclass(frozen=True, eq=False, repr=False)
class Reading:
    """One meaning of a sentence. Readings are equal if only their bound variables' names differ."""

    _meaning: Meaning
    _derivation: Derivation
    _draw: Callable[[Derivation], plain.Tree]
    value: Any = None
    _valuation: "Valuation | str | None" = None

    @property
    def formula(self) -> str:
        """In NLTK's notation."""
        return self._meaning if isinstance(self._meaning, str) else write_term(self._meaning)

    @property
    def latex(self) -> str:
        """For math mode."""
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
        return public(self._draw(self._derivation))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Reading) and self._meaning == other._meaning

    def __hash__(self) -> int:
        return hash(self._meaning)

    def __reduce__(self) -> tuple[object, ...]:
        """A pickle has the tree in place of the derivation, and so needs no grammar."""
        return Reading, (self._meaning, self.tree, _drawn, self.value, self.datalog)

    def __str__(self) -> str:
        return self.formula

    def __repr__(self) -> str:
        return f"<Reading {self.formula}>"


def _drawn(tree: Tree) -> Tree:
    """Pickles name this function, so it keeps its name and its module."""
    return tree


class _Readings(Sequence[Reading]):
    """A list that is built only as far as it is read."""

    def __init__(self, coming: Iterator[Reading]) -> None:
        self._coming = coming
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

    def __reduce__(self) -> tuple[object, ...]:
        return list, (self._first(None),)

    def __repr__(self) -> str:
        shown = [*map(repr, self[:10]), *["..."] * len(self[10:11])]
        return f"[{', '.join(shown)}]"


def interpret(forest: Forest, k: int | None, model: "Facts | None" = None) -> Sequence[Reading]:
    if k is not None:
        require_whole("the number of readings", k)
    compiled = forest._compiled
    formalism, limits = compiled.formalism, compiled.settings.limits
    composition = formalism.composition(limits)
    parses = (parse._derivation() for parse in forest)
    found = readings(forest._chart, parses, composition, limits) if forest._chart else iter(())

    def draw(derivation: Derivation) -> plain.Tree:
        return formalism.composition(limits).tree(derivation)

    found = islice(found, k and min(k, 2**62))
    if model is None:
        return _Readings(Reading(*each, draw) for each in found)

    from gramlog.solvers.models.model import read_model
    from gramlog.solvers.models.valuation import Valuation

    def valued(facts: "FiniteModel") -> Iterator[Reading]:
        for number, (meaning, derivation) in enumerate(found, 1):
            valuation = Valuation(meaning, facts, f"reading{number}")
            value = valuation.value(compiled.settings.engine, limits)
            yield Reading(meaning, derivation, draw, value, valuation)

    evaluated = _Readings(valued(read_model(model, limits)))
    bool(evaluated)  # a model that lacks a word's predicate then fails here
    return evaluated
