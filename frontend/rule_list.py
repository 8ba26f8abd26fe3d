"""What `Grammar.rules` gives."""

from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from typing import Any, Self

from gramlog.base.errors import GramlogError
from gramlog.base.frames import data_frame
from gramlog.base.stored import stored
from gramlog.grammars.formalism import Formalism
from gramlog.grammars.notation.weights import Weight, write_weight
from gramlog.grammars.rule_listing import listed_rules
from gramlog.solvers.forest.user_semiring import WeightedRule

_MOST_SHOWN = 100
_LONGEST_WEIGHT = 12  # characters


@stored("RuleList")
class RuleList(tuple[WeightedRule, ...]):
    """A tuple that prints a line for each rule, with its weight to six digits if that is long."""

    _weighted: bool

    def __new__(cls, rules: Iterable[WeightedRule] = (), weighted: bool = False) -> Self:
        made = super().__new__(cls, rules)
        made._weighted = weighted
        return made

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return RuleList(found, self._weighted) if isinstance(index, slice) else found

    def __str__(self) -> str:
        return "\n".join(map(self._line, self))

    def __repr__(self) -> str:
        more = [f"... and {len(self) - _MOST_SHOWN:,} more"] * (len(self) > _MOST_SHOWN)
        return "\n".join([*map(self._line, self[:_MOST_SHOWN]), *more]) or "()"

    def _line(self, rule: WeightedRule) -> str:
        return f"{rule} [{_shown(rule.weight)}]" if self._weighted else str(rule)

    def to_pandas(self) -> Any:
        """Give a DataFrame of `rule`, `lhs`, `rhs`, `weight` and `line`. Numbers become floats."""
        rows = ((str(r), r.lhs, r.rhs, _number(r.weight), r.line) for r in self)
        return data_frame(rows, ("rule", "lhs", "rhs", "weight", "line"))

    def _stored(self) -> dict[str, Any]:
        return {"rules": tuple(self), "weighted": self._weighted}


def rules_of(formalism: Formalism) -> RuleList:
    rules = (
        WeightedRule(rule.lhs, rule.rhs, rule.weight, rule.line or None, rule.text)
        for rule in listed_rules(formalism)
    )
    return RuleList(rules, formalism.pmcfg.weighted)


def _number(weight: Weight) -> Any:
    """A formula stays one, as does a number that no float can hold."""
    try:
        return float(weight) or (weight if weight else 0.0)
    except (TypeError, OverflowError):
        return weight


def _shown(weight: Weight) -> str:
    try:
        text = write_weight(weight, decimal=True, digits=6)
    except GramlogError:  # it has too many digits to write
        text = ""
    if isinstance(weight, Fraction) and not 0 < len(text) <= _LONGEST_WEIGHT:
        return f"{Context(6, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(*weight.as_integer_ratio()):g}"
    return text
