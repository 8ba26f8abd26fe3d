"""Find, from the lexicon alone, the features that can be checked above each category.

This overestimates, and costs little. It keeps the closure from multiplying movers
that nothing will ever attract.

    '' :: =V +wh C      sleeps :: =D V      who :: D -wh        above C: nothing; V and D: -wh
"""

from collections import defaultdict
from collections.abc import Iterable

from gramlog.base.graphs import reachable
from gramlog.grammars.minimalist.entries import Item, MgListing, category
from gramlog.grammars.minimalist.expressions import Expression
from gramlog.grammars.minimalist.features import (
    LICENSORS,
    PHRASAL,
    SELECTORS,
    Feature,
    FeatureKind,
    Features,
)


class CheckableFeatures:
    def __init__(self, items: Iterable[Item], listing: MgListing) -> None:
        sequences = {item.features for item in items}
        self._mobile = {
            feature.target
            for features in sequences
            for feature in features
            if feature.kind is FeatureKind.LICENSEE or feature.persistent
        }
        if listing.persistent_categories:
            self._mobile |= {Feature(FeatureKind.LICENSEE, category(each)) for each in sequences}
        below: dict[str, set[str]] = defaultdict(set)
        checked_over: dict[Feature, list[tuple[str, str]]] = defaultdict(list)
        for features in sequences:
            for index, feature in enumerate(features):
                if feature.kind in SELECTORS:
                    parent = category(features)
                    below[parent].add(feature.name)
                    for later in self._attracted(features[index + 1 :]):
                        checked_over[later].append((parent, feature.name))
        for adjunction in listing.adjunctions:
            below[category(adjunction.host)].add(category(adjunction.adjunct))

        self._above: dict[str, set[Feature]] = {
            name: set() for name in reachable(listing.starts, below.__getitem__)
        }
        for feature, selections in checked_over.items():
            selected = (child for parent, child in selections if parent in self._above)
            for name in reachable(selected, below.__getitem__):
                self._above[name].add(feature)
        self._checkable: dict[Features, set[Feature] | None] = {}

    def may_finish(self, expression: Expression) -> bool:
        """Tell whether the expression might be part of a sentence."""
        features = expression.features
        if features not in self._checkable:
            above = self._above.get(category(features))
            self._checkable[features] = None if above is None else above | self._attracted(features)
        checkable = self._checkable[features]
        return checkable is not None and all(
            feature.target in checkable for mover in expression.movers for feature in mover.features
        )

    def _attracted(self, features: Features) -> set[Feature]:
        attractors = (f for f in features if f.kind in LICENSORS or f.kind in PHRASAL)
        return {feature.target for feature in attractors} & self._mobile
