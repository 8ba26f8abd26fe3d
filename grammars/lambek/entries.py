r"""What a Lambek lexicon lists, the steps of its proofs, and how it is written back.

%start s
sleeps => np\s {\x.sleep(x)} [0.5]
pug <= dog
"""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from gramlog.grammars.notation.categorial import CategorialEntry, write_entries
from gramlog.grammars.notation.empty import ANY_SIGN
from gramlog.grammars.notation.spelling import write_word
from gramlog.grammars.pmcfg import Rule, in_order

WORD, HYPOTHESIS = "word", "hypothesis"
OVER_E, UNDER_E, OVER_I, UNDER_I, PRODUCT_I = "/E", "\\E", "/I", "\\I", "*I"
FIRST, SECOND = "*E", "second"  # a product that is taken apart stands where its first half does

EMPTY_LEFT_SIDES, NEEDS_DOWNWARD = "%empty-left-sides", "%needs-downward"


def spelt(word: str) -> str:
    is_plain = word not in ANY_SIGN and re.fullmatch(r"\w(?:[\w'.-]*[\w.])?", word)
    return word if is_plain else write_word(word)


class LambekEntry(CategorialEntry[str]):
    __slots__ = ()

    def __str__(self) -> str:
        return f"{spelt(self.word)} => {self.category}"


class ProofStep(NamedTuple):
    """A step of natural deduction: the origin of a lowered rule."""

    name: str
    category: str
    entry: LambekEntry | None = None


def lowered(head: str, body: tuple[str, ...], step: ProofStep | None) -> Rule:
    """A rule with no step only passes its child on."""
    if step and (entry := step.entry):
        return Rule(head, (), ((entry.word,),), entry.weight, entry.line, entry.decimal, step)
    return Rule(head, body, in_order(len(body)), origin=step)


@dataclass(frozen=True)
class LambekListing:
    start: str
    entries: tuple[LambekEntry, ...]
    weighted: bool = False
    empty_left_sides: bool = False
    polarity_items: frozenset[str] = frozenset()
    order: tuple[tuple[str, str], ...] = ()  # the narrower word, and then the wider

    @cached_property
    def by_word(self) -> dict[str, list[LambekEntry]]:
        found: dict[str, list[LambekEntry]] = {}
        for entry in self.entries:
            found.setdefault(entry.word, []).append(entry)
        return found


def write_lambek(listing: LambekListing, digits: int) -> str:
    lines = [f"%start {listing.start}", *[f"{EMPTY_LEFT_SIDES} on"] * listing.empty_left_sides]
    if listing.polarity_items:
        lines.append(" ".join([NEEDS_DOWNWARD, *map(spelt, sorted(listing.polarity_items))]))
    lines += write_entries(listing.entries, listing.weighted, digits)
    lines += (f"{spelt(narrow)} <= {spelt(wide)}" for narrow, wide in listing.order)
    return "\n".join(lines) + "\n"
