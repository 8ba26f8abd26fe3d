"""Evaluate a forest in a semiring that the user defines.

An edge is worth lift(rule) times its children, in order. A cycle is solved with star where that is
sound, and otherwise refused:

    x = a x + c        star(a) c, in any semiring
    x = a x b + c      star(a b) c, if the values commute; else by iteration, if plus picks one
                       of its arguments
    x = a x x + c      Newton's method with no subtraction (Esparza, Kiefer and Luttenberger 2010),
                       if the values commute and it comes to rest, as for floats and where a + a = a

A semiring that says `commutative = True` or `False` is spared the test of that.
"""

import inspect
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import combinations
from typing import Any, NamedTuple

from gramlog.base.errors import GramlogError
from gramlog.base.stored import stored
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.solvers.forest.explicit import Edge, ExplicitForest
from gramlog.solvers.partition.gaussian_elimination import StarSemiring, eliminate, substitute
from gramlog.solvers.partition.system import submatrix

_REQUIRED = ("zero", "one", "plus", "times", "lift")
_FLOAT_ROUNDS = 24  # a cycle that needs more is so near critical that floats would get it wrong
_OTHER_ROUNDS = 3  # exact values double in length with each round, and come to rest early or never


@stored("WeightedRule")
@dataclass(frozen=True)
class WeightedRule:
    """A rule of a grammar, as `Grammar.rules` lists it and a semiring's `lift` sees it.

    `str()` gives it as written, without its weight. A lexical entry has its category as `lhs`.
    `rhs` has the words and nonterminals of a context-free rule, and the children of any other.
    `weight` is a Fraction, or a sympy expression. `line` is None for a rule that is in no file.
    """

    lhs: str
    rhs: tuple[str, ...]
    weight: Weight
    line: int | None
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


def _view(rule: Rule, grammar: Pmcfg) -> WeightedRule:
    from gramlog.grammars.rule_text import rule_text  # parsing need not load the writers

    lhs, rhs = grammar.label(rule.head), tuple(map(grammar.label, rule.body))
    if grammar.is_context_free:
        rhs = tuple(i if isinstance(i, str) else rhs[i.child] for i in rule.components[0])
    text = rule_text(rule, grammar) if rule.components else str(grammar.own_text(rule))  # a clause
    return WeightedRule(lhs, rhs, rule.weight, rule.line or None, text)


class _Term(NamedTuple):
    """An edge in a cycle: `before`, times the children in the cycle, times what comes after."""

    before: Any
    inner: tuple[int, ...]
    after: tuple[Any, ...]


def evaluate_custom(
    forest: ExplicitForest, grammar: Pmcfg, semiring: Any, roots: Sequence[int]
) -> list[Any]:
    """In an empty forest each root is worth zero."""
    if missing := [name for name in _REQUIRED if not hasattr(semiring, name)]:
        raise GramlogError(
            f"a semiring is a name, or an object with {', '.join(_REQUIRED)}; "
            f"this {type(semiring).__name__} has no {', '.join(missing)}"
        )
    for name in _REQUIRED[2:]:
        if not callable(getattr(semiring, name)):
            raise GramlogError(f"the semiring's {name} must be a function")
    return _Evaluation(forest, grammar, semiring).run(roots)


