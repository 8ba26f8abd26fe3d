"""Check that clauses have a finite meaning for each fact, and agree on their predicates.

far(X,Y) :- not near(X,Y).      unsafe: nothing gives X or Y a value
"""

from collections.abc import Collection, Container, Iterable, Mapping, Sequence

from gramlog.base.errors import GramlogError, Source, did_you_mean, warn
from gramlog.base.wording import counted
from gramlog.kb.language.binding import given_values, outer_variables, schedule, unbound_variables
from gramlog.kb.language.places import place_of
from gramlog.kb.language.terms import (
    Aggregate,
    Atom,
    Clause,
    Literal,
    Not,
    Term,
    Var,
    atoms,
    variables,
)
from gramlog.kb.language.writer import write_clause, write_literal, write_predicate, write_term

_MOST_SUGGESTIONS = 10  # each one compares a name with all the others


def check_safety(clause: Clause, source: Source | None = None) -> None:
    if _is_plainly_safe(clause):
        return
    outer = outer_variables(clause)
    _check_body(clause, clause.body, clause.head.args, (), outer, source)
    for literal in clause.body:
        if isinstance(literal, Aggregate):
            _check_body(clause, literal.body, literal.terms, outer, outer, source)


def _is_plainly_safe(clause: Clause) -> bool:
    """Decide quickly for a clause of atoms alone, as nearly all clauses of a large program are."""
    terms: set[Term] = set()
    for literal in clause.body:
        if type(literal) is not Atom:
            return False
        terms.update(literal.args)
    return all(isinstance(term, Var | str | int) for term in terms) and all(
        isinstance(term, str | int) or term in terms for term in clause.head.args
    )


def _check_body(
    clause: Clause,
    body: Sequence[Literal],
    results: Sequence[Term],
    given: Iterable[Var],
    outer: Container[Var],
    source: Source | None,
) -> None:
    order, stuck = schedule(body, given, outer)
    bound = {*given, *(variable for literal in order for variable in given_values(literal))}
    uses = [(unbound_variables(literal, bound, outer), literal) for literal in stuck]
    positive = [literal for literal in body if isinstance(literal, Atom)]
    unbound = [each for found, _ in uses for each in found]
    unbound += [each for each in variables((*results, *positive)) if each not in bound]
    if not unbound:
        return
    name = write_term(unbound[0])
    if not body:
        cause = f"a fact cannot hold the variable {name}; for a constant write '{name}'"
    else:
        cause = f"the variable {name} is unsafe: no positive atom or equation gives it a value"
        if uses and isinstance(uses[0][1], Not):
            cause += f' before "{write_literal(uses[0][1])[:60]}"; _ stands for any value'
    if source is None:
        cause += f", in {write_clause(clause)}"
    raise GramlogError(cause, place_of(clause, source, name, variable=True))


def check_arities(
    clauses: Iterable[Clause], source: Source | None, known: Mapping[str, int]
) -> dict[str, int]:
    """Give the arity of each predicate that the clauses use. It must agree with `known`."""
    arities: dict[str, int] = {}
    first_line: dict[str, int] = {}
    for clause in clauses:
        for atom in (clause.head, *atoms(clause.body)):
            name = atom.predicate
            if name not in arities:
                arities[name] = known.get(name, len(atom.args))
                first_line[name] = 0 if name in known else clause.line
            if len(atom.args) != arities[name]:
                where = f"on line {first_line[name]}" if first_line[name] else "elsewhere"
                raise GramlogError(
                    f"{write_predicate(name)} has {arguments(len(atom.args))} here, but "
                    f"{'takes ' if name in known else ''}{arities[name]}"
                    f"{'' if name in known else ' ' + where}",
                    place_of(clause, source, name, in_body=atom is not clause.head),
                )
    return arities


def arguments(count: int) -> str:
    return counted(count, "argument")


def check_heads(clauses: Iterable[Clause], source: Source | None, given: Container[str]) -> None:
    for clause in clauses:
        if clause.head.predicate in given:
            raise GramlogError(
                f"{write_predicate(clause.head.predicate)} is already defined, and a rule cannot "
                "add to it; choose another name",
                place_of(clause, source),
            )


def check_known(goal: Clause, source: Source, known: Collection[str]) -> None:
    for atom in atoms(goal.body):
        if atom.predicate not in known:
            place = place_of(goal, source, atom.predicate)
            raise GramlogError(unknown_predicate(atom.predicate, known), place)


def unknown_predicate(name: str, known: Iterable[str]) -> str:
    return f"unknown predicate {write_predicate(name)}{_suggestion(name, known)}"


def warn_of_undefined(clauses: Sequence[Clause], source: Source, given: Iterable[str]) -> None:
    """Warn once of each predicate that a body uses, but that has no clause and no given facts."""
    defined = {*given, *(clause.head.predicate for clause in clauses)}
    undefined: dict[str, Clause] = {}
    for clause in clauses:
        for atom in atoms(clause.body):
            if atom.predicate not in defined:
                undefined.setdefault(atom.predicate, clause)
    for number, (name, clause) in enumerate(undefined.items()):
        message = f"nothing defines {write_predicate(name)}, so it never holds"
        if number < _MOST_SUGGESTIONS:
            message += _suggestion(name, defined)
            place = place_of(clause, source, name, in_body=True)
        else:
            place = place_of(clause, source)
        warn(message, place)


def _suggestion(name: str, known: Iterable[str]) -> str:
    return did_you_mean(write_predicate(name), map(write_predicate, known))
