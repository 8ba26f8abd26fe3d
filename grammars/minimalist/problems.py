"""Find the entries of a lexicon that no sentence can use, and say why where the cause is plain."""

from collections.abc import Iterator

from gramlog.base.errors import did_you_mean
from gramlog.grammars.formalism import Problem
from gramlog.grammars.minimalist.entries import Adjunction, Entry, Item, MgListing, order_fault
from gramlog.grammars.minimalist.features import LICENSORS, SELECTORS, Feature, FeatureKind
from gramlog.grammars.minimalist.lowering import Branch, Leaf
from gramlog.grammars.pmcfg import Pmcfg

_MOST_HINTS = 50  # each compares a name with every other


def find_problems(listing: MgListing, lowered: Pmcfg) -> list[Problem]:
    used = _used(lowered)
    inventory = _Inventory(listing)
    problems = []
    for entry in listing.entries:
        if entry.identity not in used:
            problems += list(inventory.faults(entry)) or [_unusable(entry)]
    if not lowered.rules:
        message = f"the lexicon derives no sentence of category {' or '.join(listing.starts)}"
        problems.append(Problem("empty-language", listing.start, None, message))
    return problems


def _used(lowered: Pmcfg) -> set[object]:
    used: set[object] = set()
    for rule in lowered.rules:
        if isinstance(rule.origin, Leaf):
            used.add(rule.origin.item.identity)
        elif isinstance(rule.origin, Branch) and isinstance(rule.origin.step.trigger, Adjunction):
            used.add(rule.origin.step.trigger.identity)
    return used


def _unusable(entry: Entry) -> Problem:
    kind = "unusable-item" if isinstance(entry, Item) else "unusable-adjunction"
    return Problem(kind, _symbol(entry), entry.line, f"no sentence can use {entry}")


def _symbol(entry: Entry) -> str:
    return (" ".join(entry.words) or "ε") if isinstance(entry, Item) else entry.adjunct[0].name


class _Inventory:
    """The names that the lexicon has of each sort of feature."""

    def __init__(self, listing: MgListing) -> None:
        features = {feature for item in listing.items for feature in item.features}
        self.categories = {f.name for f in features if f.kind is FeatureKind.CATEGORY}
        self.licensees = {f.name for f in features if f.kind is FeatureKind.LICENSEE}
        if listing.persistent_categories:
            self.licensees |= self.categories
        self.licensors = {f.name for f in features if f.kind in LICENSORS}
        # An adjunction checks the licensees that it names.
        self.licensors |= {f.name for rule in listing.adjunctions for f in rule.adjunct[1:]}
        self.hints = 0

    def faults(self, entry: Entry) -> Iterator[Problem]:
        if isinstance(entry, Adjunction):
            for feature in dict.fromkeys((entry.adjunct[0], entry.host[0])):
                if feature.name not in self.categories:
                    fault = f"no item has the category {feature}"
                    yield self._unmatched("adjunction", entry, feature, fault, self.categories)
            return
        if order := order_fault(entry.features):
            message = f"the features of {entry} are in an impossible order: {order}"
            yield Problem("feature-order", _symbol(entry), entry.line, message)
        for feature in dict.fromkeys(entry.features):
            name = feature.name
            if feature.kind in SELECTORS and name not in self.categories:
                fault = f"the selector {feature} has no category {name} to select"
                yield self._unmatched("selector", entry, feature, fault, self.categories)
            elif feature.kind is FeatureKind.LICENSEE and name not in self.licensors:
                fault = f"the licensee {feature} has no licensor +{name}"
                yield self._unmatched("licensee", entry, feature, fault, self.licensors)
            elif feature.kind in LICENSORS and name not in self.licensees:
                fault = f"the licensor {feature} has no licensee -{name}"
                yield self._unmatched("licensor", entry, feature, fault, self.licensees)

    def _unmatched(
        self, role: str, entry: Entry, feature: Feature, fault: str, known: set[str]
    ) -> Problem:
        self.hints += 1
        hint = did_you_mean(feature.name, known) if self.hints <= _MOST_HINTS else ""
        return Problem(f"unmatched-{role}", feature.name, entry.line, f"in {entry}, {fault}{hint}")
