"""Find the predicates that bit rows can evaluate: those defined, all the way down, by chains.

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

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from gramlog.base.graphs import reachable
from gramlog.kb.language.terms import Atom, Clause, Term, Var

Variables: TypeAlias = tuple[Term, ...]


class View(NamedTuple):
    """The facts of an input predicate that have some constants, cut down to some columns."""

    predicate: str
    fixed: tuple[int, ...]
    constants: tuple[Term, ...]
    kept: tuple[int, ...]


Part: TypeAlias = str | View  # a derived predicate, or a view
Key: TypeAlias = tuple[str, tuple[int, ...]]  # a predicate, and some of its columns


class Shape(NamedTuple):
    """Where in the body each part of a chain stands; -1 for a part that it lacks."""

    start_guard: int
    left: int
    middle_guard: int
    right: int
    end_guard: int


class ChainClause(NamedTuple):
    head: Atom
    parts: Sequence[Part | None]  # of the body, and then None, so that index -1 finds nothing
    shape: Shape | None  # None if the body has only guards
    tag: int


class ChainClauses(NamedTuple):
    clauses: list[ChainClause]
    heads: set[str]
    rest: list[Clause]  # those of the other predicates
    static: set[str]
    end_guards: dict[str, Part | None]  # for each relation over two positions
    keys: set[Key]  # in which the input must not repeat itself


def find_chains(clauses: Sequence[Clause]) -> ChainClauses:
    derived = {clause.head.predicate for clause in clauses}
    shaped: list[ChainClause] = []
    failed: set[str] = set()
    keys: set[Key] = set()
    for head, body, tag, _, _ in clauses:
        parts: list[Part | None] = []
        pattern = []
        for atom in body:
            if type(atom) is not Atom:
                failed.add(head.predicate)
                break
            if atom.predicate in derived:
                parts.append(atom.predicate)
                pattern.append(atom.args)
                continue
            view, args = _view(*atom)
            parts.append(view)
            pattern.append(args)
            if tag >= 0 and len(view.fixed) + len(args) < len(atom.args):
                keys.add((view.predicate, view.fixed + view.kept))
        fits, shape = _shape(head.args, tuple(pattern), tag >= 0)
        if fits:
            parts.append(None)
            shaped.append(ChainClause(head, parts, shape, tag))
        else:
            failed.add(head.predicate)
    static = _static(shaped, failed)
    end_guards = _check_guards(shaped, static, derived - static | failed, failed)
    tagged = {clause.head.predicate for clause in clauses if clause.tag >= 0}
    if tagged and (untagged := end_guards.keys() - tagged):
        failed.update(
            head.predicate
            for head, parts, _, tag in shaped
            if tag >= 0 and not untagged.isdisjoint(parts)
        )
    rest = []
    if failed:
        failed = _dependents(shaped, failed)
        if not failed.isdisjoint(tagged):  # a forest comes from one evaluator
            failed = _dependents(shaped, failed | tagged)
        shaped = [clause for clause in shaped if clause.head.predicate not in failed]
        end_guards = {name: guard for name, guard in end_guards.items() if name not in failed}
        rest = [clause for clause in clauses if clause.head.predicate in failed]
    return ChainClauses(shaped, derived - failed, rest, static - failed, end_guards, keys)


def _view(predicate: str, args: tuple[Term, ...]) -> tuple[View, Variables]:
    pattern = tuple([arg if isinstance(arg, tuple) else None for arg in args])
    fixed, kept, variables = _columns(pattern)
    return View(predicate, fixed, tuple([args[i] for i in fixed]), kept), variables


@lru_cache(maxsize=1024)
def _columns(pattern: tuple[Any, ...]) -> tuple[tuple[int, ...], tuple[int, ...], Variables]:
    """Take arguments with None for each constant."""
    fixed = tuple(i for i, arg in enumerate(pattern) if arg is None)
    kept = tuple(
        i for i, arg in enumerate(pattern) if arg and not (type(arg) is Var and arg.is_anonymous)
    )
    return fixed, kept, tuple(pattern[i] for i in kept)


@lru_cache(maxsize=1024)
def _shape(head: Variables, body: tuple[Variables, ...], tagged: bool) -> tuple[bool, Shape | None]:
    """Tell whether these arguments make a chain, and which."""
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
        return True, Shape(start, links[0], second, -1, -1)
    if len(links) == 1:
        return head == tuple(stops), Shape(start, links[0], -1, -1, last)
    fits = len(links) == 2 and head == (stops[0], stops[2])
    return fits, Shape(start, links[0], second, links[1], last)


def _static(clauses: Sequence[ChainClause], failed: set[str]) -> set[str]:
    """Find the guards that follow from the input by clauses of one atom."""
    candidates, dynamic = set(), failed.copy()
    implied: dict[str, list[str]] = defaultdict(list)
    for (name, args), parts, shape, _ in clauses:
        if len(args) != 1:
            continue
        if shape or len(parts) > 2:
            dynamic.add(name)
            continue
        candidates.add(name)
        if type(parts[0]) is str:
            implied[parts[0]].append(name)
    return candidates.difference(reachable(dynamic, implied.__getitem__))


def _check_guards(
    clauses: Sequence[ChainClause], static: set[str], dynamic: set[str], failed: set[str]
) -> dict[str, Part | None]:
    """Find each relation's end guard, and add to `failed` the heads whose guards do not fit."""
    is_dynamic = dynamic.__contains__
    end_guards: dict[str, Part | None] = {}
    guards_only = []
    for (name, args), parts, shape, _ in clauses:
        if shape:
            end = parts[shape.end_guard]
            uneven = len(args) == 2 and end_guards.setdefault(name, end) != end
            if uneven or is_dynamic(end) or is_dynamic(parts[shape.middle_guard]):
                failed.add(name)
        elif name not in static:
            guards_only.append((name, args, parts))
    for name, args, parts in guards_only:
        end = end_guards.setdefault(name, None) if len(args) == 2 else None
        others = [part for part in parts if part != end and part]
        fits = len(parts) > 1 and end in parts if len(args) == 2 else True
        if not fits or len(others) > 2 or sum(map(is_dynamic, others)) > 1:
            failed.add(name)
    return end_guards


def _dependents(clauses: Iterable[ChainClause], roots: set[str]) -> set[str]:
    users: dict[Part | None, list[str]] = defaultdict(list)
    for clause in clauses:
        for part in clause.parts:
            users[part].append(clause.head.predicate)
    return set(reachable(roots, users.__getitem__))
