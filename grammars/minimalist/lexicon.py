"""A minimalist lexicon as a formalism, and how either reader makes one from its entries."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source, did_you_mean
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.grammars.formalism import (
    Fact,
    Formalism,
    ListedRule,
    Narrowing,
    Problem,
    QueueNode,
    ReadOptions,
    Spans,
)
from gramlog.grammars.minimalist.entries import SWITCHES, Entry, Item, MgListing
from gramlog.grammars.minimalist.expressions import BRIDGE
from gramlog.grammars.minimalist.features import FeatureKind, show
from gramlog.grammars.minimalist.mg_writer import write_mg
from gramlog.grammars.minimalist.problems import find_problems
from gramlog.grammars.minimalist.queue_nodes import queue_node
from gramlog.grammars.minimalist.relations import RELATIONS, lexicon_facts, rule_facts
from gramlog.grammars.minimalist.stray_marks import stray_marks
from gramlog.grammars.minimalist.trees import derivation_tree, derived_tree
from gramlog.grammars.minimalist.wide import WidePmcfg, lower_unless_wide
from gramlog.grammars.notation import assembly
from gramlog.grammars.notation.repeats import Distinct, repeated_entry
from gramlog.grammars.notation.spelling import without_layout
from gramlog.grammars.notation.start_symbol import Declared, require_start
from gramlog.grammars.notation.weights import Weight, substitute
from gramlog.grammars.pmcfg import Derivation, Rule
from gramlog.grammars.tree import Tree

if TYPE_CHECKING:
    from gramlog.grammars.semantics.composition import Composition

DEFAULT_START = "C"


@dataclass(frozen=True)
class Lexicon(Formalism):
    derives_out_of_order = True
    has_queue = True
    written_symbol = r"(?<!\S)[^\s\w'\"\[]*[^\W\d]\S*"  # a feature, such as =D or -wh

    listing: MgListing
    reads_meanings: bool = True

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Lower a pickle of the first release anew, as its tuples lack their later fields."""
        vars(self).update(state)
        if "reads_meanings" not in state:
            entries = tuple(type(entry)(*entry) for entry in self.listing.entries)
            listing = replace(self.listing, entries=entries)
            source = self.pmcfg.source or Source("", "")
            pmcfg = lower_unless_wide(listing, source, DEFAULT_LIMITS)
            vars(self).update(listing=listing, pmcfg=pmcfg)

    @property
    def format(self) -> str:
        return "mg"

    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return ("derivation", "bare", "xbar")

    @property
    def equality_key(self) -> tuple[object, ...]:
        items = (item for item in self.listing.items if item.meaning)
        terms = frozenset((i.words, i.features, without_layout(i.meaning)) for i in items)
        return *self.pmcfg.equality_key, terms

    @cached_property
    def vocabulary(self) -> frozenset[str]:
        return frozenset(word for item in self.listing.items for word in item.words)

    @property
    def narrowing(self) -> Narrowing | None:
        if not isinstance(whole := self.pmcfg, WidePmcfg):
            return None
        return Narrowing(lambda words: replace(self, pmcfg=whole.for_words(words)), by_order=False)

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        if kind == "derivation":
            return derivation_tree(derivation)
        return derived_tree(derivation, xbar=kind == "xbar")

    def queue_node(self, rule: Rule) -> QueueNode | None:
        return queue_node(rule)

    def own_rules(self) -> Iterator[ListedRule]:
        for entry in self.listing.entries:
            if isinstance(entry, Item):
                features, rhs = entry.features, entry.words
            else:
                features, rhs = entry.host, (show(entry.adjunct), show(entry.host))
            names = tuple(each.name for each in features if each.kind is FeatureKind.CATEGORY)
            yield ListedRule(show(features), rhs, entry.weight, entry.line, str(entry), names)

    def dumps(self, digits: int = 30) -> str:
        return write_mg(self.listing, digits)

    def substituted(self, values: Mapping[str, Weight]) -> "Lexicon":
        entries = []
        for entry in self.listing.entries:
            try:
                entries.append(entry._replace(weight=substitute(entry.weight, values)))
            except GramlogError as error:
                source = self.pmcfg.source
                raise GramlogError(
                    error.message, source.at(entry.line) if source else None
                ) from None
        listing = replace(self.listing, entries=tuple(entries))
        if isinstance(self.pmcfg, WidePmcfg):
            return replace(self, pmcfg=self.pmcfg.with_listing(listing), listing=listing)
        return replace(self, pmcfg=self.pmcfg.substituted(values), listing=listing)

    def semantics(self, limits: Limits) -> "Composition":
        from gramlog.grammars.minimalist.composition import MinimalistComposition

        if not (self.reads_meanings and any(item.meaning for item in self.listing.items)):
            return super().semantics(limits)
        return MinimalistComposition(self.pmcfg.source or Source("<string>", ""), limits)

    def problems(self) -> list[Problem]:
        return find_problems(self.listing, self.pmcfg)

    @property
    def relations(self) -> Mapping[str, int]:
        return RELATIONS

    def facts(self, rule: Rule, head_spans: Spans, child_spans: Sequence[Spans]) -> Iterable[Fact]:
        return rule_facts(rule, head_spans, child_spans)

    def static_facts(self) -> Iterable[Fact]:
        return lexicon_facts(self.listing)


