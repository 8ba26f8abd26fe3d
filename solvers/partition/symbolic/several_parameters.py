"""The least solution as a piecewise function of several parameters.

    x = p x + q      q / (1 - p) if p < 1, else infinite

Each block must come down to one equation x = g(x) that factors into degrees 1 and 2. A root r is
the least solution where it is not negative and g'(r) <= 1. Where a weight is exactly zero and no
root qualifies, the system has fallen apart into other blocks: the result is 0 if nothing is derived
any more, and otherwise nan.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

import sympy
from sympy import Expr, Symbol

from gramlog.solvers.partition.algebra_budget import NoClosedForm
from gramlog.solvers.partition.symbolic.lowest_terms import tidy_function
from gramlog.solvers.partition.symbolic.resultants import (
    expression,
    factors,
    radical_roots,
    reduce_block,
)
from gramlog.solvers.partition.system import Block, System, blocks, inputs, pruned, restricted

_NO_FORM = (
    "the exact value was not found: with several parameters, each cycle must come down to one "
    "equation of degree 1 or 2; give some of them values with --set"
)


@dataclass(frozen=True)
class _Case:
    conditions: frozenset[Any]
    values: dict[int, Expr]


_Known = dict[tuple[int, frozenset[Any]], list[_Case]]  # by block and the values of its inputs


def conditional_solution(system: System, roots: Sequence[int]) -> dict[int, Expr]:
    system = pruned(system)
    known: _Known = {}
    found = {}
    for root in roots:
        order = blocks(system, [root])
        weights = {c for block in order for v in block.variables for c, _ in system[v]}
        interior = sympy.And(*(w > 0 for w in weights if not isinstance(w, Fraction)))
        cases = _cases(system, order, known)
        branches = [(case.values[root], sympy.And(*case.conditions)) for case in cases]
        is_zero = _zero_conditions(system, order)[root]
        found[root] = sympy.Piecewise(*branches, (sympy.oo, interior), (0, is_zero))
    return found


def _zero_conditions(system: System, order: Sequence[Block]) -> dict[int, Any]:
    """Give the condition under which each variable is zero. A round for each variable suffices."""
    zero: dict[int, Any] = defaultdict(lambda: sympy.true)
    for block in order:
        for _, variable in product(block.variables, repeat=2):
            terms = [[sympy.Eq(c, 0), *map(zero.__getitem__, used)] for c, used in system[variable]]
            zero[variable] = sympy.And(*(sympy.Or(*reasons) for reasons in terms))
    return zero


def finite_cases(system: System, roots: Sequence[int]) -> list[tuple[Any, dict[int, Expr]]]:
    """List each condition under which all the roots are finite, and the solution under it."""
    system = pruned(system)
    cases = _cases(system, blocks(system, roots), {})
    return [(sympy.And(*case.conditions), case.values) for case in cases]


def _cases(system: System, order: Sequence[Block], known: _Known) -> list[_Case]:
    cases = [_Case(frozenset(), {})]
    for block in order:
        extended = []
        for case in cases:
            given = frozenset((v, case.values[v]) for v in inputs(system, block))
            if (key := (block.variables[0], given)) not in known:
                known[key] = list(_block_cases(system, block, case.values))
            for option in known[key]:
                values = case.values if len(known[key]) == 1 else dict(case.values)
                values.update(option.values)
                extended.append(_Case(case.conditions | option.conditions, values))
        cases = extended
    return cases


def _block_cases(system: System, block: Block, values: dict[int, Expr]) -> Iterator[_Case]:
    local = restricted(system, block, values.__getitem__, expression)
    if any(coefficient.has(sympy.Piecewise) for terms in local for coefficient, _ in terms):
        raise NoClosedForm(_NO_FORM)
    if not block.cyclic:
        value = tidy_function(local[0][0][0]) if local[0] else sympy.S.Zero
        yield _Case(frozenset(), {block.variables[0]: value})
        return
    reduction = reduce_block(local)
    if len(reduction.core) > 1:
        raise NoClosedForm(_NO_FORM)
    for unknown, side in reduction.core.items():
        for root, conditions in _candidates(unknown, side, reduction.polynomials()[0]):
            solved = reduction.completed({unknown: tidy_function(root)}, tidy_function)
            at_root = dict(zip(reduction.unknowns, solved, strict=True))
            conditions += [_signed(pivot.xreplace(at_root)) > 0 for pivot in reduction.pivots]
            if sympy.false not in conditions:
                found = dict(zip(block.variables, solved, strict=True))
                yield _Case(frozenset(conditions) - {sympy.true}, found)


def _candidates(unknown: Symbol, side: Expr, polynomial: Expr) -> Iterator[tuple[Expr, list[Any]]]:
    slack = 1 - side.diff(unknown)
    for factor in factors(polynomial, unknown):
        degree = sympy.degree(factor, unknown)
        if degree > 2:
            raise NoClosedForm(_NO_FORM)
        if not sympy.cancel(slack).has(unknown):
            yield next(radical_roots(factor, unknown)), [_signed(slack) > 0]
            continue
        alive = _signed(side.xreplace({unknown: sympy.S.Zero})) > 0
        if side.is_polynomial(unknown) and degree == 2 == sympy.degree(side, unknown):
            a, b, c = sympy.Poly(side, unknown).all_coeffs()
            discriminant = sympy.expand((1 - b) ** 2 - 4 * a * c)
            root = 2 * c / (1 - b + sympy.sqrt(discriminant))  # this form is right at a = 0 too
            yield root, [_signed(1 - b) > 0, _signed(discriminant) >= 0]
            continue
        real = _signed(sympy.discriminant(factor, unknown)) >= 0
        for root in radical_roots(factor, unknown):
            least = _signed(slack.xreplace({unknown: root})) >= 0
            yield root, [real, alive, least, _signed(root) > 0]


def _signed(value: Expr) -> Expr:
    """Keep the sign, in a form that is real everywhere: sympy refuses to compare anything else."""
    top, bottom = sympy.cancel(value).as_numer_denom()
    if top.has(sympy.zoo, sympy.nan):
        return sympy.S.NegativeOne
    product = top if bottom.is_positive else top * bottom
    return product.replace(
        lambda part: part.is_Pow and not part.exp.is_Integer,
        lambda power: sympy.Abs(power.base, evaluate=not power.base.free_symbols) ** power.exp,
    )
