r"""Remove spurious ambiguity: find the uses of rules that only repeat another derivation.

    (A >B B) > C        is    A > (B > C)              Eisner 1996, for any degrees
    X>T > A             is    X < A                    Hockenmaier and Bisk 2010, constraint 5
    X>T >B (A <B2 C)    is    (X>T >B A) <B C          constraint 4
    X>T and Y>T         is    (X and Y)>T              constraint 6

A left side is ruled out only if the grammar has its right side, with the same category. So the
language is kept whatever the rules, restrictions and bound: each rewriting shrinks the derivation,
or else its primary functors, or else its degrees, and so ends in one that nothing rules out.

With unrestricted composition of degree 1, one derivation is left for each meaning. With other rules
some spurious ones may stay.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from gramlog.grammars.ccg.categories import Category
from gramlog.grammars.ccg.closure import Combination
from gramlog.grammars.ccg.combinators import CombinatorKind

Makers = frozenset[int]
"""Steps, by their numbers. The number LEXICAL stands for the words that have a category."""

LEXICAL = -1
NONE: Makers = frozenset()


class FreeForm:
    """Every derivation."""

    def __init__(self, steps: Sequence[Combination], lexical: Iterable[Category]) -> None:
        self.steps = steps
        self.makers: dict[Category, list[int]] = defaultdict(list)
        for category in lexical:
            self.makers[category].append(LEXICAL)
        for number, step in enumerate(steps):
            self.makers[step.result].append(number)

    def uses(self, number: int) -> list[tuple[Makers, ...]]:
        """List disjoint uses of a step. Each gives, by operand, the steps that may not build it."""
        return [(NONE,) * len(self.steps[number].operands)]


class NormalForm(FreeForm):
    def __init__(self, steps: Sequence[Combination], lexical: Iterable[Category]) -> None:
        raised = {step.result for step in steps if step.rule.kind is CombinatorKind.RAISING}
        # `and Y` is two steps, as what may precede it depends on whether Y has just been raised.
        halves = [
            n
            for n, step in enumerate(steps)
            if step.opens_coordination and step.operands[1] in raised
        ]
        super().__init__([*steps, *(steps[number] for number in halves)], lexical)
        self._unraised_halves = set(halves)
        self._raised_halves = range(len(steps), len(self.steps))
        self._made: dict[tuple[bool, int, Category, Category], list[Category]] = defaultdict(list)
        self._raising: dict[Category, int] = {}
        self._composed: dict[tuple[Category, bool], list[int]] = defaultdict(list)
        self._coordinated = {
            s.operands for s in steps if s.rule.kind is CombinatorKind.COORDINATION
        }
        for number, (rule, operands, result) in enumerate(steps):
            if rule.kind is CombinatorKind.RAISING:
                self._raising[result] = number
            elif rule.kind is CombinatorKind.COMPOSITION:
                self._made[rule.forward, rule.degree, operands[0], operands[1]].append(result)
                if rule.degree:
                    self._composed[result, rule.forward].append(number)

    def uses(self, number: int) -> list[tuple[Makers, ...]]:
        step = self.steps[number]
        first, last = step.operands[0], step.operands[-1]
        if step.rule.kind not in (CombinatorKind.COMPOSITION, CombinatorKind.COORDINATION):
            return super().uses(number)
        always = NONE
        if number in self._unraised_halves:
            always = frozenset([self._raising[last]])
        elif number in self._raised_halves:
            always = frozenset(self.makers[last]) - {self._raising[last]}
        banned, paired = self._vetoes(step)
        middle = (NONE,) * (len(step.operands) - 2)
        found = [(frozenset([*banned, *paired]), *middle, always)]
        for maker, vetoed in paired.items():
            found.append((frozenset(self.makers[first]) - {maker}, *middle, always | vetoed))
        return found

    def _vetoes(self, step: Combination) -> tuple[list[int], dict[int, Makers]]:
        """Give the steps that may not build the first operand.

        Also map steps that may build it to those that then may not build the last operand.
        """
        first, last, forward = step.operands[0], step.operands[-1], step.rule.forward
        raising = self._raising.get(first)
        if step.rule.kind is CombinatorKind.COORDINATION:
            atom = self._unraised(first)
            if raising is None or (atom, step.operands[1], atom) not in self._coordinated:
                return [], {}
            return [], {raising: frozenset([raising])}
        banned = [n for n in self._composed.get((first, forward), ()) if self._regroups(n, step)]
        paired: dict[int, Makers] = {}
        if raising is not None:
            applied = self._results(not forward, 0, last, self._unraised(first))
            if not step.rule.degree and step.result in applied:
                banned.append(raising)
            elif late := frozenset(self._passed_over(step)):
                paired[raising] = late
        if not step.rule.degree and last in self._raising:
            for half in filter(self._raised_halves.__contains__, self.makers[first]):
                if self._joins_unraised(self.steps[half], step):
                    paired[half] = frozenset([self._raising[last]])
        return banned, paired

    def _results(
        self, forward: bool, degree: int, primary: Category, secondary: Category
    ) -> Sequence[Category]:
        return self._made.get((forward, degree, primary, secondary), ())

    def _unraised(self, category: Category) -> Category:
        number = self._raising.get(category)
        return () if number is None else self.steps[number].operands[0]

    def _regroups(self, number: int, step: Combination) -> bool:
        """Eisner's constraint: tell whether the two steps could be bracketed the other way."""
        (inner, (first, second), _), (outer, (_, third), result) = self.steps[number], step
        degree = inner.degree + outer.degree - 1
        return any(
            result in self._results(outer.forward, degree, first, middle)
            for middle in self._results(outer.forward, outer.degree, second, third)
        )

    def _passed_over(self, step: Combination) -> Iterator[int]:
        """Constraint 4: find the compositions that could as well wait for the raised argument."""
        (raised, secondary), forward = step.operands, step.rule.forward
        for number in self._composed.get((secondary, not forward), ()):
            rule, (modifier, modified), _ = self.steps[number]
            if rule.degree > step.rule.degree and any(
                step.result in self._results(not forward, rule.degree - 1, modifier, middle)
                for middle in self._results(forward, step.rule.degree, raised, modified)
            ):
                yield number

    def _joins_unraised(self, half: Combination, whole: Combination) -> bool:
        """Constraint 6, for a word that takes its conjuncts one at a time."""
        coordinator, near = half.operands
        near_atom, far_atom = self._unraised(near), self._unraised(whole.operands[1])
        return whole.result == near and any(
            near_atom in self._results(whole.rule.forward, 0, middle, far_atom)
            for middle in self._results(half.rule.forward, 0, coordinator, near_atom)
        )
