r"""The meaning of a CCG derivation: each combinator is the lambda term that it is named for.

>  f(g)      >B  \x.f(g(x))      >S  \x.f(x)(g(x))      >T  \F.F(f)      &  conj(right)(left)
"""

from collections.abc import Sequence
from functools import cache

from gramlog.base.errors import GramlogError, Place, Source
from gramlog.base.limits import Limits
from gramlog.grammars.ccg.categories import show, spine
from gramlog.grammars.ccg.closure import Combination
from gramlog.grammars.ccg.combinators import CombinatorKind
from gramlog.grammars.ccg.entries import Entry
from gramlog.grammars.pmcfg import Derivation, Rule
from gramlog.grammars.semantics.composition import Composition
from gramlog.grammars.semantics.reader import read_braced
from gramlog.grammars.semantics.reduction import reduced
from gramlog.grammars.semantics.terms import APPLY, BOUND, LAMBDA, Term, apply, bound


class CcgComposition(Composition):
    def __init__(self, source: Source, limits: Limits) -> None:
        self._source, self._limits = source, limits
        self._lexical = cache(self._of_entry)

    def value(self, rule: Rule, children: Sequence[Term], serial: int) -> Term:
        step = rule.origin
        if isinstance(step, Entry):
            return self._lexical(step)
        assert isinstance(step, Combination)
        return reduced(_combined(step, children), self._limits)

    def _of_entry(self, entry: Entry) -> Term:
        place = self._source.at(entry.line)
        if not entry.semantics:
            message = (
                f"this entry has no meaning: write one after its category, as {{{entry.word}}}"
            )
            raise GramlogError(message, place)
        return reduced(read_braced(entry.semantics, self._source, entry.line), self._limits, place)

    def place(self, node: Derivation) -> Place | None:
        """Give the place of the entry that heads this node."""
        while isinstance(step := node.rule.origin, Combination):
            node = node.children[0 if step.rule.forward else -1]
        return self._source.at(step.line) if isinstance(step, Entry) else None

    def label(self, rule: Rule) -> str:
        step = rule.origin
        assert isinstance(step, Entry | Combination)
        return (
            show(step.category)
            if isinstance(step, Entry)
            else f"{show(step.result)} {step.rule.name}"
        )


def _combined(step: Combination, children: Sequence[Term]) -> Term:
    kind = step.rule.kind
    if kind is CombinatorKind.RAISING:
        return Term(LAMBDA, (apply(bound(0), children[0]),), "F")
    if kind is CombinatorKind.COORDINATION:
        return _coordinated(children, len(spine(step.result)))
    primary, secondary = children if step.rule.forward else children[::-1]
    variables = _variables(step.rule.degree)
    if kind is CombinatorKind.SUBSTITUTION:
        primary = apply(primary, *variables)
    return _abstracted(apply(primary, apply(secondary, *variables)), secondary, len(variables))


def _coordinated(children: Sequence[Term], arity: int) -> Term:
    r"""A mere connective, such as \q p.(p & q), joins functions by joining their results."""
    left, word, right = children
    names, body = _lambdas(word)
    is_connective = (
        len(names) == 2 and body.kind != APPLY and all(p.kind == BOUND for p in body.parts)
    )
    count = max(arity, len(_lambdas(left)[0]), len(_lambdas(right)[0])) if is_connective else 0
    variables = _variables(count)
    return _abstracted(apply(word, apply(right, *variables), apply(left, *variables)), left, count)


def _variables(count: int) -> list[Term]:
    return [bound(index) for index in reversed(range(count))]


def _lambdas(term: Term) -> tuple[list[str], Term]:
    names = []
    while term.kind == LAMBDA:
        names.append(term.name)
        term = term.parts[0]
    return names, term


def _abstracted(body: Term, like: Term, count: int) -> Term:
    for name in reversed([*_lambdas(like)[0], *"x" * count][:count]):
        body = Term(LAMBDA, (body,), name)
    return body
