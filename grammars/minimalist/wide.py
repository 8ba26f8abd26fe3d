"""Put off lowering a wide lexicon: a sentence needs only its own words and the silent items."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial

from gramlog.base.collector import collector_paused
from gramlog.base.errors import LimitError, Source
from gramlog.base.limits import Limits
from gramlog.grammars.minimalist.closure import derivable
from gramlog.grammars.minimalist.entries import Item, MgListing
from gramlog.grammars.minimalist.lowering import lower, start_symbol
from gramlog.grammars.pmcfg import Pmcfg, Rule

_FEW_RULES = 50_000  # more take far longer to compile than any one sentence's do
_SHARE_OF_LIMIT = 10


class WidePmcfg(Pmcfg):
    """A grammar whose rules are made on first use. Its words and start come from the entries."""

    _lower: Callable[[MgListing], Pmcfg]
    _listing: MgListing

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        with collector_paused():
            return self._lower(self._listing).rules

    @property
    def deduction(self) -> str:
        return "tuples"

    def for_words(self, words: Iterable[str]) -> Pmcfg:
        entries, present = self._listing.entries, set(words)
        usable = (e for e in entries if not isinstance(e, Item) or present.issuperset(e.words))
        with collector_paused():
            return self._lower(replace(self._listing, entries=tuple(usable)))

    def with_listing(self, listing: MgListing) -> "WidePmcfg":
        return _deferred(listing, self.source, self._lower)


def lower_unless_wide(listing: MgListing, source: Source, limits: Limits) -> Pmcfg:
    most = max(min(limits.rules, _FEW_RULES), limits.rules // _SHARE_OF_LIMIT)
    try:
        ways = derivable(listing, source, replace(limits, rules=most))
        return lower(listing, source, limits, ways)
    except LimitError:
        return _deferred(listing, source, partial(lower, source=source, limits=limits))


def _deferred(
    listing: MgListing, source: Source | None, lowering: Callable[[MgListing], Pmcfg]
) -> WidePmcfg:
    weights = (entry.weight for entry in listing.entries if not isinstance(entry.weight, Fraction))
    grammar = object.__new__(WidePmcfg)
    vars(grammar).update(
        start=start_symbol(listing),
        weighted=listing.weighted,
        source=source,
        labels={},
        words=frozenset(word for item in listing.items for word in item.words),
        parameters=tuple(sorted({str(name) for each in weights for name in each.free_symbols})),
        _lower=lowering,
        _listing=listing,
    )
    return grammar
