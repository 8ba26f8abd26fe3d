"""Tag a program's clauses, so that the trees of its forest are its derivations, one to one.

An edge of a forest has at most two children, so a longer body becomes a chain. A helper keeps only
the variables that are still needed, and has an instance for each value of the others.

    p(A,I,K) :- r(A,B,C), p(B,I,J), p(C,J,K).       h(A,C,I,J) :- r(A,B,C), p(B,I,J).
                                                    p(A,I,K) :- h(A,C,I,J), p(C,J,K).
"""

from collections import Counter
from collections.abc import Container, Iterator

from gramlog.base.names import Names
from gramlog.kb.language.binding import flattened, given_values, outer_variables, unbound_variables
from gramlog.kb.language.terms import Atom, Clause, Literal, Var, variables
from gramlog.kb.rewrite.projection import MOST_ATOMS

HELPER_TAG = 0  # the tag of the edges that weigh one, and are no step of a proof


def chained(
    clause: Clause, tag: int, nodes: Container[str], names: Names, in_order: bool
) -> tuple[list[Clause], list[int]]:
    """Give the chain, and the places in the body of its children from left to right.

    The children are the atoms whose predicates are `nodes`. `in_order` keeps them as written.
    """
    flat = flattened(clause)
    outer, uses = outer_variables(flat), Counter(variables((flat.head, *flat.body)))
    chain: list[Clause] = []
    piece: list[Literal] = []
    bound: dict[Var, None] = {}
    places: list[int] = []
    children = size = 0
    for place in _joining_order(flat, outer, in_order):
        literal = flat.body[place]
        if isinstance(literal, Atom):
            is_child = literal.predicate in nodes
            if children + is_child > 2 or size == MOST_ATOMS:
                bound = {variable: None for variable in bound if uses[variable]}
                helper = Atom(names.numbered("step"), tuple(bound))
                chain.append(Clause(helper, tuple(piece), HELPER_TAG))
                piece, children, size = [helper], 1, 1
            children, size = children + is_child, size + 1
            places += [place] * is_child
        piece.append(literal)
        uses.subtract(variables([literal]))
        bound.update(dict.fromkeys(given_values(literal)))
    return [*chain, flat._replace(body=tuple(piece), tag=tag)], places


def _joining_order(clause: Clause, outer: Container[Var], in_order: bool) -> Iterator[int]:
    """Take a test as soon as it can be decided, and else the first atom with a known variable."""
    atoms = {place: part for place, part in enumerate(clause.body) if isinstance(part, Atom)}
    tests = {place: part for place, part in enumerate(clause.body) if not isinstance(part, Atom)}
    bound: set[Var] = set()
    while atoms or tests:
        place = next(
            (at for at, test in tests.items() if not unbound_variables(test, bound, outer)), None
        )
        if place is None:
            joined = (at for at, a in atoms.items() if in_order or not bound.isdisjoint(a.args))
            place = next(joined, next(iter(atoms)))
        bound.update(given_values(tests.pop(place) if place in tests else atoms.pop(place)))
        yield place
