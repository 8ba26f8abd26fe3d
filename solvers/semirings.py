"""Evaluate a forest in the semirings that run in Python: rational, sympy, and a user's own."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from gramlog.base.arguments import require_choice
from gramlog.base.errors import GramlogError, LimitError
from gramlog.grammars.notation.weights import as_weight
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.forest.user_semiring import evaluate_custom
from gramlog.solvers.partition.algebra_budget import (
    DEFAULT_BUDGET,
    NoClosedForm,
    require_budget,
    spending,
)
from gramlog.solvers.partition.bounds import INFINITE, middle, precision
from gramlog.solvers.partition.equations import forest_system, require_numbers
from gramlog.solvers.partition.numeric import least_solution, quick_solution
from gramlog.solvers.partition.system import System

NAMES = ("boolean", "counting", "viterbi", "inside", "log", "rational", "sympy")

_FLOAT_DIGITS = 18
_FACTORED_TERMS = 30
_BUDGET_PER_EDGE = 0.02  # so that a long sentence is not mistaken for hard algebra


def evaluate(
    forest: ExplicitForest, grammar: Pmcfg, semiring: object, budget: float = DEFAULT_BUDGET
) -> object:
    """Take "rational", "sympy", or an object with zero, one, plus, times, lift and star."""
    return evaluate_nodes(forest, grammar, semiring, [len(forest.edges) - 1], budget)[0]


def evaluate_nodes(
    forest: ExplicitForest,
    grammar: Pmcfg,
    semiring: object,
    roots: Sequence[int],
    budget: float = DEFAULT_BUDGET,
    what: str = "this sentence",
) -> list[Any]:
    require_budget(budget)
    if not isinstance(semiring, str):
        return evaluate_custom(forest, grammar, semiring, roots)
    require_choice("semiring", semiring, NAMES)
    if semiring == "sympy":
        return _symbolic(forest, grammar, roots, budget)
    require_numbers(grammar)
    if not forest.edges:
        return [Fraction(0) for _ in roots]
    system = forest_system(forest, grammar)
    values = least_solution(system, _FLOAT_DIGITS, list(roots), thorough=True).values
    return [_rational(forest, grammar, root, values[root], budget, what) for root in roots]


def inside_logs(forest: ExplicitForest, grammar: Pmcfg) -> list[float]:
    """Give the natural log of each node's total weight, which may be zero or infinite."""
    require_numbers(grammar)
    values = quick_solution(forest_system(forest, grammar), _FLOAT_DIGITS).values
    with precision(_FLOAT_DIGITS):
        return [float(middle(values[n], 2 * _FLOAT_DIGITS).ln()) for n in range(len(forest.edges))]


def _rational(
    forest: ExplicitForest, grammar: Pmcfg, root: int, value: Any, budget: float, what: str
) -> Fraction | float:
    if isinstance(value, Fraction):
        return value
    if value is INFINITE:
        return math.inf
    from gramlog.solvers.partition.symbolic.number_field import rational_if_so

    about = f"the weight of {what}, about {middle(value, 10):g},"
    try:
        [exact] = _symbolic(forest, grammar, [root], budget)
        with spending(budget):
            weight = as_weight(rational_if_so(exact))
    except (LimitError, NoClosedForm) as error:
        raise type(error)(
            f"{about} seems irrational, which only the sympy semiring can hold, but {error}"
        ) from None
    if not isinstance(weight, Fraction):
        raise GramlogError(f"{about} is irrational; the sympy semiring gives it exactly")
    return weight


def _symbolic(
    forest: ExplicitForest, grammar: Pmcfg, roots: Sequence[int], budget: float
) -> list[Any]:
    import sympy

    from gramlog.solvers.partition.symbolic.exact import exact_solution, with_range

    if not forest.edges:
        return [sympy.S.Zero for _ in roots]
    system = forest_system(forest, grammar)
    if grammar.parameters and not any(component.cyclic for component in forest.components):
        return _polynomials(system, roots)
    budget += _BUDGET_PER_EDGE * sum(map(len, system))
    system, values = with_range(system, grammar), list[Any]()
    # With parameters, each root has its own region in which it is finite.
    for group in [[root] for root in roots] if grammar.parameters else [list(roots)]:
        values += map(exact_solution(system, group, budget, thorough=True).__getitem__, group)
    return [sympy.factor(v) if v.free_symbols and v.is_rational_function() else v for v in values]


def _polynomials(system: System, roots: Sequence[int]) -> list[Any]:
    """Work in a polynomial ring, which is many times as fast as sympy's expressions."""
    import sympy

    weights = list(dict.fromkeys(weight for terms in system for weight, _ in terms))
    stand_ins = {
        weight: sympy.Dummy()
        for weight in weights
        if not isinstance(weight, Fraction)
        and (not weight.is_polynomial() or weight.has(sympy.Piecewise))
    }
    domain, elements = sympy.construct_domain([sympy.S(stand_ins.get(w, w)) for w in weights])
    lifted = dict(zip(weights, elements, strict=True))
    values: list[Any] = []
    for terms in system:
        products = (math.prod((values[v] for v in used), start=lifted[w]) for w, used in terms)
        values.append(sum(products, domain.zero))
    sums = (domain.to_sympy(values[root]) for root in roots)
    tidy = (
        sympy.factor(v) if len(v.args) <= _FACTORED_TERMS else sympy.factor_terms(v) for v in sums
    )
    meant = {symbol: weight for weight, symbol in stand_ins.items()}
    return [value.xreplace(meant) for value in tidy]
