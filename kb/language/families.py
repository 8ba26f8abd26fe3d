"""Let one clause stand for many that differ only in a constant, as those of a lexicon do.

    N(I,K) :- word(dog,I,K).
    N(I,K) :- word(cat,I,K).        N(I,K) :- word({dog,cat,tea},I,K).
    N(I,K) :- word(tea,I,K).

A rewrite takes the family for a constant like any other, and so does its work once. Only compilers
write families: one to a clause, as the one constant of the input atom that the clause reads.
"""

from collections.abc import Iterable

from gramlog.kb.language.terms import Atom, Clause


class Family(str):
    """Constants, each with the tag that its clause has if it has one. It equals only itself."""

    def __init__(self) -> None:
        self.members: list[str] = []
        self.tags: list[int] = []

    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other

    def __ne__(self, other: object) -> bool:
        return self is not other


def written_out(clauses: Iterable[Clause]) -> list[Clause]:
    """Give a clause for each member of a family."""
    found = []
    for clause in clauses:
        args = (arg for each in clause.body if type(each) is Atom for arg in each.args)
        family = next((arg for arg in args if type(arg) is Family), None)
        if family is None:
            found.append(clause)
            continue
        for member, tag in zip(family.members, family.tags, strict=True):
            body = [
                Atom(each.predicate, tuple([member if a is family else a for a in each.args]))
                if type(each) is Atom
                else each
                for each in clause.body
            ]
            found.append(clause._replace(body=tuple(body), tag=tag if clause.tag >= 0 else -1))
    return found