def build_lexicon(
    entries: Sequence[Entry],
    starts: Sequence[Declared],
    source: Source,
    options: ReadOptions,
    *,
    weighted: bool = False,
    switches: Sequence[str] = (),
    bounding: Sequence[Declared] = (),
    doubts: Iterable[GramlogWarning] = (),
) -> Lexicon:
    """Merge repeated entries, settle the start categories, and lower."""
    items = [entry for entry in entries if isinstance(entry, Item)]
    if not items:
        raise GramlogError("this lexicon is empty: it has no items", source.at(1))
    categories = {f.name for item in items for f in item.features if f.kind is FeatureKind.CATEGORY}
    start, *others = _start_categories(categories, starts, options.start, source)
    for name, place in bounding:
        if name not in categories:
            hint = did_you_mean(name, categories)
            raise GramlogError(f"no item has the category {name}{hint}", place)
    distinct: Distinct[Entry] = Distinct(source, weighted, repeated_entry)
    distinct.add_all(entries, attrgetter("identity"))
    listing = MgListing(
        distinct.kept,
        start,
        weighted,
        options.spic,
        tuple(others),
        subjacency=tuple(dict(bounding)),
    )
    switched: dict[str, Any] = {SWITCHES[directive]: True for directive in switches}
    listing = replace(listing, **switched)
    warnings = assembly.by_line(
        doubts,
        distinct.warnings,
        stray_marks(listing, source),
        _misnamed_bridge(categories, bounding),
    )
    return Lexicon(
        lower_unless_wide(listing, source, options.limits),
        listing,
        options.meanings,
        warnings=warnings,
    )


def _misnamed_bridge(categories: Set[str], bounding: Sequence[Declared]) -> list[GramlogWarning]:
    """Warn if the verbs are not called V: subjacency then lets nothing leave their clauses."""
    near = sorted(name for name in categories if name.upper() in (BRIDGE, "VP", "VERB"))
    if not bounding or not near or BRIDGE in near:
        return []
    message = (
        f"%subjacency spares only the complement of a {BRIDGE}, and no item has that category: "
        f"call {near[0]} {BRIDGE} if its complement is to be no bound"
    )
    return [GramlogWarning(message, bounding[0][1])]


def _start_categories(
    categories: Set[str], declared: Sequence[Declared], chosen: str | None, source: Source
) -> list[str]:
    starts: dict[str, Place | None] = dict(declared) if chosen is None else {chosen: None}
    advice = "" if starts else ", which is the default; declare another, or give --start"
    starts = starts or {DEFAULT_START: source.at(1)}
    for start, place in starts.items():
        fault = f"no item has the start category {start}{advice}"
        require_start(start, categories, source, place, fault)
    return list(starts)
