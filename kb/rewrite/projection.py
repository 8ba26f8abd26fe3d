"""Split a body, so that each variable is dropped once its atoms are joined (Dechter 1999).

    p(X) :- e(X,Y), e(Y,Z), e(Z,W).         h1(Z) :- e(Z,W).
                                            h2(Y) :- e(Y,Z), h1(Z).
                                            p(X) :- e(X,Y), h2(Y).

The facts of `p` stay the same, but not the number of ways to derive each. So a tagged clause, whose
instances are counted, stays whole.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence, Set
from itertools import count
from typing import Any, cast

from gramlog.base.limits import MEGABYTE, Limits
from gramlog.base.names import Names
from gramlog.kb.language.binding import (
    flattened,
    given_values,
    outer_variables,
    schedule,
    unbound_variables,
)
from gramlog.kb.language.terms import Aggregate, Atom, Clause, Literal, Not, Var, variables

_FEW_VARIABLES = 4  # so few are joined at once, in an order that the engine fits to the facts
MOST_ATOMS = 6  # in one body: the time to plan it is cubic in their number
_BYTES_PER_ARGUMENT = 2000  # in the plan of a helper, which has several orders for each atom


def projected(clauses: Iterable[Clause], names: Names, limits: Limits) -> list[Clause]:
    """Give clauses that derive the same facts, and those of some helpers with fresh names."""
    helpers = _Helpers(names, limits)
    split = [_split(clause, helpers) for clause in clauses]
    return [*split, *helpers.clauses]


class _Helpers:
    def __init__(self, names: Names, limits: Limits) -> None:
        self.clauses: list[Clause] = []
        self._names, self._limits = names, limits
        self._heads: dict[tuple[tuple[Var, ...], tuple[Literal, ...]], Atom] = {}
        self._bytes_left = limits.memory * MEGABYTE

    def define(self, args: Iterable[Var], body: Sequence[Literal]) -> Atom:
        key = tuple(args), tuple(body)
        if key not in self._heads:
            self._bytes_left -= _BYTES_PER_ARGUMENT * len(key[0])
            if self._bytes_left < 0:
                raise self._limits.reached("memory", "a body is too long to plan")
            if len(self.clauses) == self._limits.rules:
                raise self._limits.reached("rules", "long bodies are split into short ones")
            self._heads[key] = Atom(self._names.numbered("join"), key[0])
            self.clauses.append(Clause(self._heads[key], key[1]))
        return self._heads[key]


def _split(clause: Clause, helpers: _Helpers) -> Clause:
    if clause.tag >= 0 or (len(clause.body) < 2 and Aggregate not in map(type, clause.body)):
        return clause
    flat = flattened(clause)
    outer = outer_variables(flat).keys()
    body = list(flat.body)
    for place, literal in enumerate(body):
        if isinstance(literal, Aggregate):
            inside = set(variables((*literal.terms, *literal.body)))
            kept = {*variables(literal.terms), *(inside & outer)}
            inner = _Body(literal.body, kept, inside, helpers).split()
            body[place] = literal._replace(body=cast(Any, inner))
    short = _Body(body, set(variables(flat.head.args)), outer, helpers).split()
    return clause if short == flat.body else flat._replace(body=short)


class _Body:
    """`kept` variables are wanted outside the body. `outer` ones are not local to an aggregate."""

    def __init__(
        self, body: Sequence[Literal], kept: Set[Var], outer: Set[Var], helpers: _Helpers
    ) -> None:
        self.kept, self.outer, self.helpers = kept, outer, helpers
        self.literals: dict[int, Literal] = {}
        self.scopes: dict[int, set[Var]] = {}
        self.users: dict[Var, set[int]] = defaultdict(set)
        self.narrowed: set[Var] = set()  # by a constant, a guard or a helper: good places to start
        self.places = count()
        for literal in body:
            self._add(literal)

    def split(self) -> tuple[Literal, ...]:
        ranks = {variable: rank for rank, variable in enumerate(self.users)}
        queue = [(self._cost(each), ranks[each], each) for each in ranks if each not in self.kept]
        heapq.heapify(queue)
        while queue:
            cost, _, variable = heapq.heappop(queue)
            if variable not in self.users or cost != self._cost(variable):
                continue
            if cost[0] and len(self.users) <= _FEW_VARIABLES:
                break
            for other in self._eliminate(variable):
                if other not in self.kept:
                    heapq.heappush(queue, (self._cost(other), ranks[other], other))
        return self._shortened(list(self.literals.values()), self.kept)

    def _scope(self, literal: Literal) -> list[Var]:
        found = (each for each in variables([literal]) if each in self.outer)
        return [each for each in found if not (isinstance(literal, Not) and each.is_anonymous)]

    def _add(self, literal: Literal) -> None:
        place, scope = next(self.places), self._scope(literal)
        self.literals[place], self.scopes[place] = literal, set(scope)
        for variable in scope:
            self.users[variable].add(place)
        if isinstance(literal, Atom) and (len(scope) == 1 or len(scope) < len(literal.args)):
            self.narrowed.update(scope)

    def _bag(self, variable: Var) -> set[Var]:
        return set[Var]().union(*(self.scopes[place] for place in self.users[variable]))

    def _cost(self, variable: Var) -> tuple[bool, int, int]:
        """A helper whose variables all lie in one atom cannot outgrow it, so those come first."""
        bag = self._bag(variable)
        may_grow = not any(
            self.scopes[place] == bag and isinstance(self.literals[place], Atom)
            for place in self.users[variable]
        )
        return may_grow, len(bag), -len(bag & self.narrowed)

    def _eliminate(self, variable: Var) -> list[Var]:
        """Join all that lies within the variable's neighbours, and give those that are left."""
        bag = self._bag(variable)
        places = {place for each in bag for place in self.users[each] if self.scopes[place] <= bag}
        body = [self.literals[place] for place in sorted(places)]
        if len(places) == len(self.literals) or not self._binds(body, bag):
            return []
        for each in bag:
            self.users[each] -= places
            if not self.users[each] and each not in self.kept:
                del self.users[each]
        for place in places:
            del self.literals[place], self.scopes[place]
        ordered = dict.fromkeys(each for literal in body for each in self._scope(literal))
        args = [each for each in ordered if each in self.users]
        self._add(self.helpers.define(args, self._shortened(body, set(args))))
        self.narrowed.update(args)
        return args

    def _binds(self, body: Sequence[Literal], bag: Set[Var]) -> bool:
        order, stuck = schedule(body, (), self.outer)
        return not stuck and bag <= {each for literal in order for each in given_values(literal)}

    def _shortened(self, body: Sequence[Literal], kept: Set[Var]) -> tuple[Literal, ...]:
        """Cut a long body into a chain of short ones, each of which begins with the last."""
        atoms = [literal for literal in body if isinstance(literal, Atom)]
        if len(atoms) <= MOST_ATOMS:
            return tuple(body)
        tests = [literal for literal in body if not isinstance(literal, Atom)]
        uses = Counter(each for literal in body for each in self._scope(literal))
        bound: dict[Var, None] = {}
        piece: list[Literal] = []
        for number, atom in enumerate(_connected(atoms)):
            if number > 1 and number % (MOST_ATOMS - 1) == 1:
                bound = {each: None for each in bound if uses[each] or each in kept}
                piece = [self.helpers.define(bound, piece)]
            literal: Any = atom
            while literal:
                piece.append(literal)
                uses.subtract(self._scope(literal))
                bound.update(dict.fromkeys(given_values(literal)))
                literal = next(
                    (t for t in tests if not unbound_variables(t, bound, self.outer)), None
                )
                if literal:
                    tests.remove(literal)
        return (*piece, *tests)


def _connected(atoms: Sequence[Atom]) -> list[Atom]:
    """Take next an atom that has a known argument, and of those one with the fewest unknown."""
    unknown = [set(variables(atom.args)) for atom in atoms]
    users = defaultdict(list)
    for place, scope in enumerate(unknown):
        for variable in scope:
            users[variable].append(place)

    def entry(place: int) -> tuple[bool, int, int]:
        return len(unknown[place]) == len(atoms[place].args), len(unknown[place]), place

    queue = sorted(map(entry, range(len(atoms))))
    order: dict[int, Atom] = {}
    while queue:
        place = heapq.heappop(queue)[2]
        order.setdefault(place, atoms[place])
        for variable in list(unknown[place]):
            for other in users[variable]:
                unknown[other].remove(variable)
                heapq.heappush(queue, entry(other))
    return list(order.values())
