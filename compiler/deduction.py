"""A deduction system: a grammar as clauses, and how to read derivations back from their instances.

The input of every system is `word(W,I,J)` and `length(N)`. The children of an instance of a
tagged clause are those atoms of its body, at most two, whose predicates head tagged clauses.
Other atoms are guards, which hold wherever the head and the children do, so a forest need not test
them. Trees of instances and derivations of the grammar match one to one.
"""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

from gramlog.kb.language.terms import Atom, Clause, Row, Var
from gramlog.kb.model import Facts, Model

GRAMMATICAL = Atom("grammatical")

ANY, ANOTHER = Var("_#1"), Var("_#2")
"""Two anonymous variables. Both print as `_`."""

BLANK = "-"
"""Both ends of an empty component that has no position."""

BUILT_IN = {
    "grammatical": 0,
    "word": 3,
    "length": 1,
    "span": 3,
    "constituent": 3,
    "child": 6,
    "rule": 2,
    "rhs": 3,
    "rhs_word": 3,
}


class DerivationStep(NamedTuple):
    """What the clause with this tag does in a derivation.

    It joins the lists of derivations that its children give. A helper passes the list on. A step
    with a rule gives one derivation, whose i-th child is `joined[order[i]]`.
    """

    rule: int = -1  # an index in the grammar's rules, or -1 for a helper
    order: tuple[int, ...] | None = None  # None if they are in order

    @property
    def hook(self) -> int | None:
        """For a bilexical hook: which end of the list (0 or -1) holds the unfinished parent.

        That has its rule and its outermost child, and takes the others as children.
        """
        return self.order[0] if self.rule < 0 and self.order and len(self.order) == 1 else None


class PredicateCategory(NamedTuple):
    """The nonterminal that a predicate stands for, and the components that its spans are of."""

    nonterminal: str
    components: tuple[int, ...] = (0,)


@dataclass(frozen=True)
class DeductionSystem:
    """`clauses` define `grammatical`, by tagged helper clauses: that fact is the forest's root."""

    clauses: tuple[Clause, ...]
    steps: tuple[DerivationStep, ...]  # by tag
    categories: Mapping[str, PredicateCategory]  # by predicate; helpers have none
    sentence: str | None = None  # a predicate S, if `grammatical` says no more than S(0,N)
    trace: Callable[[Model], list[str]] | None = None  # for facts that people could not read
    # Puts tables in the place of the functions that clauses call, for any input or for one.
    tabled: Callable[[Sequence[Clause], Facts | None], list[Clause]] | None = None
    # The clauses that a sentence with these words needs, if planning just those is quicker.
    # Unlike `Formalism.narrowing` it picks from one translation, so no rule is compiled twice.
    for_words: Callable[[Set[str]], Sequence[Clause]] | None = None


def whole_input(predicate: str, *others: Var) -> tuple[Atom, Atom]:
    """S(0,N), length(N)"""
    return Atom(predicate, (0, Var("N"), *others)), Atom("length", (Var("N"),))


def at_any_position(position: Var) -> tuple[Atom, Atom]:
    """Each position of the input satisfies one of these."""
    return Atom("word", (ANY, position, ANOTHER)), Atom("length", (position,))


def without_blanks(row: Sequence[str | int]) -> list[int]:
    return [int(end) for end in row if end != BLANK]


def sentence_facts(words: Sequence[str]) -> dict[str, list[Row]]:
    ends = range(len(words) + 1)
    return {"word": list(zip(words, ends, ends[1:], strict=False)), "length": [(len(words),)]}
