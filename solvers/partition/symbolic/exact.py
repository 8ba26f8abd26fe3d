"""The exact least solution of a system, with any number of parameters, within a budget."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy
from sympy import Expr

from gramlog.grammars.cfg.helper_symbols import helpers_of
from gramlog.grammars.notation.weights import Weight, as_weight
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.partition.algebra_budget import require_budget, spending
from gramlog.solvers.partition.equations import equations
from gramlog.solvers.partition.symbolic.algebraic import algebraic_solution
from gramlog.solvers.partition.symbolic.lowest_terms import tidy_cases
from gramlog.solvers.partition.symbolic.one_parameter import (
    at_point,
    closed_pieces,
    holds_at,
    is_finite,
    piecewise_solution,
)
from gramlog.solvers.partition.symbolic.parameter_cells import union
from gramlog.solvers.partition.symbolic.several_parameters import conditional_solution, finite_cases
from gramlog.solvers.partition.system import System


def partition_function(grammar: Pmcfg, budget: float) -> dict[str, Expr]:
    require_budget(budget)
    system = equations(grammar.start, grammar.rules)
    values = exact_solution(with_range(system.system, grammar), range(len(system.number)), budget)
    hidden = helpers_of(grammar).union(grammar.labels)
    return {name: values[v] for name, v in system.number.items() if name not in hidden}


def parameters_of(system: System) -> list[sympy.Symbol]:
    weights = {c for terms in system for c, _ in terms if not isinstance(c, Fraction)}
    return sorted({symbol for weight in weights for symbol in weight.free_symbols}, key=str)


def with_range(system: System, grammar: Pmcfg) -> System:
    """Add an equation that nothing uses, so that each weight bounds the parameters' range."""
    weights = (rule.weight for rule in grammar.rules if not isinstance(rule.weight, Fraction))
    return [*system, [(weight, ()) for weight in dict.fromkeys(weights)]]


def exact_solution(
    system: System, roots: Sequence[int], budget: float, *, thorough: bool = False
) -> dict[int, Expr]:
    """Raise a LimitError past the budget, and NoClosedForm where there is none to find."""
    parameters = parameters_of(system)
    if not parameters:
        return algebraic_solution(system, roots, budget, thorough=thorough)
    with spending(budget):
        if len(parameters) == 1:
            return piecewise_solution(system, roots, parameters[0])
        return conditional_solution(system, roots)


@dataclass(frozen=True)
class Regions:
    """Closed forms for the values of the parameters at which all the roots are finite."""

    cases: Sequence[tuple[Any, Mapping[int, Expr]]]  # the first whose condition holds applies
    limit: Any  # the condition for that, or None if it always holds
    exceptions: Sequence[tuple[Any, Mapping[int, Expr]]] = ()  # equations where the cases fail

    def weight(self, formula: Callable[[Mapping[int, Expr]], Expr]) -> Weight:
        branches = [(tidy_cases(formula(values)), condition) for condition, values in self.cases]
        usual = [*branches[:-1], (branches[-1][0], True)]
        special = []
        for point, values in self.exceptions:
            there = {point.lhs: point.rhs}
            right = formula(values).xreplace(there)
            if right.is_finite and not right.equals(sympy.Piecewise(*usual).xreplace(there)):
                special.append((right, point))
        return as_weight(sympy.Piecewise(*special, *usual))


def finite_regions(system: System, roots: Sequence[int]) -> Regions:
    """Call this within a budget. An isolated point takes its neighbour's formula if that holds."""
    parameters = parameters_of(system)
    if len(parameters) > 1:
        cases = finite_cases(system, roots)
        limit = sympy.Or(*(condition for condition, _ in cases))
        return Regions(cases, None if limit is sympy.true else limit)
    found = closed_pieces(system, roots, parameters[0])
    finite = [piece for piece in found if is_finite(system, roots, piece)]
    intervals = [piece for piece in finite if not piece.cell.is_point]
    limit = None if len(finite) == len(found) else union([piece.cell for piece in finite])
    if not intervals:
        cases = [(p.cell.up_to_end(), at_point(system, roots, p.cell)) for p in finite]
        return Regions(cases, limit)
    exceptions = []
    for point in (p.cell for p in finite if p.cell.is_point and p.cell.low.is_Rational):
        beside = next((p for p in intervals if point.low <= p.cell.high), intervals[-1])
        if not holds_at(system, roots, point, beside):
            exceptions.append((sympy.Eq(parameters[0], point.low), at_point(system, roots, point)))
    return Regions([(parameters[0] <= p.cell.high, p.values) for p in intervals], limit, exceptions)
