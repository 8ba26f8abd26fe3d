"""Close a lexicon under its operations: every derivable expression type, and how it is made.

A new type meets only the earlier ones that it could combine with, so every step is found once.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from gramlog.base.errors import LimitError, Source
from gramlog.base.limits import Limits
from gramlog.base.saturation import deduce
from gramlog.grammars.minimalist.checkable_features import CheckableFeatures
from gramlog.grammars.minimalist.entries import Adjunction, Item, MgListing, order_fault
from gramlog.grammars.minimalist.expressions import Expression, Operation, Operations
from gramlog.grammars.minimalist.features import SELECTORS, Feature, FeatureKind, Features

RULES_PER_TYPE = 20  # the limit on expression types is the limit on rules, divided by this
_CLASHES_PER_RULE = 50  # a pair that the shortest move constraint rules out costs little
_MOST_NAMED = 30

Ways = dict[Expression, list[Item | Operation]]
"""Each derivable type, with the items that have it and the steps that give it."""


def derivable(listing: MgListing, source: Source, limits: Limits) -> Ways:
    return _Closure(listing, source, limits).run()


class _Closure:
    def __init__(self, listing: MgListing, source: Source, limits: Limits) -> None:
        self.source, self.limits = source, limits
        self.items = [item for item in listing.items if not order_fault(item.features)]
        self.operations = Operations(self.items, listing)
        self.checkable = CheckableFeatures(self.items, listing)
        self.adjunctions: dict[str, list[Adjunction]] = defaultdict(list)
        for rule in listing.adjunctions:
            for name in {rule.host[0].name, rule.adjunct[0].name}:
                self.adjunctions[name].append(rule)
        self.types: list[Expression] = []
        self.steps = self.clashes = 0
        self.bits: dict[Feature, int] = {}
        # By what joins them, and whether they project; then by the features their movers wait on.
        self.met: dict[tuple[object, bool], dict[int, list[Expression]]] = defaultdict(dict)

    def run(self) -> Ways:
        axioms = [(Expression.of(item), item) for item in self.items]
        return deduce(axioms, self._consequences, self._admit)

    def _consequences(self, expression: Expression) -> Iterator[tuple[Expression, Operation]]:
        for step in self._steps(expression):
            yield step.result, step
            self.steps += 1
            if self.steps > self.limits.rules:
                raise self._refusal("its expression types combine in too many ways")

    def _admit(self, expression: Expression) -> bool:
        if not self.checkable.may_finish(expression):
            return False
        self.types.append(expression)
        if len(self.types) > (most := self.limits.rules // RULES_PER_TYPE):
            raise self._refusal(
                f"it has more than {most:,} expression types, "
                f"which count as {RULES_PER_TYPE} rules each"
            )
        return True

    def _steps(self, expression: Expression) -> Iterator[Operation]:
        first, operations = expression.features[0], self.operations
        if first.kind is not FeatureKind.CATEGORY:
            yield from operations.move(expression)
            if first.kind in SELECTORS:
                for selected in self._meet(expression, first.name, projects=True):
                    yield from operations.merge(expression, selected)
            return
        for selector in self._meet(expression, first.name, projects=False):
            yield from operations.merge(selector, expression)
        for rule in self.adjunctions[first.name]:
            if _begins(expression.features, rule.host):
                for adjunct in self._meet(expression, rule, projects=True):
                    yield from operations.adjoin(rule, expression, adjunct)
            if _begins(expression.features, rule.adjunct):
                for host in self._meet(expression, rule, projects=False):
                    yield from operations.adjoin(rule, host, expression)

    def _meet(self, expression: Expression, link: object, projects: bool) -> list[Expression]:
        """File the expression, and list its partners whose movers do not clash with its own."""
        bits = self.bits
        waiting = sum(bits.setdefault(m.waits_on, 1 << len(bits)) for m in expression.movers)
        self.met[link, projects].setdefault(waiting, []).append(expression)
        partners = self.met[link, not projects]
        fitting = [group for theirs, group in partners.items() if not theirs & waiting]
        self.clashes += len(partners) - len(fitting)
        if self.clashes > self.limits.rules * _CLASHES_PER_RULE:
            raise self._refusal("its expression types meet in too many ways")
        return [partner for group in fitting for partner in group]

    def _refusal(self, fault: str) -> LimitError:
        cause = f"the lexicon is too large, as {fault}"
        culprits = _culprits(self.types)
        if not culprits:
            return self.limits.reached("rules", cause, self.source.at(1))
        names = ", ".join(sorted(str(feature) for feature in culprits[:_MOST_NAMED]))
        if len(culprits) > _MOST_NAMED:
            names += f" and {len(culprits) - _MOST_NAMED:,} more"
        line = next(i.line for i in self.items if culprits[0] in (f.target for f in i.features))
        cause += f"; the licensees {names} can wait to move in too many combinations"
        return self.limits.reached("rules", cause, self.source.at(line))


def _begins(features: Features, pattern: Features) -> bool:
    return tuple(feature.target for feature in features[: len(pattern)]) == pattern


def _culprits(expressions: Sequence[Expression]) -> list[Feature]:
    """List the licensees to blame for too many types, the commonest first.

    They are those of expressions with several movers, if there are any.
    """
    crowded = [expression for expression in expressions if len(expression.movers) > 1]
    counts = Counter(mover.waits_on for each in crowded or expressions for mover in each.movers)
    return [feature for feature, _ in counts.most_common()]
