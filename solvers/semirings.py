"""Evaluate a forest in the semirings that run in Python: rational, sympy, and a user's own."""

import math
from fractions import Fraction
from typing import Any

from gramlog.base.errors import GramlogError, LimitError, did_you_mean
from gramlog.grammars.notation.weights import as_weight
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.solvers.forest.explicit import ExplicitForest
from gramlog.solvers.forest.user_semiring import evaluate_custom
from gramlog.solvers.partition.bounds import INFINITE, middle, precision
from gramlog.solvers.partition.budget import DEFAULT_BUDGET, NoClosedForm, require_budget, spending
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
    require_budget(budget)
    if not isinstance(semiring, str):
        return evaluate_custom(forest, grammar, semiring)
    if semiring == "rational":
        return _rational(forest, grammar, budget)
    if semiring == "sympy":
        return _symbolic(forest, grammar, budget)
    hint = did_you_mean(semiring, NAMES) or f"; the semirings are {', '.join(NAMES)}"
    raise GramlogError(f"unknown semiring {semiring}{hint}")


def inside_logs(forest: ExplicitForest, grammar: Pmcfg) -> list[float]:
    """Give the natural log of each node's total weight, which may be zero or infinite."""
    require_numbers(grammar)
    values = quick_solution(forest_system(forest, grammar), _FLOAT_DIGITS).values
    with precision(_FLOAT_DIGITS):
        return [float(middle(values[n], 2 * _FLOAT_DIGITS).ln()) for n in range(len(forest.edges))]


def _rational(forest: ExplicitForest, grammar: Pmcfg, budget: float) -> Fraction | float:
    require_numbers(grammar)
    if not forest.edges:
        return Fraction(0)
    system, root = forest_system(forest, grammar), len(forest.edges) - 1
    value = least_solution(system, _FLOAT_DIGITS, [root], thorough=True).values[root]
    if isinstance(value, Fraction):
        return value
    if value is INFINITE:
        return math.inf
    from gramlog.solvers.partition.number_field import rational_if_so

    about = f"the weight of this sentence, about {middle(value, 10):g},"
    try:
        exact = _symbolic(forest, grammar, budget)
        with spending(budget):
            weight = as_weight(rational_if_so(exact))
    except (LimitError, NoClosedForm) as error:
        raise type(error)(
            f"{about} seems irrational, which only the sympy semiring can hold, but {error}"
        ) from None
    if not isinstance(weight, Fraction):
        raise GramlogError(f"{about} is irrational; the sympy semiring gives it exactly")
    return weight


def _symbolic(forest: ExplicitForest, grammar: Pmcfg, budget: float) -> Any:
    import sympy

    from gramlog.solvers.partition.exact import exact_solution, with_range

    if not forest.edges:
        return sympy.S.Zero
    system, root = forest_system(forest, grammar), len(forest.edges) - 1
    if grammar.parameters and not any(component.cyclic for component in forest.components):
        return _polynomial(system)
    budget += _BUDGET_PER_EDGE * sum(map(len, system))
    value = exact_solution(with_range(system, grammar), [root], budget, thorough=True)[root]
    return sympy.factor(value) if value.free_symbols and value.is_rational_function() else value


def _polynomial(system: System) -> Any:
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
    value = domain.to_sympy(values[-1])
    value = sympy.factor(value) if len(value.args) <= _FACTORED_TERMS else sympy.factor_terms(value)
    return value.xreplace({symbol: weight for weight, symbol in stand_ins.items()})
