"""The least solution of a system with constant coefficients, to any number of digits.

Blocks are solved in order, in fractions while those stay short and otherwise between bounds. A
critical block halves the digits of its inputs, so a stack of them is right only because their
values are recognised as fractions. If bounds come out too wide, the digits are doubled.
An irrational block that still looks critical at `CRITICAL_DIGITS` is assumed to be.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import prod

from gramlog.base.errors import LimitError
from gramlog.solvers.partition.bounds import (
    DOWN,
    INFINITE,
    UP,
    Bounds,
    Value,
    as_decimal,
    bits,
    is_tight,
    precision,
)
from gramlog.solvers.partition.iterative_refinement import GUARD_DIGITS
from gramlog.solvers.partition.newton import enclose
from gramlog.solvers.partition.rational import solve_directly, solve_from_bounds
from gramlog.solvers.partition.system import (
    Block,
    System,
    blocks,
    inputs,
    is_linear,
    is_rational,
    pruned,
    restricted,
    row_sums,
    total,
)

FRACTION_BITS = 100_000  # a value that is longer goes on as bounds
CRITICAL_DIGITS = 400  # a block that looks critical to this many digits is taken to be so
MOST_DIGITS = 25_000

_SPARE_DIGITS = (10, 70)
_SEARCH_DIGITS = 200
_SEARCHED_TERMS = 1000


@dataclass(frozen=True)
class Solution:
    """`values` has the variables that the roots depend on. Only a Fraction is exact."""

    system: System  # without the terms that are zero
    blocks: Sequence[Block]
    values: dict[int, Value]
    assumed: frozenset[int]  # these rest on a block that was taken to be critical, without proof


def least_solution(
    system: System,
    digits: int,
    roots: Iterable[int] | None = None,
    *,
    thorough: bool = False,
) -> Solution:
    """If `thorough`, fractions may be of any length, and every linear block is solved in them."""
    return _Solver(system, roots, digits, thorough).solve()


def quick_solution(system: System, digits: int, roots: Iterable[int] | None = None) -> Solution:
    """Spend no time on fractions unless bounds alone fail."""
    solver = _Solver(system, roots, digits, thorough=False)
    attempts = (solver.attempt(digits + spare, fractions=False) for spare in _SPARE_DIGITS)
    return next(filter(None, attempts), None) or solver.solve()


def first_attempt(system: System, digits: int, roots: Iterable[int]) -> Solution | None:
    """Try once, in bounds alone. So coefficients may be Bounds, which more digits do not narrow."""
    solver = _Solver(system, roots, digits, thorough=False)
    return solver.attempt(digits + _SPARE_DIGITS[0], fractions=False)


def fractions_where_possible(system: System, digits: int, roots: Sequence[int]) -> Solution:
    """Look harder at a small system: more digits show fractions with longer denominators."""
    solution = least_solution(system, digits, roots)
    if digits >= _SEARCH_DIGITS or sum(map(len, system)) > _SEARCHED_TERMS:
        return solution
    if all(isinstance(v, Fraction) or v is INFINITE for v in solution.values.values()):
        return solution
    return least_solution(system, _SEARCH_DIGITS, roots)


class _Solver:
    def __init__(
        self, system: System, roots: Iterable[int] | None, digits: int, thorough: bool
    ) -> None:
        self.system = pruned(system)
        self.blocks = blocks(self.system, roots)
        self.digits, self.thorough = digits, thorough
        self.values: dict[int, Value] = {}
        self.settled: set[int] = set()  # more digits would not change these
        self.assumed: set[int] = set()
        self.reached: dict[int, list[Decimal]] = {}  # where each block got to with fewer digits

    def solve(self) -> Solution:
        working = self.digits + 10
        while not (solution := self.attempt(working, fractions=True)):
            working *= 2
            if working > (4 * self._assuming_digits if self.assumed else MOST_DIGITS):
                raise LimitError(
                    f"reached the limit of {working // 2:,} working digits: the total weights are "
                    f"too sensitive to rounding to be found to {self.digits} digits"
                )
        return solution

    def attempt(self, working: int, *, fractions: bool) -> Solution | None:
        self.assumed.clear()
        for block in self.blocks:
            if block.variables[0] in self.settled:
                continue
            used = inputs(self.system, block)
            values: Sequence[Value] | None
            if any(self.values[variable] is INFINITE for variable in used):
                values = [INFINITE] * len(block.variables)
            elif fractions and self._is_rational(block, used):
                values = self._in_fractions(block, working)
            else:
                values = self._in_bounds(block, working, None, may_assume=fractions)
            if values is None:
                return None
            self.values.update(zip(block.variables, values, strict=True))
            if not self.assumed.isdisjoint(used):
                self.assumed.update(block.variables)
            is_final = isinstance(values[0], Fraction) or values[0] is INFINITE
            if is_final and block.variables[0] not in self.assumed:
                self.settled.update(block.variables)
        if not all(is_tight(value, self.digits) for value in self.values.values()):
            return None
        return Solution(self.system, self.blocks, self.values, frozenset(self.assumed))

    def _is_rational(self, block: Block, used: set[int]) -> bool:
        sizes = {}
        for variable in used:
            if not isinstance(value := self.values[variable], Fraction):
                return False
            sizes[variable] = bits(value)
        terms = [term for variable in block.variables for term in self.system[variable]]
        if not is_rational([terms]):
            return False
        if self.thorough or max(sizes.values(), default=0) <= 1:
            return True
        return all(sum(sizes.get(v, 0) for v in term[1]) <= FRACTION_BITS for term in terms)

    def _in_fractions(self, block: Block, working: int) -> Sequence[Value] | None:
        at = self.values.__getitem__
        if not block.cyclic:
            terms = self.system[block.variables[0]]
            return [total([prod(map(at, used), start=c) if used else c for c, used in terms])]
        exact = restricted(self.system, block, at)
        if values := solve_directly(exact, thorough=self.thorough):
            return values
        return self._in_bounds(block, working, exact, may_assume=not is_linear(exact))

    def _in_bounds(
        self, block: Block, working: int, exact: System | None, *, may_assume: bool
    ) -> Sequence[Value] | None:
        below, above = (self._rounded(block, exact, working, way) for way in (DOWN, UP))
        if not block.cyclic:
            return [Bounds(below[0][0][0], above[0][0][0]) if below[0] else Fraction(0)]
        enclosure = enclose(below, above, working, self.reached.pop(block.variables[0], None))
        if enclosure is None:
            return None
        if enclosure.bounds[0] is INFINITE:
            return enclosure.bounds
        self.reached[block.variables[0]] = [low for low, _ in enclosure.bounds]
        if exact and (values := solve_from_bounds(exact, enclosure.bounds)):
            return values
        if enclosure.proved:
            return enclosure.bounds
        if block.variables[0] in self._at_most_one:
            bounds = [Bounds(low, Decimal(1)) for low, _ in enclosure.bounds]
            if all(is_tight(each, self.digits) for each in bounds):
                return bounds
        if not may_assume or working < self._assuming_digits:
            return None
        self.assumed.update(block.variables)
        return [INFINITE] * len(below) if is_linear(below) else enclosure.bounds

    def _rounded(self, block: Block, exact: System | None, working: int, direction: str) -> System:
        with precision(working + GUARD_DIGITS, direction):
            if exact:
                return [[(as_decimal(c), used) for c, used in terms] for terms in exact]
            return restricted(self.system, block, lambda v: as_decimal(self.values[v]), as_decimal)

    @cached_property
    def _assuming_digits(self) -> int:
        """The precision at which a block that still looks critical is assumed to be.

        It grows with the coefficients, as long ones can come very close without being critical.
        """
        coefficients = (c for terms in self.system for c, _ in terms if isinstance(c, Fraction))
        return max(CRITICAL_DIGITS, 2 * self.digits, max(map(bits, coefficients), default=0))

    @cached_property
    def _at_most_one(self) -> set[int]:
        """Find the variables below which no row sums to more than 1."""
        found: set[int] = set()
        for block in self.blocks:
            rows = [self.system[variable] for variable in block.variables]
            is_bounded = is_rational(rows) and max(row_sums(rows)) <= 1
            if is_bounded and found.issuperset(inputs(self.system, block)):
                found.update(block.variables)
        return found
