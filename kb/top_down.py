"""Find the ways to satisfy one body, top down, in relations that are already complete.

Bodies are flat, as `binding.flattened` leaves them: arithmetic stands only in comparisons.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import cast

from gramlog.kb.language.binding import unbound_variables
from gramlog.kb.language.terms import (
    Aggregate,
    Arithmetic,
    Atom,
    Call,
    Comparison,
    Literal,
    Not,
    Row,
    Term,
    Var,
    variables,
)
from gramlog.kb.language.values import Binding, Fit, aggregate, compare, refusing_overflow, value
from gramlog.kb.relations import Relations

_LONG_REST = 2  # of a body; a shorter one is searched again sooner than it is remembered


def matched(terms: Sequence[Term], row: Row, binding: Binding) -> Binding | None:
    """Extend a binding so that the terms are the row, if that can be."""
    longer = dict(binding)
    for term, constant in zip(terms, row, strict=True):
        if (longer.setdefault(term, constant) if isinstance(term, Var) else term) != constant:
            return None
    return longer


class TopDownSearch:
    """`outer` holds the variables of the clause that occur outside its aggregates.

    With `before`, the search looks for a reason for a fact of that time, and uses earlier facts.
    It calls `spend` at each step, so that a caller can give up.
    """

    def __init__(
        self,
        relations: Relations,
        outer: Container[Var],
        before: int | None = None,
        spend: Callable[[], None] = lambda: None,
        fit: Fit = refusing_overflow,
    ) -> None:
        self._fit = fit
        self._relations, self._outer, self._before, self._spend = relations, outer, before, spend

    def solutions(
        self, body: Sequence[Literal], binding: Binding, wanted: Iterable[Term] = ()
    ) -> Iterator[Binding]:
        """Give at least one solution for each value that the `wanted` terms can have.

        A search for the rest of the body is not repeated for variables that it does not use.
        """
        kept = list(variables(wanted))
        stack: list[tuple[Sequence[Literal], Iterator[Binding]]] = [(body, iter([binding]))]
        tried: dict[tuple[int, ...], tuple[list[Var], set[object]]] = {}
        while stack:
            rest, choices = stack[-1]
            choice = next(choices, None)
            self._spend()
            if choice is None:
                stack.pop()
                continue
            if len(rest) >= _LONG_REST and len(stack) > 1:
                if (key := tuple(map(id, rest))) not in tried:
                    tried[key] = list({*kept, *variables(rest)}), set()
                live, seen = tried[key]
                if (values := tuple(map(choice.get, live))) in seen:
                    continue
                seen.add(values)
            if rest:
                stack.append(self._step(rest, choice))
            else:
                yield choice

    def decide(self, literal: Not | Comparison | Aggregate, binding: Binding) -> Binding | None:
        """Test a literal that lacks no variable, and bind the one that it defines."""
        if isinstance(literal, Not):
            return None if self._candidates(literal.atom, binding) else binding
        if isinstance(literal, Aggregate):
            inner = TopDownSearch(self._relations, self._outer, spend=self._spend, fit=self._fit)
            found = inner.solutions(literal.body, binding, literal.terms)
            rows = {instance(literal.terms, each) for each in found}
            total = aggregate(literal.function, rows, self._fit)
            return None if total is None else matched([literal.result], (total,), binding)
        left, right = (value(side, binding, self._fit) for side in (literal.left, literal.right))
        for side, other in ((literal.left, right), (literal.right, left)):
            if isinstance(side, Var) and side not in binding:
                return None if other is None else {**binding, side: other}
        return binding if compare(literal.operator, left, right) else None

    def extensions(
        self, literal: Not | Comparison | Aggregate | Call, binding: Binding
    ) -> list[Binding]:
        """List the ways in which a literal that lacks no variable holds."""
        if isinstance(literal, Call):
            rows = literal.function(*instance(literal.args, binding))
            found = [matched(literal.results, row, binding) for row in rows]
        else:
            found = [self.decide(literal, binding)]
        return [longer for longer in found if longer is not None]

    def _step(
        self, body: Sequence[Literal], binding: Binding
    ) -> tuple[Sequence[Literal], Iterator[Binding]]:
        """Take a literal that can be decided, or else the atom that the fewest facts match."""
        options = []
        for index, literal in enumerate(body):
            if isinstance(literal, Atom):
                options.append((self._candidates(literal, binding), index, literal))
            elif not unbound_variables(literal, binding, self._outer):
                return [*body[:index], *body[index + 1 :]], iter(self.extensions(literal, binding))
            elif isinstance(literal, Comparison) and (solved := _solved(literal, binding)):
                return body, iter(self.extensions(solved, binding))
        rows, index, atom = min(options, key=lambda option: len(option[0]))
        return [*body[:index], *body[index + 1 :]], self._matches(atom, rows, binding)

    def _candidates(self, atom: Atom, binding: Binding) -> Sequence[Row]:
        return self._relations.lookup(atom.predicate, [value(arg, binding) for arg in atom.args])

    def _matches(self, atom: Atom, rows: Iterable[Row], binding: Binding) -> Iterator[Binding]:
        times = self._relations.table(atom.predicate)
        for row in rows:
            early = self._before is None or times[row] < self._before
            if early and (longer := matched(atom.args, row, binding)) is not None:
                yield longer


def instance(terms: Iterable[Term], binding: Binding) -> Row:
    """Give the values of constants and bound variables."""
    return cast(Row, tuple(binding[term] if isinstance(term, Var) else term for term in terms))


def _solved(equation: Comparison, binding: Binding) -> Comparison | None:
    """Solve `Y = X+1` for X. Without this, each step of a proof by counting would be a scan."""
    unknown = [variable for variable in variables([equation]) if variable not in binding]
    if equation.operator != "=" or len(unknown) != 1:
        return None
    for side, total in ((equation.left, equation.right), (equation.right, equation.left)):
        if isinstance(side, Arithmetic) and side.operator in ("+", "-"):
            if side.left in unknown:
                inverse = "-" if side.operator == "+" else "+"
                return Comparison("=", side.left, Arithmetic(inverse, total, side.right))
            if side.right in unknown and side.operator == "+":
                return Comparison("=", side.right, Arithmetic("-", total, side.left))
    return None
