"""Sum the derivations that a transformation folds into one rule."""

from collections.abc import Callable
from fractions import Fraction
from operator import itemgetter

from gramlog.base.errors import GramlogError
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import ONE, Pmcfg, Rule
from gramlog.solvers.formatting import condition_text
from gramlog.solvers.partition.algebra_budget import spending
from gramlog.solvers.partition.bounds import INFINITE, UP, is_moderate
from gramlog.solvers.partition.numeric import fractions_where_possible
from gramlog.solvers.partition.system import System, inputs


class Divergent(GramlogError):
    """No finite weights can keep every sentence's weight."""


class FoldedWeights:
    """Solves systems for one transformation. An irrational total is rounded in one direction."""

    def __init__(self, grammar: Pmcfg, digits: int, direction: str, budget: float) -> None:
        self._grammar, self._digits, self._budget = grammar, digits, budget
        self._direction = direction
        self.rounded = False
        self.notices: list[str] = []

    def of(self, system: System, what: str, rule_of: Callable[[int], Rule]) -> list[Weight]:
        """For errors, `what` says what is summed, and `rule_of` gives a rule for a variable."""
        roots = range(len(system))
        if any(getattr(c, "free_symbols", None) for row in system for c, _ in row):
            return self._symbolic(system, what, rule_of(0))
        solution = fractions_where_possible(system, self._digits, roots)
        for block in solution.blocks:
            variable = block.variables[0]
            if solution.values[variable] is INFINITE and all(
                solution.values[v] is not INFINITE for v in inputs(solution.system, block)
            ):
                raise self._divergent(what, rule_of(variable))
        weights: list[Weight] = []
        for variable in roots:
            value = solution.values[variable]
            if not isinstance(value, Fraction):
                end = value.high if self._direction == UP else value.low
                if not is_moderate(end):
                    rule = rule_of(variable)
                    message = f"{what} {rule.head} weigh {end:.3e}, which a file cannot hold"
                    raise GramlogError(message, self._grammar.place(rule))
                value, self.rounded = Fraction(end), True
            weights.append(value)
        return weights

    def _symbolic(self, system: System, what: str, rule: Rule) -> list[Weight]:
        from gramlog.solvers.partition.symbolic.exact import finite_regions, with_range

        roots = range(len(system))
        with spending(self._budget):
            regions = finite_regions(with_range(system, self._grammar), roots)
            if not regions.cases:
                raise self._divergent(what, rule)
            if regions.limit is not None:
                where = condition_text(regions.limit)
                self.notices.append(f"the result holds where its sums converge: {where}")
            return [regions.weight(itemgetter(variable)) for variable in roots]

    def _divergent(self, what: str, rule: Rule) -> Divergent:
        return Divergent(
            f"{what} {rule.head} have infinite total weight, so no rule can stand for them; "
            "--unweighted keeps only the language",
            self._grammar.place(rule),
        )


class UnitWeights(FoldedWeights):
    """For a transformation that keeps only the language."""

    def of(self, system: System, what: str, rule_of: Callable[[int], Rule]) -> list[Weight]:
        return [ONE] * len(system)
