"""Decide a sequent of the Lambek calculus."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from gramlog.base.errors import GramlogError, GramlogWarning, Source, warn
from gramlog.base.files import nfc
from gramlog.base.frames import data_frame
from gramlog.base.limits import DEFAULT_LIMITS, Limits, checked_limits
from gramlog.base.stored import stored
from gramlog.compiled import Compiled, Settings
from gramlog.forest import Forest
from gramlog.grammars.lambek.composition import LambekComposition
from gramlog.grammars.lambek.entries import LambekEntry, LambekListing
from gramlog.grammars.lambek.lexicon import Lambek
from gramlog.grammars.lambek.lowering import any_words
from gramlog.grammars.lambek.reader import read_sequent, sequent_doubt
from gramlog.grammars.semantics.writer import write_term
from gramlog.tree import Tree


@stored("SequentProof")
@dataclass(frozen=True)
class SequentProof:
    """The proof of one reading: its `tree` and lambda `term`, which `latex` has for math mode.

    The categories on the left are called x1, x2 and so on.
    """

    tree: Tree
    term: str
    latex: str


@stored("Sequent", shared=True)
@dataclass(frozen=True)
class Sequent:
    """It has its `text`, is true if `provable`, and counts its `readings`.

    Iterating yields a `SequentProof` for each reading, lazily.
    """

    text: str
    provable: bool
    readings: int
    _forest: Forest = field(repr=False, compare=False)
    _question: dict[str, Any] = field(repr=False, compare=False)  # the arguments of `prove`

    def __bool__(self) -> bool:
        return self.provable

    def __iter__(self) -> Iterator[SequentProof]:
        composition = LambekComposition(Source("", ""), self._forest._compiled.settings.limits)
        for parse in self._forest:
            derivation = parse._derivation()
            term = composition.term(derivation)
            yield SequentProof(parse.tree, write_term(term), write_term(term, latex=True))

    def to_pandas(self) -> Any:
        """Give a DataFrame of `term` and `tree`, with a row for each proof."""
        return data_frame(((each.term, str(each.tree)) for each in self), ("term", "tree"))

    def _stored(self) -> dict[str, Any]:
        return self._question

    @staticmethod
    def _restored(**question: Any) -> "Sequent":
        with warnings.catch_warnings(action="ignore", category=GramlogWarning):
            return prove(**question)


def prove(
    sequent: str, *, empty_left_sides: bool = False, limits: Limits = DEFAULT_LIMITS
) -> Sequent:
    r"""Decide a sequent such as r"np, np\s => s", and give the `Sequent`.

    With `empty_left_sides`, a category may be proved from nothing.
    """
    if not isinstance(sequent, str):
        raise GramlogError(f'a sequent is text such as "a/b, b => a", not {sequent!r:.40}')
    left, goal = read_sequent(nfc(sequent), checked_limits(limits))
    entries = tuple(LambekEntry(f"x{n}", category) for n, category in enumerate(left, 1))
    listing = LambekListing(goal, entries, empty_left_sides=bool(empty_left_sides))
    compiled = Compiled(Lambek(any_words(listing, None), listing, limits), Settings(limits=limits))
    forest = Forest(compiled, tuple(entry.word for entry in entries), set())
    if not forest and (doubt := sequent_doubt(left, goal)):
        warn(doubt)
    text = f"{', '.join(left)} => {goal}".lstrip()
    question = {"sequent": sequent, "empty_left_sides": bool(empty_left_sides), "limits": limits}
    return Sequent(text, bool(forest), int(forest.count()), forest, question)
