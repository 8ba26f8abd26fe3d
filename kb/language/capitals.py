"""Warn of a name that is read as a variable, where its author may have meant a constant.

word(Kim,I,J)      any word; the word Kim is written 'Kim'
"""

from collections.abc import Container, Iterable, Mapping

from gramlog.base.errors import Source, warn
from gramlog.kb.language.places import place_of
from gramlog.kb.language.terms import Clause, Comparison, Var, atoms
from gramlog.kb.language.writer import write_constant

Domains = Mapping[tuple[str, int], tuple[str, Container[str]]]
"""For a predicate and a column, what its values are called, and those that it can hold."""

_MEANINGFUL_LETTERS = ("I", "S")  # any other letter is the usual name of a variable


def warn_of_capitals(clauses: Iterable[Clause], source: Source, domains: Domains) -> None:
    warned = set()
    for clause in clauses:
        columns = [
            (arg, domains[atom.predicate, column])
            for atom in atoms(clause.body)
            for column, arg in enumerate(atom.args)
            if isinstance(arg, Var) and (atom.predicate, column) in domains
        ]
        equated = [
            sides
            for part in clause.body
            if isinstance(part, Comparison) and part.operator == "="
            for sides in ((part.left, part.right), (part.right, part.left))
        ]
        columns += [
            (other, domain)
            for variable, domain in columns
            for side, other in equated
            if side == variable and isinstance(other, Var)
        ]
        for (name,), (kind, values) in columns:
            is_telling = name in _MEANINGFUL_LETTERS or len(name.rstrip("0123456789")) > 1
            if is_telling and name not in warned and name in values:
                warned.add(name)
                message = (
                    f"{name} is read as a variable, which stands for any {kind}; for the {kind} "
                    f"{name} write {write_constant(name)}, and for a variable choose another name"
                )
                place = place_of(clause, source, name, in_body=True, variable=True)
                warn(message, place)
