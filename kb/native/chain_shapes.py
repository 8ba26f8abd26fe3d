"""The shapes of clause that bit rows can evaluate, which are called chains.

    p(I,K) :- g(I), q(I,J), m(J), r(J,K), h(K).      a join
    p(I,K) :- g(I), q(I,K), h(K).                    a copy
    u(J)   :- g(I), q(I,J), m(J).                    a projection
    p(I,I) :- g(I), m(I), h(I).                      a loop
    u(I)   :- g(I), m(I).                            an implication

Any guard may be missing. `m` and `h` are static: they follow from the input by implications with
one atom. All clauses of `p` have the same `h`. An input atom counts by its named variables alone,
so `word(dog,I,J)` is a relation over two positions, and `word(dog,I,_)` a guard.

The instances of tagged clauses must be read back from the rows, so they are held to more: each
derived `q` or `r` is tagged too, and no two input facts may differ only at an anonymous argument.
"""

from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from gramlog.kb.language.terms import Clause, Term, Var

Variables: TypeAlias = tuple[Term, ...]


class View(NamedTuple):
    """The facts of an input predicate that have some constants, cut down to some columns."""

    predicate: str
    fixed: tuple[int, ...]
    constants: tuple[Term, ...]
    kept: tuple[int, ...]


Part: TypeAlias = str | View  # a derived predicate, or a view
Key: TypeAlias = tuple[str, tuple[int, ...]]  # a predicate, and some of its columns


class ChainShape(NamedTuple):
    """Where in the body each part of a chain stands; -1 for a part that it lacks."""

    start_guard: int
    left: int
    middle_guard: int
    right: int
    end_guard: int


class ChainClauses(NamedTuple):
    """A clause is its head's predicate and arguments, the parts of its body, a shape and a tag."""

    clauses: list[tuple[str, Variables, list[Part], ChainShape | None, int]]
    heads: set[str]
    rest: list[Clause]  # those of the other predicates
    static: set[str]
    end_guards: dict[str, Part | None]  # for each relation over two positions
    keys: set[Key]  # in which the input must not repeat itself


@lru_cache(maxsize=1024)
def view_columns(pattern: tuple[Any, ...]) -> tuple[tuple[int, ...], tuple[int, ...], Variables]:
    """Take arguments with None for each constant."""
    fixed = tuple(i for i, arg in enumerate(pattern) if arg is None)
    kept = tuple(
        i for i, arg in enumerate(pattern) if arg and not (type(arg) is Var and arg.is_anonymous)
    )
    return fixed, kept, tuple(pattern[i] for i in kept)


@lru_cache(maxsize=1024)
def shape_of(
    head: Variables, body: tuple[Variables, ...], tagged: bool
) -> tuple[bool, ChainShape | None]:
    """Tell whether these arguments make a chain, and which; None if it has only guards."""
    if not body:
        return len(head) == 1 and isinstance(head[0], str | int) and not tagged, None
    if not all(1 <= len(args) <= 2 and set(map(type, args)) == {Var} for args in (head, *body)):
        return False, None
    if tagged and len(head) == 1:
        return False, None
    links = [i for i, args in enumerate(body) if len(args) == 2]
    if not links:
        return len({*head, *(args[0] for args in body)}) == 1, None
    if len(links) == 2 and body[links[0]][0] != head[0] and not tagged:
        links.reverse()
    stops = [*body[links[0]], *(body[link][1] for link in links[1:])]
    if len(set(stops)) < len(stops) or (links[1:] and body[links[1]][0] != stops[1]):
        return False, None
    guards = {args[0]: i for i, args in enumerate(body) if len(args) == 1}
    if len(guards) + len(links) < len(body) or not guards.keys() <= set(stops):
        return False, None
    start, second, last = (guards.get(stop, -1) for stop in (stops[0], stops[1], stops[-1]))
    if len(links) == 1 and head == (stops[1],):
        return True, ChainShape(start, links[0], second, -1, -1)
    if len(links) == 1:
        return head == tuple(stops), ChainShape(start, links[0], -1, -1, last)
    fits = len(links) == 2 and head == (stops[0], stops[2])
    return fits, ChainShape(start, links[0], second, links[1], last)
