"""Make a grammar proper and consistent, with the same distribution over trees.

    w'(A -> B C) = w(A -> B C) Z(B) Z(C) / Z(A)

Along a derivation the Z's cancel, but for the start symbol's (Chi 1999). Useless rules and those of
weight 0 are dropped. Weights stay exact where Z is rational, and stay formulas with parameters. A
divergent grammar and an empty language are refused.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import prod
from typing import Any

from gramlog.base.errors import GramlogError
from gramlog.base.wording import listed
from gramlog.grammars.cfg.helper_symbols import in_plain_words
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.pmcfg import ONE, Pmcfg, Rule
from gramlog.grammars.useful import by_head
from gramlog.solvers.checking.leaks_and_divergence import divergences
from gramlog.solvers.formatting import condition_text
from gramlog.solvers.partition.algebra_budget import require_budget, spending
from gramlog.solvers.partition.bounds import INFINITE, Value, enclosed
from gramlog.solvers.partition.equations import (
    START,
    equations,
    probabilities,
    require_digits,
    require_numbers,
    simplified,
)
from gramlog.solvers.partition.numeric import fractions_where_possible
from gramlog.solvers.partition.system import total
from gramlog.solvers.transform.result import Rewritten, rewritten
from gramlog.solvers.transform.rounding import is_writable, round_rows
from gramlog.solvers.transform.trimming import useful

_SPARE_DIGITS = 15
_LOCAL_HINT = "--local rescales each row instead, which changes the distribution"


def normalize(
    formalism: Formalism, *, local: bool, decimals: bool, digits: int, budget: float
) -> Rewritten:
    require_budget(budget)
    digits = require_digits(digits)
    original = grammar = formalism.pmcfg
    if decimals:
        require_numbers(grammar)
    notices: list[str] = []
    if not local:
        grammar = replace(grammar, rules=useful(grammar, [r for r in grammar.rules if r.weight]))
    if grammar.parameters:
        with spending(budget):
            rules = _rescaled(grammar) if local else _symbolic(grammar, original, notices)
    else:
        working = digits + _SPARE_DIGITS
        weights = (
            [enclosed(rule.weight, working) for rule in _rescaled(grammar)]
            if local
            else _probabilities(grammar, working)
        )
        rules = _written(grammar, weights, decimals, digits, notices)
    grammar = replace(grammar, rules=tuple(rules), weighted=True)
    if kept := formalism.reweighted(grammar):
        return Rewritten(kept, notices)
    if decimals:
        grammar = formalism.portable(grammar, notices)
    return rewritten(formalism, grammar, notices)


def _rescaled(grammar: Pmcfg) -> list[Rule]:
    """A row of zeros stays as it is."""
    rows = by_head(grammar.rules).items()
    sums = {head: simplified(total([r.weight for r in row])) or ONE for head, row in rows}
    return [r._replace(weight=simplified(r.weight / sums[r.head])) for r in grammar.rules]


def _probabilities(grammar: Pmcfg, digits: int) -> list[Value]:
    found = equations(grammar.start, grammar.rules)
    solution = fractions_where_possible(found.system, digits, [START])
    if solution.values[START] is INFINITE:
        cause = next(divergences(grammar, found, solution))
        raise GramlogError(
            "a divergent grammar cannot be normalised: "
            f"{in_plain_words(cause.message)}; {_LOCAL_HINT}",
            grammar.source.at(cause.line) if grammar.source and cause.line else None,
        )
    sizes = Counter(rule.head for rule in grammar.rules)
    shares = probabilities(grammar.rules, found.number, solution.values, digits)
    pairs = zip(grammar.rules, shares, strict=True)
    return [ONE if sizes[rule.head] == 1 else share for rule, share in pairs]


def _written(
    grammar: Pmcfg, weights: Sequence[Value], decimals: bool, digits: int, notices: list[str]
) -> list[Rule]:
    rules = [rule._replace(decimal=True) if decimals else rule for rule in grammar.rules]
    pairs = list(zip(rules, weights, strict=True))
    heads = dict.fromkeys(r.head for r, w in pairs if not is_writable(w, decimals=decimals))
    if not heads:
        return [rule._replace(weight=weight) for rule, weight in pairs]
    reason = "have no exact decimal form" if decimals else "are irrational, or too long to write"
    notices.append(
        f"weights of {listed(list(heads), str)} {reason}: they are rounded to {digits} digits "
        "(--digits), so that each row still sums to 1"
    )
    return round_rows(grammar, rules, weights, set(heads), digits)


def _symbolic(grammar: Pmcfg, original: Pmcfg, notices: list[str]) -> list[Rule]:
    from gramlog.solvers.partition.symbolic.exact import finite_regions, with_range

    found = equations(grammar.start, grammar.rules)

    def share(rule: Rule, z: Mapping[int, Any]) -> Any:
        children = (z[found.number[child]] for child in rule.body)
        return prod(children, start=rule.weight) / z[found.number[rule.head]]

    regions = finite_regions(with_range(found.system, original), range(len(found.number)))
    if not regions.cases:
        raise GramlogError(
            "a divergent grammar cannot be normalised: the total weight is infinite for "
            f"every value of {', '.join(grammar.parameters)}; {_LOCAL_HINT}"
        )
    if regions.limit is not None:
        where = condition_text(regions.limit)
        notices.append(f"the result holds where the grammar converges: {where}")
    return [rule._replace(weight=regions.weight(partial(share, rule))) for rule in grammar.rules]
