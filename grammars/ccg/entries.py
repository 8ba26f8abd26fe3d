r"""What a lexicon lists, and how it is written back in NLTK's notation.

:- S, NP
%combinators > <
sleeps => S\NP [0.5]
"""

import re
from dataclasses import dataclass

from gramlog.base.released_names import released_names
from gramlog.grammars.ccg.categories import Category, show
from gramlog.grammars.ccg.rule_sets import RuleSet
from gramlog.grammars.notation.categorial import CategorialEntry, write_entries
from gramlog.grammars.notation.empty import ANY_SIGN
from gramlog.grammars.notation.spelling import is_oddly_quoted, write_word

_NEEDS_QUOTES = re.compile(r"""[\s\x00-\x1f#→⇒⊢]|^['"‘“\ufeff]|^\$"|^%.|^:-|::|:=|[-=]>|[-=:]$""")


class Entry(CategorialEntry[Category]):
    __slots__ = ()

    def __str__(self) -> str:
        word = self.word
        if word in ANY_SIGN or _NEEDS_QUOTES.search(word) or is_oddly_quoted(word):
            word = write_word(word)
        return f"{word} => {show(self.category)}"


@dataclass(frozen=True)
class CcgListing:
    """A lexicon with its families spelt out, and no entry repeated."""

    atoms: tuple[str, ...]
    start: Category
    entries: tuple[Entry, ...]
    weighted: bool
    rules: RuleSet
    bound: int
    normal_form: bool
    directives: tuple[str, ...]  # those that were given, so that NLTK can read the rest

    @property
    def categories(self) -> list[Category]:
        return list(dict.fromkeys(entry.category for entry in self.entries))


def write_ccg(listing: CcgListing, digits: int) -> str:
    lines = [f":- {', '.join(listing.atoms)}", *listing.directives]
    lines += write_entries(listing.entries, listing.weighted, digits)
    return "\n".join(lines) + "\n"


__getattr__ = released_names(__name__, Listing=f"{__name__}.CcgListing")
