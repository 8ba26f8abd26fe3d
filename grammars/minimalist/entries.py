"""What a lexicon lists: lexical items, and which phrases adjoin to which.

which :: =N D -wh [0.2]        A >> N
"""

from dataclasses import dataclass
from typing import NamedTuple

from gramlog.base.released_names import released_names
from gramlog.grammars.minimalist.features import (
    LICENSORS,
    FeatureKind,
    Features,
    show,
)
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import ONE


class Item(NamedTuple):
    words: tuple[str, ...]
    features: Features
    weight: Weight = ONE
    line: int = 0
    decimal: bool = False
    meaning: str = ""  # a lambda term, with its braces

    @property
    def identity(self) -> tuple[object, ...]:
        return self.words, self.features, self.meaning

    def __str__(self) -> str:
        return f"{' '.join(self.words) or 'ε'} :: {show(self.features)}"


class Adjunction(NamedTuple):
    """A phrase whose features begin with `adjunct` loses them, and joins one that has `host`."""

    adjunct: Features
    host: Features
    left: bool
    weight: Weight = ONE
    line: int = 0
    decimal: bool = False

    @property
    def identity(self) -> tuple[object, ...]:
        return self.adjunct, self.host, self.left

    def __str__(self) -> str:
        adjunct, host = show(self.adjunct), show(self.host)
        return f"{adjunct} >> {host}" if self.left else f"{host} << {adjunct}"


Entry = Item | Adjunction

SWITCHES = {
    "%spic": "spic",
    "%persistent-categories": "persistent_categories",
    "%adjunct-islands": "adjunct_islands",
}
"""The directives that take nothing, and the fields of a listing that they set."""


@dataclass(frozen=True)
class MgListing:
    """A lexicon as written, with no entry repeated."""

    entries: tuple[Entry, ...]
    start: str
    weighted: bool = False
    spic: bool = False  # the specifier island condition
    other_starts: tuple[str, ...] = ()
    persistent_categories: bool = False
    adjunct_islands: bool = False
    subjacency: tuple[str, ...] = ()  # the bounding categories

    @property
    def starts(self) -> tuple[str, ...]:
        return self.start, *self.other_starts

    @property
    def switches(self) -> list[str]:
        return [directive for directive, name in SWITCHES.items() if getattr(self, name)]

    @property
    def items(self) -> list[Item]:
        return [entry for entry in self.entries if isinstance(entry, Item)]

    @property
    def adjunctions(self) -> list[Adjunction]:
        return [entry for entry in self.entries if isinstance(entry, Adjunction)]


def category(features: Features) -> str:
    """Name the category among features that have one."""
    return next(feature.name for feature in features if feature.kind is FeatureKind.CATEGORY)


def order_fault(features: Features) -> str | None:
    """Say why no derivation could check an item's features in this order, if none could."""
    categories = [i for i, feature in enumerate(features) if feature.kind is FeatureKind.CATEGORY]
    if not categories:
        return "it has no category"
    own = features[categories[0]]
    if len(categories) > 1:
        return f"it has two categories, {own} and {features[categories[1]]}"
    for index, feature in enumerate(features):
        if feature.kind is FeatureKind.LICENSEE:
            if index < categories[0]:
                return f"the licensee {feature} must follow the category {own}"
        elif index > categories[0]:
            return f"{feature} must come before the category {own}"
        elif index == 0 and feature.kind in LICENSORS:
            return f"the licensor {feature} must follow a selector, or nothing is there to move"
    return None


def is_phrase_pattern(features: Features) -> bool:
    """Tell whether these can be a side of an adjunction: a plain category, and plain licensees."""
    kinds = [FeatureKind.CATEGORY] + [FeatureKind.LICENSEE] * (len(features) - 1)
    return [f.kind for f in features] == kinds and not any(f.persistent for f in features)


__getattr__ = released_names(__name__, Listing=f"{__name__}.MgListing")
