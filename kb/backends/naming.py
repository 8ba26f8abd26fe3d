"""What the exports share: the names that stay, and names and text that any system takes."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from gramlog.base.errors import GramlogError
from gramlog.base.names import Names
from gramlog.kb.language.writer import write_constant, write_predicate

_UNENCODABLE = re.compile("[\0\ud800-\udfff]")


class Interface(NamedTuple):
    """How the one who made the clauses wants them to appear in every export."""

    arities: Mapping[str, int]  # of the predicates that keep their names
    question: str | None = None  # one of them, of no arguments, that running the file answers
    functions_comment: str = ""  # heads Datalog that calls functions
    functions_purpose: str = ""  # follows a function's name, where a system lacks it

    def asked(self, predicates: Mapping[str, int]) -> str | None:
        """Give the question, if a program with these predicates has it."""
        return self.question if self.question and predicates.get(self.question) == 0 else None


def identifiers(predicates: Iterable[str], keeps: Callable[[str], object]) -> dict[str, str]:
    """Rename what cannot be kept to `p_` and its ASCII letters, with a number if that is taken."""
    predicates = list(predicates)
    names = {predicate: predicate for predicate in predicates if keeps(predicate)}
    free = Names(names)
    for predicate in predicates:
        if predicate not in names:
            stem = "p_" + re.sub(r"[^A-Za-z0-9]+", "_", predicate)
            names[predicate] = free.numbered(stem, first=2)
    return names


def legend(names: Mapping[str, str], comment: str) -> list[str]:
    """Explain the names that are more than a prefix away from the original."""
    return [
        f"{comment} {name} is {write_predicate(predicate)}"
        for predicate, name in names.items()
        if name not in (predicate, f"p_{predicate}")
    ]


def encodable(text: str, system: str) -> str:
    if _UNENCODABLE.search(text):
        raise GramlogError(f"{system} cannot hold the text {write_constant(text)}")
    return text
