"""Read the weights of a program and its facts, as the rules of a grammar that forests can weigh.

Negations, comparisons and aggregates weigh 1, or cost 0. Only tropical weights may be negative.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.grammars.notation.weights import Weight, read_weight
from gramlog.grammars.pmcfg import ONE, Pmcfg, Rule
from gramlog.kb.language.terms import TEST, Atom, Clause, Row, WrittenWeight, weight_of
from gramlog.kb.language.writer import write_clause, write_literal, write_predicate
from gramlog.kb.weight_columns import NUMBER, WeightedRows

_LARGEST_COST = 10**100


@dataclass(frozen=True)
class ClausesAsRules(Pmcfg):
    """A rule has no components. Its origin is a clause, or the row of a given fact."""

    is_context_free = False

    def own_text(self, rule: Rule) -> str:
        origin: Any = rule.origin
        if isinstance(origin, Clause):
            return write_clause(Clause(*origin)).removesuffix(".")
        return write_literal(Atom(rule.head, origin))


def is_test(clause: Clause) -> bool:
    return (written := weight_of(clause)) is not None and written.text == TEST


def check_weights(clauses: Iterable[Clause]) -> None:
    """Refuse what is wrong in every semiring."""
    tests: dict[str, bool] = {}
    for clause in clauses:
        written, name = weight_of(clause), clause.head.predicate
        if tests.setdefault(name, is_test(clause)) != is_test(clause):
            marked = next(c for c in clauses if c.head.predicate == name and is_test(c))
            message = f"all the clauses of {write_predicate(name)} must be marked [test], or none"
            raise GramlogError(message, _place(weight_of(marked)))
        if written and not is_test(clause):
            try:
                _signed(written.text)
            except GramlogError as error:
                place = _place(written, (error.column or 1) - 1)
                raise GramlogError(error.message, place) from None


def rule_of(clause: Clause, semiring: object) -> Rule:
    written = weight_of(clause)
    try:
        weight = _weight(written and written.text, semiring)
    except GramlogError as error:
        raise GramlogError(error.message, _place(written)) from None
    body = tuple(part.predicate for part in clause.body if isinstance(part, Atom))
    return Rule(clause.head.predicate, body, (), weight, clause.line, False, clause)


def rules_of_facts(
    name: str, stated: Iterable[Clause], given: Sequence[Row], semiring: object
) -> tuple[list[Row], list[Rule]]:
    """A fact with no weight counts once, however often it is listed. Weights add up."""
    plain: dict[Row, Rule] = {}
    rows: list[Any] = []
    rules = []
    for clause in stated:
        row: Any = clause.head.args
        if weight_of(clause):
            rows.append(row)
            rules.append(rule_of(clause, semiring))
        elif row not in plain:
            plain[row] = rule_of(clause, semiring)
    if isinstance(given, WeightedRows):
        known: dict[str, Weight] = {}
        for number, (row, text) in enumerate(zip(given, given.weights, strict=True)):
            if text not in known:
                try:
                    known[text] = _weight(text, semiring)
                except GramlogError as error:
                    message = f"{write_literal(Atom(name, row))}: {error.message}"
                    raise GramlogError(message, given.place(number)) from None
            rules.append(Rule(name, (), (), known[text], 0, False, row))
        rows += given
    else:
        one = _weight(None, semiring)
        plain = {row: Rule(name, (), (), one, 0, False, row) for row in given} | plain
    return [*rows, *plain], [*rules, *plain.values()]


def has_weights(rules: Iterable[Rule], given: Mapping[str, Sequence[Row]]) -> bool:
    written = (weight_of(rule.origin) for rule in rules if isinstance(rule.origin, Clause))
    return WeightedRows in map(type, given.values()) or any(written)


def _weight(text: str | None, semiring: object) -> Weight:
    if text is None:
        return Fraction(0) if semiring == "tropical" else ONE
    weight = _signed(text)
    if not isinstance(weight, Fraction) and weight.free_symbols:
        if isinstance(semiring, str) and semiring not in ("boolean", "counting", "sympy"):
            name = min(map(str, weight.free_symbols))
            raise GramlogError(f"{name} is a parameter, which only the sympy semiring can weigh")
    elif semiring == "tropical":
        if abs(weight) > _LARGEST_COST:
            raise GramlogError("a cost cannot be larger than 1e100")
    elif weight < 0:
        raise GramlogError("a weight cannot be negative, except as a cost in the tropical semiring")
    return weight


@lru_cache(maxsize=1 << 16)
def _signed(text: str) -> Weight:
    digits = text.lstrip("+-") if NUMBER.fullmatch(text) else text
    weight = read_weight(digits, Source("<weight>", digits), 1, 1)
    return -weight if digits != text and text[0] == "-" else weight


def _place(written: WrittenWeight | None, offset: int = 0) -> Place | None:
    if written is None or written.source is None:
        return None
    return written.source.at(written.line, written.column + offset)