class _Evaluation:
    def __init__(self, forest: ExplicitForest, grammar: Pmcfg, semiring: Any) -> None:
        self.forest, self.grammar, self.semiring = forest, grammar, semiring
        self.plus, self.times = semiring.plus, semiring.times
        self.zero, one = (
            each() if inspect.ismethod(each) else each for each in (semiring.zero, semiring.one)
        )
        self.lifted = {-1: one}
        self.values: dict[int, Any] = {}

    def run(self, roots: Sequence[int]) -> list[Any]:
        for nodes, cyclic in self.forest.components:
            if cyclic:
                self.values.update(self._cycle(nodes))
                continue
            for node in nodes:
                self.values[node] = self._sum([self._edge(e) for e in self.forest.edges[node]])
        return [self.values.get(root, self.zero) for root in roots]

    def _sum(self, values: Sequence[Any]) -> Any:
        return reduce(self.plus, values) if values else self.zero

    def _edge(self, edge: Edge) -> Any:
        rule, children = edge
        if rule not in self.lifted:
            self.lifted[rule] = self.semiring.lift(_view(self.grammar.rules[rule], self.grammar))
        return reduce(self.times, (self.values[child] for child in children), self.lifted[rule])

    def _term(self, edge: Edge, nodes: range) -> _Term:
        children = edge.children
        first = next((i for i, child in enumerate(children) if child in nodes), len(children))
        return _Term(
            self._edge(Edge(edge.rule, children[:first])),
            tuple(child for child in children if child in nodes),
            tuple(self.values[child] for child in children[first:] if child not in nodes),
        )

    def _cycle(self, nodes: range) -> dict[int, Any]:
        if not callable(getattr(self.semiring, "star", None)):
            raise self._refusal(nodes, "the semiring has no star(a), for 1 + a + a a + ...")
        terms = {n: [self._term(edge, nodes) for edge in self.forest.edges[n]] for n in nodes}
        flat = [term for row in terms.values() for term in row]
        linear = all(len(term.inner) < 2 for term in flat)
        if (linear and not any(term.after for term in flat)) or self._commute(flat):
            return self._newton(terms, nodes, linear)
        if selected := self._select(terms):
            return selected
        raise self._refusal(
            nodes,
            "star cannot solve it, since it multiplies on both sides by values that do not "
            "commute; if times does commute, give the semiring commutative = True",
        )

    def _commute(self, terms: Sequence[_Term]) -> bool:
        if hasattr(self.semiring, "commutative"):
            return bool(self.semiring.commutative)
        values = {id(value): value for term in terms for value in (term.before, *term.after)}
        pairs = combinations(values.values(), 2)
        return all(_same(self.times(a, b), self.times(b, a)) for a, b in pairs)

    def _newton(self, terms: dict[int, list[_Term]], nodes: range, linear: bool) -> dict[int, Any]:
        """Round k adds the derivations whose Strahler number is k."""
        rows = {
            node: [(reduce(self.times, term.after, term.before), term.inner) for term in row]
            for node, row in terms.items()
        }
        constants = {n: self._sum([c for c, inner in row if not inner]) for n, row in rows.items()}
        values = change = self._solve(self._jacobian(rows, {}), constants)
        if linear:
            return values
        for _ in range(self._rounds(list(values.values()))):
            constants = {
                node: self._sum(
                    [
                        self.times(self.times(c, change[inner[0]]), change[inner[1]])
                        for c, inner in row
                        if len(inner) == 2
                    ]
                )
                for node, row in rows.items()
            }
            change = self._solve(self._jacobian(rows, values), constants)
            values, before = {n: self.plus(values[n], change[n]) for n in nodes}, values
            if all(_same(values[node], before[node]) for node in nodes):
                return values
        raise self._refusal(
            nodes,
            "it is nonlinear, through empty rules, and its sum does not come to rest in this "
            "semiring; the inside and sympy semirings solve such cycles",
        )

    def _rounds(self, values: list[Any]) -> int:
        if all(map(_is_floats, values)):
            return max(_FLOAT_ROUNDS, len(values) + 1 if self._is_idempotent(values) else 0)
        return len(values) + _OTHER_ROUNDS if self._is_idempotent(values) else _OTHER_ROUNDS

    def _is_idempotent(self, values: list[Any]) -> bool:
        return all(_same(self.plus(value, value), value) for value in values)

    def _jacobian(
        self, rows: dict[int, list[tuple[Any, tuple[int, ...]]]], at: dict[int, Any]
    ) -> dict[int, dict[int, Any]]:
        matrix: dict[int, dict[int, Any]] = {node: {} for node in rows}
        for node, row in rows.items():
            for coefficient, inner in row:
                if len(inner) == 1:
                    self._add(matrix[node], inner[0], coefficient)
                elif inner and at:
                    for child, sibling in (inner, inner[::-1]):
                        self._add(matrix[node], child, self.times(coefficient, at[sibling]))
        return matrix

    def _add(self, row: dict[int, Any], key: int, value: Any) -> None:
        row[key] = self.plus(row[key], value) if key in row else value

    def _solve(self, rows: dict[int, dict[int, Any]], constants: dict[int, Any]) -> dict[int, Any]:
        """Solve x = Mx + b. A fixed order of elimination keeps symbolic values predictable."""
        semiring = StarSemiring(self.lifted[-1], self.plus, self.times, self.semiring.star)
        pivots = list(eliminate(submatrix(rows), semiring, in_order=True))
        values = substitute(pivots, map(constants.__getitem__, rows), semiring)
        return dict(zip(rows, values, strict=True))

    def _select(self, terms: dict[int, list[_Term]]) -> dict[int, Any] | None:
        """Iterate. That soon ends if plus picks one of its arguments and no cycle improves one."""
        values: dict[int, Any] = {}
        for _ in range(len(terms) + 1):
            before, values = values, {}
            for node, row in terms.items():
                options = [before[node]] if node in before else []
                for term in row:
                    if all(child in before for child in term.inner):
                        factors = [*(before[child] for child in term.inner), *term.after]
                        options.append(reduce(self.times, factors, term.before))
                if options:
                    values[node] = best = self._sum(options)
                    if not any(_same(best, option) for option in options):
                        return None
            if len(before) == len(terms) and all(_same(values[n], before[n]) for n in terms):
                return values
        return None

    def _refusal(self, nodes: range, reason: str) -> GramlogError:
        indices = (edge.rule for node in nodes for edge in self.forest.edges[node])
        looping = (
            edge.rule
            for node in nodes
            for edge in self.forest.edges[node]
            if any(child in nodes for child in edge.children)
        )
        index = next((i for found in (looping, indices) for i in found if i >= 0), None)
        if index is None:
            return GramlogError(f"this forest has a cycle, and {reason}")
        rule = self.grammar.rules[index]
        message = f"this forest has a cycle through {self.grammar.label(rule.head)}, and {reason}"
        return GramlogError(message, self.grammar.place(rule))


def _same(first: Any, second: Any) -> bool:
    equal: Any = first is second or first == second
    return bool(equal.all() if hasattr(equal, "all") else equal)  # arrays compare by element


def _is_floats(value: Any) -> bool:
    parts = value if isinstance(value, tuple) else (value,)
    return all(isinstance(part, float) for part in parts)
