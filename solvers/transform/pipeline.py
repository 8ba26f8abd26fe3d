"""Apply transformations by name, and round the weights that a file cannot hold.

`ab` gives a lexicon, so it comes last, and loses the empty sentence. Where a cycle has infinite
weight, `unweighted` keeps just the language.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from gramlog.base.arguments import require_choice
from gramlog.base.errors import GramlogError, LimitError
from gramlog.base.limits import Limits
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.notation.weights import is_irrational
from gramlog.grammars.pmcfg import ONE, Pmcfg
from gramlog.grammars.useful import productive
from gramlog.solvers.partition.algebra_budget import require_budget, spending
from gramlog.solvers.partition.bounds import DOWN, UP, enclosed
from gramlog.solvers.partition.equations import require_digits, simplified
from gramlog.solvers.transform.folded_weights import Divergent, FoldedWeights, UnitWeights
from gramlog.solvers.transform.left_corner import greibach, left_corner
from gramlog.solvers.transform.normal_forms import chomsky, remove_empty, remove_unary, split
from gramlog.solvers.transform.result import Rewritten, rewritten
from gramlog.solvers.transform.rounding import is_writable, rounded
from gramlog.solvers.transform.trimming import trimmed, useful

STEPS: dict[str, Callable[[Pmcfg, FoldedWeights, Limits], Pmcfg]] = {
    "trim": lambda grammar, folded, limits: trimmed(grammar),
    "remove-empty": remove_empty,
    "remove-unary": remove_unary,
    "cnf": chomsky,
    "gnf": greibach,
    "left-corner": left_corner,
    "ab": lambda grammar, folded, limits: greibach(
        split(grammar, lambda rule: len(rule.components[0]) > _LONGEST_ENTRY), folded, limits
    ),
}

_LONGEST_ENTRY = 20  # a longer rule is split, lest its category be nested too deeply to read
_SPARE_DIGITS = (20, 100, 500)


def transform(
    formalism: Formalism,
    steps: Sequence[str],
    limits: Limits,
    *,
    unweighted: bool,
    digits: int,
    budget: float,
) -> Rewritten:
    require_budget(budget)
    digits = require_digits(digits)
    grammar = formalism.pmcfg
    _require_steps(steps, formalism)
    if set(steps) == {"trim"}:
        result = replace(grammar, rules=useful(grammar, grammar.rules))
        if kept := formalism.reweighted(_unweighted(result) if unweighted else result):
            return Rewritten(kept, [])

    def run(start: Pmcfg, folded: FoldedWeights) -> Pmcfg:
        for step in steps:
            start = STEPS[step](start, folded, limits)
        return start

    def finished(result: Pmcfg) -> Rewritten:
        if steps[-1] != "ab":
            return rewritten(formalism, result, notices)
        from gramlog.solvers.transform.categorial import ab_lexicon

        return ab_lexicon(result, list(dict.fromkeys(notices)), limits)

    notices: list[str] = []
    if not unweighted:
        try:
            result = _retry_without_zero_rules(
                grammar, lambda g: _weighted(g, run, digits, budget, notices), notices
            )
        except Divergent:
            if grammar.weighted:
                raise
            notices = [
                "a cycle gives some sentences infinitely many trees: only the language is kept"
            ]
        else:
            if not grammar.weighted and any(rule.weight != 1 for rule in result.rules):
                notices.append(
                    "the result has weights, which count the trees that a rule stands for; "
                    "--unweighted leaves them out"
                )
                result = replace(result, weighted=True)
            return finished(result)
    result = run(_unweighted(grammar), UnitWeights(grammar, digits, DOWN, budget))
    return finished(_unweighted(result))


def _require_steps(steps: Sequence[str], formalism: Formalism) -> None:
    grammar = formalism.pmcfg
    if not steps:
        raise GramlogError(
            f"name at least one transformation; the transformations are {', '.join(STEPS)}"
        )
    for step in steps:
        require_choice("a transformation", step, STEPS)
        if step != "trim" and formalism.lost_by_rewriting:
            raise GramlogError(f"{step} would lose {formalism.lost_by_rewriting}")
        if step != "trim" and not grammar.is_context_free:
            rule = next((rule for rule in grammar.rules if not rule.is_context_free), None)
            raise GramlogError(
                f"{step} needs a context-free grammar, and this is not one; only trim applies",
                rule and grammar.place(rule),
            )
    if "ab" in steps[:-1]:
        raise GramlogError("ab makes a lexicon, so it must be the last transformation")
    if steps[-1] == "ab":
        formalism.require_words("ab")
        grammar.require_fixed_words("ab")


def _unweighted(grammar: Pmcfg) -> Pmcfg:
    rules = tuple(rule._replace(weight=ONE, decimal=False) for rule in grammar.rules)
    return replace(grammar, rules=rules, weighted=False)


def _retry_without_zero_rules(
    grammar: Pmcfg, rewrite: Callable[[Pmcfg], Pmcfg], notices: list[str]
) -> Pmcfg:
    """Zero times infinity is zero, so a part may diverge if only rules of weight 0 lead to it."""
    try:
        return rewrite(grammar)
    except Divergent:
        positive = [rule for rule in grammar.rules if rule.weight]
        if len(positive) == len(grammar.rules) or grammar.start not in productive(positive):
            raise
    result = rewrite(replace(grammar, rules=tuple(positive)))
    notices.append("rules of weight 0 are left out, since they lead to a cycle of infinite weight")
    return result


def _weighted(
    grammar: Pmcfg,
    run: Callable[[Pmcfg, FoldedWeights], Pmcfg],
    digits: int,
    budget: float,
    notices: list[str],
) -> Pmcfg:
    """Every step is monotone in the weights, so a run from each side bounds the true result."""
    for spare in _SPARE_DIGITS:
        folded = FoldedWeights(grammar, digits + spare, DOWN, budget)
        below = above = run(grammar, folded)
        if folded.rounded:
            try:
                above = run(grammar, FoldedWeights(grammar, digits + spare, UP, budget))
            except Divergent:
                continue
        pairs = list(zip(below.rules, above.rules, strict=True))
        numbers = [(a.weight, b.weight) for a, b in pairs if isinstance(a.weight, Fraction)]
        if all(low == high or (high - low) * 10 ** (digits + 2) <= low for low, high in numbers):
            break
    else:
        raise LimitError(
            f"reached the limit of {digits + spare} working digits: a cycle of unary rules is too "
            "close to weight 1 for its sum to be found"
        )
    notices += folded.notices
    rules, inexact = [], folded.rounded
    fractions = {rule.weight for rule in grammar.rules if not rule.decimal}
    has_decimals = any(rule.decimal for rule in grammar.rules)
    for rule, other in pairs:
        weight = rule.weight
        if is_irrational(weight) or (
            isinstance(weight, Fraction)
            and (weight != other.weight or not is_writable(weight, decimals=False))
        ):
            rule = rule._replace(
                weight=rounded(enclosed(weight, digits + spare), digits, rule, grammar),
                decimal=True,
            )
            inexact = True
        elif has_decimals and weight not in fractions:  # a new weight follows the file's style
            rule = rule._replace(decimal=True)
        rules.append(rule)
    if inexact:
        notices.append(
            f"some weights are irrational, or too long to write: they are rounded to {digits} "
            "digits (--digits)"
        )
    if grammar.parameters:
        with spending(budget + len(rules) / 100):
            rules = [rule._replace(weight=simplified(rule.weight)) for rule in rules]
    return replace(below, rules=tuple(rules))
