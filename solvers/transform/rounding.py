"""Round a proper grammar's weights to decimals, and keep it proper and consistent.

Each row must still sum to exactly 1, so one weight takes up what the others lose. As a rule that is
the largest. But a critical grammar rounded so can start to leak. Then every weight is rounded down,
and the rest goes to the rule that ends soonest, which cannot raise the spectral radius.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_EVEN, Decimal
from fractions import Fraction

from gramlog.base.errors import GramlogError
from gramlog.grammars.notation.weights import MAX_DIGITS
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.solvers.formatting import PRINTABLE_BITS, number_text
from gramlog.solvers.partition.bounds import DOWN, Value, as_decimal, bits, middle, precision
from gramlog.solvers.partition.equations import equations
from gramlog.solvers.partition.gaussian_elimination import Singular
from gramlog.solvers.partition.iterative_refinement import GUARD_DIGITS, LinearSolver
from gramlog.solvers.partition.spectral_radius import compare_radius
from gramlog.solvers.partition.system import Block, System, blocks, mean_matrix, restricted


def is_writable(weight: Value, *, decimals: bool) -> bool:
    if not isinstance(weight, Fraction) or bits(weight) > PRINTABLE_BITS:
        return False
    places = min(weight.denominator.bit_length(), MAX_DIGITS - 100)
    return not decimals or pow(10, places, weight.denominator) == 0


def rounded(
    weight: Value, digits: int, rule: Rule, grammar: Pmcfg, rounding: str = ROUND_HALF_EVEN
) -> Fraction:
    with precision(digits, rounding):
        number = as_decimal(weight) if rounding == DOWN else middle(weight, digits + 10)
        number = +number
    if abs(number.adjusted()) + digits > MAX_DIGITS - 100:
        raise GramlogError(
            f"a rule for {rule.head} would weigh {number_text(number)}, which a file cannot hold",
            grammar.place(rule),
        )
    return Fraction(number)


def round_rows(
    grammar: Pmcfg, rules: Sequence[Rule], weights: Sequence[Value], heads: set[str], digits: int
) -> list[Rule]:
    """Give the rules those weights, rounded in the rows of `heads`."""
    rows = defaultdict(list)
    for index, rule in enumerate(rules):
        if rule.head in heads:
            rows[rule.head].append(index)

    def attempt(
        places: int, rounding: str, cost: Callable[[Rule], Decimal | Fraction]
    ) -> list[Rule]:
        result = [r._replace(weight=w) for r, w in zip(rules, weights, strict=True)]
        for row in rows.values():
            for index in row:
                weight = rounded(weights[index], places, rules[index], grammar, rounding)
                result[index] = rules[index]._replace(weight=weight, decimal=True)
            taker = min((i for i in row if result[i].weight), key=lambda i: cost(result[i]))
            rest = 1 - sum(result[index].weight for index in row if index != taker)
            result[taker] = result[taker]._replace(weight=rest)
        return result

    nearest = attempt(digits, ROUND_HALF_EVEN, lambda rule: -rule.weight)
    signs_kept = all(r.weight > 0 for r, w in zip(nearest, weights, strict=True) if w != 0)
    if signs_kept and not _is_supercritical(grammar.start, nearest):
        return nearest
    close = attempt(digits + 10, DOWN, lambda rule: -rule.weight)
    lower = attempt(digits, DOWN, _expected_steps_in_component(grammar.start, close, digits))
    return nearest if signs_kept and _is_supercritical(grammar.start, lower) else lower


def _cycles(system: System) -> list[tuple[Block, System]]:
    return [(b, restricted(system, b, lambda _: 1)) for b in blocks(system) if b.cyclic]


def _is_supercritical(start: str, rules: Sequence[Rule]) -> bool:
    cycles = _cycles(equations(start, rules).system)
    return any(compare_radius(mean_matrix(local)) > 0 for _, local in cycles)


def _expected_steps_in_component(
    start: str, rules: Sequence[Rule], digits: int
) -> Callable[[Rule], Decimal]:
    """Give the steps that a rule's children are expected to take in its head's component."""
    found = equations(start, rules)
    stay: dict[int, tuple[int, Decimal]] = {}
    with precision(digits + 10 + GUARD_DIGITS):
        shrink = 1 - Decimal(1).scaleb(-digits - 5)
        for block, local in _cycles(found.system):
            matrix = [{v: as_decimal(e) * shrink for v, e in r.items()} for r in mean_matrix(local)]
            ones = [Decimal(1)] * len(matrix)
            try:
                steps = LinearSolver().solve(matrix, ones, ones)
            except Singular:
                steps = ones
            for variable, count in zip(block.variables, steps, strict=True):
                stay[variable] = block.variables[0], abs(count)

    def cost(rule: Rule) -> Decimal:
        home = stay.get(found.number[rule.head], (None,))[0]
        children = (stay[found.number[c]] for c in rule.body if found.number[c] in stay)
        with precision(digits + 10):
            return sum((count for block, count in children if block == home), Decimal(0))

    return cost
