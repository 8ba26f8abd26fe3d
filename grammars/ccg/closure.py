"""Close the lexicon under its rules: every category within the bound, and how it is made.

A new category meets only the earlier ones whose outline fits, so every step is found once.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from gramlog.base.errors import LimitError, Source
from gramlog.base.limits import Limits
from gramlog.base.released_names import released_names
from gramlog.base.saturation import deduce
from gramlog.grammars.ccg.categories import (
    Category,
    depth,
    is_atom,
    is_coordinator,
    outline,
    spine,
    target,
)
from gramlog.grammars.ccg.combinators import Combinator, CombinatorKind, Raisings, combine
from gramlog.grammars.ccg.nltk_rules import combine_as_nltk
from gramlog.grammars.ccg.rule_sets import RuleSet

_TRIES_PER_RULE = 4  # a pair that does not combine costs less than one that does
_SYMBOLS_PER_RULE = 10


class Combination(NamedTuple):
    """One use of a combinator.

    The operands are the primary functor and then the secondary. Type raising has one operand, and
    coordination has three: X conj X.
    """

    rule: Combinator
    operands: tuple[Category, ...]
    result: Category

    @property
    def opens_coordination(self) -> bool:
        """Tell whether the step gives a coordinating word its first conjunct."""
        return self.rule.name in (">", "<") and is_coordinator(self.operands[0])


class Closure(NamedTuple):
    steps: list[Combination]
    beyond_bound: list[Combination]


def default_bound(lexical: Sequence[Category], rules: RuleSet) -> int:
    """Rules of degree 1 build nothing deeper than they are given; `and X` is one deeper than X."""
    raised = Raisings(lexical, rules.as_nltk).all(rules.of_kind(CombinatorKind.RAISING))
    return max(map(depth, [*lexical, *raised])) + 1


def close(
    lexical: Sequence[Category], rules: RuleSet, bound: int, source: Source, limits: Limits
) -> Closure:
    return _Closure(lexical, rules, bound, source, limits).run()


class _Index:
    """Categories, by the outline of one of their parts."""

    def __init__(self) -> None:
        self._filed: dict[Category | None, list[Category]] = defaultdict(list)

    def add(self, part: Category, category: Category) -> None:
        self._filed[outline(part)].append(category)

    def fitting(self, part: Category) -> Iterable[Category]:
        if (key := outline(part)) is None:
            return chain.from_iterable(self._filed.values())
        return chain(self._filed.get(key, ()), self._filed.get(None, ()))


class _Closure:
    def __init__(
        self,
        lexical: Sequence[Category],
        rules: RuleSet,
        bound: int,
        source: Source,
        limits: Limits,
    ) -> None:
        self.bound, self.source, self.limits = bound, source, limits
        self.combine = combine_as_nltk if rules.as_nltk else combine
        self.raisings = Raisings(lexical, rules.as_nltk)
        binary = rules.of_kind(CombinatorKind.COMPOSITION, CombinatorKind.SUBSTITUTION)
        self.raising = rules.of_kind(CombinatorKind.RAISING)
        self.coordination = rules.of_kind(CombinatorKind.COORDINATION)
        self.indexes = [(rule, _Index(), _Index()) for rule in binary]
        self.lexical, self.found = dict.fromkeys(lexical), Closure([], [])
        self.conjunctions = [c for c in lexical if is_atom(c) and target(c).lower() == "conj"]
        self.tries = self.categories = self.symbols = 0

    def run(self) -> Closure:
        deduce(self.lexical.items(), self._consequences, self._admit)
        return self.found

    def _consequences(self, category: Category) -> Iterator[tuple[Category, None]]:
        steps, beyond_bound = self.found
        for step in self._steps(category):
            if depth(step.result) > self.bound:
                beyond_bound.append(step)
            else:
                steps.append(step)
                yield step.result, None
        work = len(steps), self.tries / _TRIES_PER_RULE, self.symbols / _SYMBOLS_PER_RULE
        if max(work) > self.limits.rules:
            raise self._refusal()

    def _admit(self, category: Category) -> bool:
        self.categories += 1
        if category not in self.lexical:
            self.symbols += len(category)
        return True

    def _steps(self, category: Category) -> Iterator[Combination]:
        functions = spine(category)
        results = [category, *(function.result for function in functions)]
        for rule, primaries, secondaries in self.indexes:
            pairs = []
            wanting = rule.kind is CombinatorKind.SUBSTITUTION
            if len(functions) > wanting and functions[wanting].slash[0] == rule.slash:
                wanted = functions[wanting].argument
                pairs += [(category, other) for other in secondaries.fitting(wanted)]
                primaries.add(wanted, category)
            if len(results) > rule.degree:
                pairs += [(other, category) for other in primaries.fitting(results[rule.degree])]
                secondaries.add(results[rule.degree], category)
            self.tries += len(pairs)
            for pair in pairs:
                if result := self.combine(rule, *pair):
                    yield Combination(rule, pair, result)
        for rule in self.raising:
            yield from (
                Combination(rule, (category,), each) for each in self.raisings.of(rule, category)
            )
        for rule in self.coordination:
            if category not in self.conjunctions and rule.allows(category):
                yield from (
                    Combination(rule, (category, c, category), category) for c in self.conjunctions
                )

    def _refusal(self) -> LimitError:
        cause = (
            f"the combinators make over {self.categories:,} categories of depth up to "
            f"{self.bound}; lower %category-bound, use fewer %combinators, or restrict slashes"
        )
        return self.limits.reached("rules", cause, self.source.at(1))


__getattr__ = released_names(__name__, Step=f"{__name__}.Combination")
