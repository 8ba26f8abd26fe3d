"""A categorial lexicon as a formalism."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from gramlog.base.errors import Source
from gramlog.base.limits import Limits
from gramlog.grammars.ccg.categories import show
from gramlog.grammars.ccg.closure import Combination
from gramlog.grammars.ccg.entries import CcgListing, Entry, write_ccg
from gramlog.grammars.ccg.trees import derivation_tree
from gramlog.grammars.formalism import Fact, Formalism, ListedRule, Problem, Spans
from gramlog.grammars.notation.weights import Weight, substitute
from gramlog.grammars.pmcfg import Derivation, Rule
from gramlog.grammars.tree import Tree

if TYPE_CHECKING:
    from gramlog.grammars.semantics.composition import Composition

_RELATIONS = {"entry": 2, "supertag": 3, "combinator": 4}


@dataclass(frozen=True)
class Ccg(Formalism):
    written_symbol = r"[^\W\d]\w*"

    listing: CcgListing
    left_out: str = ""  # what the bound on categories leaves out, if that needs saying
    reads_meanings: bool = True

    @property
    def format(self) -> str:
        return "ccg"

    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return ("derivation", "rules")

    @property
    def equality_key(self) -> tuple[object, ...]:
        listing = self.listing
        entries = frozenset(entry.equality_key for entry in listing.entries)
        settings = listing.rules, listing.bound, listing.normal_form
        return listing.start, listing.weighted, entries, *settings

    @cached_property
    def vocabulary(self) -> frozenset[str]:
        return frozenset(entry.word for entry in self.listing.entries)

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        return derivation_tree(derivation, with_rules=kind == "rules")

    def own_rules(self) -> Iterator[ListedRule]:
        return (entry.listed(show(entry.category)) for entry in self.listing.entries)

    def dumps(self, digits: int = 30) -> str:
        return write_ccg(self.listing, digits)

    def substituted(self, values: Mapping[str, Weight]) -> "Ccg":
        pmcfg = self.pmcfg.substituted(values)  # first, as its errors have a place
        entries = (e._replace(weight=substitute(e.weight, values)) for e in self.listing.entries)
        return replace(self, pmcfg=pmcfg, listing=replace(self.listing, entries=tuple(entries)))

    def semantics(self, limits: Limits) -> "Composition":
        from gramlog.grammars.ccg.composition import CcgComposition

        if not (self.reads_meanings and any(entry.semantics for entry in self.listing.entries)):
            return super().semantics(limits)
        return CcgComposition(self.pmcfg.source or Source("<string>", ""), limits)

    def problems(self) -> list[Problem]:
        origins = (rule.origin for rule in self.pmcfg.rules)
        used = {origin.category for origin in origins if isinstance(origin, Entry)}
        found = [
            Problem("unusable-entry", entry.word, entry.line, f"no sentence can use {entry}")
            for entry in self.listing.entries
            if entry.category not in used
        ]
        if self.left_out and not any(self.left_out in each.message for each in self.warnings):
            found.append(Problem("category-bound", None, None, self.left_out))
        return found

    @property
    def relations(self) -> Mapping[str, int]:
        return _RELATIONS

    def facts(self, rule: Rule, head_spans: Spans, child_spans: Sequence[Spans]) -> Iterator[Fact]:
        origin, span = rule.origin, head_spans[0]
        if span and isinstance(origin, Entry):
            yield "supertag", (origin.word, show(origin.category), span[0])
        elif span and isinstance(origin, Combination):
            yield "combinator", (origin.rule.name, show(origin.result), *span)

    def static_facts(self) -> Iterable[Fact]:
        return (("entry", (entry.word, show(entry.category))) for entry in self.listing.entries)
