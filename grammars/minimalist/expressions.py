"""Merge, move and adjoin, on expressions without their words (Stabler and Keenan 2003).

An expression is a head's unchecked features and those of each phrase that has yet to move. The
shortest move constraint lets no two of these movers wait on the same feature, so a lexicon has
finitely many such types (Michaelis 2001).

    lex:=D.=D.V  +  D.-wh   merge   =D.V;-wh            +wh.C;-wh   move   C
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gramlog.base.released_names import released_names
from gramlog.grammars.minimalist.entries import Adjunction, Item, MgListing, category
from gramlog.grammars.minimalist.features import (
    LICENSORS,
    PHRASAL,
    SELECTORS,
    Feature,
    FeatureKind,
    Features,
)

_MOST_BOUNDS = 1  # that one move may leave
BRIDGE = "V"  # the complement of V is no bounding node


class Mover(NamedTuple):
    """A phrase that has yet to move.

    Whether it is pronounced where it stands depends on licensors that come later, so `fate`
    guesses the next move that takes its words along: OVERT, COPY, or COVERT for none. Only the
    right guess leads to a sentence, which keeps derivations one to one.
    """

    waits_on: Feature  # the first of `features`, made plain
    features: Features
    fate: FeatureKind
    within: Feature | None = None  # what the mover around it waits on, if a constraint must know
    bounds: int = 0  # for subjacency: those around it, short of that mover or the whole expression
    is_bound: bool = False  # where it stands now, to the movers within it
    lands_as_bound: bool = False

    @property
    def has_words(self) -> bool:
        return self.fate is not FeatureKind.COVERT


class Expression(NamedTuple):
    features: Features
    movers: tuple[Mover, ...] = ()  # sorted
    lexical: bool = False  # set only before a selector, as nothing else tells the difference

    @classmethod
    def of(cls, item: Item) -> "Expression":
        return cls(item.features, (), item.features[0].kind in SELECTORS)


class Operation(NamedTuple):
    """A merge, move or adjunction. It attaches the other operand, or a mover, to `operands[0]`."""

    trigger: Feature | Adjunction
    operands: tuple[Expression, ...]
    result: Expression
    onward: Mover | None  # what the attached phrase becomes, if it has further to go

    @property
    def kind(self) -> FeatureKind | None:
        return self.trigger.kind if isinstance(self.trigger, Feature) else None

    @property
    def moved(self) -> Feature | None:
        """For a move, what its mover waited on."""
        return self.operands[0].features[0].target if len(self.operands) == 1 else None

    @property
    def on_left(self) -> bool:
        if isinstance(self.trigger, Adjunction):
            return self.trigger.left
        if self.trigger.kind in (FeatureKind.SELECT_LEFT, FeatureKind.SELECT_RIGHT):
            return self.trigger.kind is FeatureKind.SELECT_LEFT
        return not self.operands[0].lexical

    @property
    def pronounced(self) -> bool:
        """Tell whether the attached phrase is pronounced here."""
        leaves = self.onward is not None and self.onward.fate is FeatureKind.OVERT
        return self.kind is not FeatureKind.COVERT and not leaves


class Operations:
    """Lists the steps that apply to given expressions, for one lexicon."""

    def __init__(self, items: Iterable[Item], listing: MgListing) -> None:
        self._listing, self._spic = listing, listing.spic
        self._manners: dict[Feature, set[FeatureKind]] = defaultdict(set)
        for feature in {feature for item in items for feature in item.features[1:]}:
            if feature.kind in LICENSORS:
                self._manners[feature.target].add(feature.kind)
            elif feature.kind in PHRASAL:  # it can attract a persistent category
                self._manners[feature.target].add(FeatureKind.OVERT)
        self._onwards: dict[Features, list[Mover | None]] = {(): [None]}

    def merge(self, selector: Expression, selected: Expression) -> Iterator[Operation]:
        if self._spic and selected.movers and not selector.lexical:
            return
        trigger, features = selector.features[0], selector.features[1:]
        rests = _after_checking(selected.features)
        if self._listing.persistent_categories:
            licensee = Feature(FeatureKind.LICENSEE, trigger.name)
            if any(mover.waits_on == licensee for mover in selector.movers + selected.movers):
                return  # only the closest is attracted
            if self._manners[licensee]:
                rests += ((licensee, *selected.features[1:]),)
        for rest in rests:
            yield from self._attach(trigger, selector, selected, features, rest)

    def adjoin(
        self, rule: Adjunction, host: Expression, adjunct: Expression
    ) -> Iterator[Operation]:
        if not (self._listing.adjunct_islands and adjunct.movers):
            rest = adjunct.features[len(rule.adjunct) :]
            yield from self._attach(rule, host, adjunct, host.features, rest)

    def move(self, expression: Expression) -> Iterator[Operation]:
        trigger = expression.features[0]
        target = trigger.target
        mover = next((each for each in expression.movers if each.waits_on == target), None)
        if mover is None:
            return
        others = tuple(each for each in expression.movers if each is not mover)
        if self._spic and any(each.within == target for each in others):
            return  # they would be stranded in a specifier
        if self._listing.subjacency and _bounds_left(mover, others) > _MOST_BOUNDS:
            return
        manner = FeatureKind.OVERT if trigger.kind in PHRASAL else trigger.kind
        if manner not in (FeatureKind.COVERT, mover.fate):
            return
        for rest in _after_checking(mover.features):
            for onward in self._onward(rest):
                fate = onward.fate if onward else FeatureKind.COVERT
                if manner is FeatureKind.COVERT and fate is not mover.fate:
                    continue
                movers = others
                if self._listing.subjacency:
                    lands = mover.lands_as_bound
                    movers, onward = _carried(others, target, onward, lands, lands)
                if result := _expression(expression.features[1:], movers, onward):
                    yield Operation(trigger, (expression,), result, onward)

    def _attach(
        self,
        trigger: Feature | Adjunction,
        head: Expression,
        phrase: Expression,
        features: Features,
        rest: Features,
    ) -> Iterator[Operation]:
        """The caller sees to it that the movers of `head` and of `phrase` do not clash."""
        for onward in self._onward(rest):
            inner = phrase.movers
            if inner and (self._spic or self._listing.subjacency):
                is_listed = phrase.features[0].name in self._listing.subjacency
                is_bound = is_listed and not (head.lexical and category(features) == BRIDGE)
                inner, onward = _carried(inner, None, onward, is_bound, is_listed)
            if result := _expression(features, head.movers + inner, onward):
                yield Operation(trigger, (head, phrase), result, onward)

    def _onward(self, features: Features) -> list[Mover | None]:
        """List the movers that a phrase with these features left may be; None if it stays."""
        if features not in self._onwards:
            fates: set[FeatureKind] = set()
            for feature in features:
                manners = self._manners[feature.target]
                fates |= manners - {FeatureKind.COVERT}
                if FeatureKind.COVERT not in manners:
                    break
            else:
                fates.add(FeatureKind.COVERT)
            waits_on = features[0].target
            self._onwards[features] = [Mover(waits_on, features, fate) for fate in sorted(fates)]
        return self._onwards[features]


def _after_checking(features: Features) -> tuple[Features, ...]:
    return (features[1:], features) if features[0].persistent else (features[1:],)


def _carried(
    movers: tuple[Mover, ...],
    within: Feature | None,
    onward: Mover | None,
    is_bound: bool,
    lands_as_bound: bool,
) -> tuple[tuple[Mover, ...], Mover | None]:
    """Count bounding nodes for the movers `within` a phrase that is being attached.

    `onward` is the mover that the phrase itself becomes, if it does.
    """
    if onward is None:
        placed = (
            each._replace(within=None, bounds=each.bounds + is_bound)
            if each.within == within
            else each
            for each in movers
        )
        return tuple(placed), None
    if any(each.within == within for each in movers):
        onward = onward._replace(is_bound=is_bound, lands_as_bound=lands_as_bound)
    held = (m._replace(within=onward.waits_on) if m.within == within else m for m in movers)
    return tuple(held), onward


def _bounds_left(mover: Mover, others: tuple[Mover, ...]) -> int:
    """Count the bounding nodes that a mover would cross by moving now."""
    around = {each.waits_on: each for each in others}
    bounds = mover.bounds
    while mover.within:
        mover = around[mover.within]
        bounds += mover.is_bound + mover.bounds
    return bounds


def _expression(
    features: Features, movers: tuple[Mover, ...], onward: Mover | None
) -> Expression | None:
    """Give None if one more mover would break the shortest move constraint, or one is trapped."""
    for mover in movers:
        if mover.bounds > _MOST_BOUNDS:
            return None
    if onward:
        if onward.waits_on in [mover.waits_on for mover in movers]:
            return None
        movers += (onward,)
    return Expression(features, tuple(sorted(movers)))


__getattr__ = released_names(__name__, Step=f"{__name__}.Operation")
