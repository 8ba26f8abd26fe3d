"""Decide a sequent of the Lambek calculus."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field

from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.base.files import composed
from gramlog.base.limits import DEFAULT_LIMITS, Limits, checked_limits
from gramlog.compiled import Compiled, Settings
from gramlog.forest import Forest
from gramlog.grammars.lambek.composition import LambekComposition
from gramlog.grammars.lambek.entries import LambekEntry, LambekListing
from gramlog.grammars.lambek.lexicon import Lambek
from gramlog.grammars.lambek.lowering import any_words
from gramlog.grammars.lambek.reader import read_sequent, sequent_doubt
from gramlog.grammars.semantics.writer import write_term
from gramlog.tree import Tree


@dataclass(frozen=True)
class SequentProof:
    """The proof of one reading. The categories on the left are called x1, x2 and so on."""

    tree: Tree
    term: str
    latex: str


@dataclass(frozen=True)
class Sequent:
    """It is true if it is provable, and yields a proof for each reading, lazily."""

    text: str
    provable: bool
    readings: int
    _forest: Forest = field(repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.provable

    def __iter__(self) -> Iterator[SequentProof]:
        composition = LambekComposition(Source("", ""), self._forest._compiled.settings.limits)
        for parse in self._forest:
            derivation = parse._derivation()
            term = composition.term(derivation)
            yield SequentProof(parse.tree, write_term(term), write_term(term, latex=True))


def prove(
    sequent: str, *, empty_left_sides: bool = False, limits: Limits = DEFAULT_LIMITS
) -> Sequent:
    r"""Decide a sequent such as r"np, np\s => s", and count its readings."""
    if not isinstance(sequent, str):
        raise GramlogError(f'a sequent is text such as "a/b, b => a", not {sequent!r:.40}')
    left, goal = read_sequent(composed(sequent), checked_limits(limits))
    entries = tuple(LambekEntry(f"x{n}", category) for n, category in enumerate(left, 1))
    listing = LambekListing(goal, entries, empty_left_sides=bool(empty_left_sides))
    compiled = Compiled(
        Lambek(any_words(listing, None), listing, limits), Settings("native", "earley", limits)
    )
    forest = Forest(compiled, tuple(entry.word for entry in entries), set())
    if not forest and (doubt := sequent_doubt(left, goal)):
        warnings.warn(GramlogWarning(doubt), stacklevel=2)
    return Sequent(
        f"{', '.join(left)} => {goal}".lstrip(), bool(forest), int(forest.count()), forest
    )
