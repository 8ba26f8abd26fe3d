"""A Lambek lexicon as a formalism.

%needs-downward asks for an argument marked -, whatever the word's own polarity.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, Source
from gramlog.base.limits import Limits
from gramlog.grammars.formalism import Formalism, ListedRule, Narrowing
from gramlog.grammars.lambek.entries import LambekListing, write_lambek
from gramlog.grammars.lambek.lowering import lower
from gramlog.grammars.lambek.search import proof_rules
from gramlog.grammars.lambek.trees import proof_tree
from gramlog.grammars.notation.weights import Weight, substitute
from gramlog.grammars.pmcfg import Derivation, Pmcfg
from gramlog.grammars.tree import Tree

if TYPE_CHECKING:
    from gramlog.grammars.semantics.composition import Composition


@dataclass(frozen=True)
class Lambek(Formalism):
    is_cached = False

    listing: LambekListing
    limits: Limits  # of each search
    reads_meanings: bool = True

    @property
    def format(self) -> str:
        return "lambek"

    @property
    def tree_kinds(self) -> tuple[str, ...]:
        return ("derivation", "rules")

    @property
    def equality_key(self) -> tuple[object, ...]:
        listing = self.listing
        entries = (entry.equality_key for entry in listing.entries)
        settings = listing.weighted, listing.empty_left_sides, listing.polarity_items
        return listing.start, frozenset(entries), frozenset(listing.order), *settings

    @cached_property
    def vocabulary(self) -> frozenset[str]:
        return frozenset(self.listing.by_word)

    @property
    def narrowing(self) -> Narrowing | None:
        return None if self.pmcfg.is_exact else Narrowing(self._proofs_of, by_order=True)

    def _proofs_of(self, terminals: Sequence[str]) -> "Lambek":
        listing = self.listing
        with collector_paused():
            rules, labels = proof_rules(listing, terminals, self.limits)
        grammar = Pmcfg(listing.start, tuple(rules), listing.weighted, self.pmcfg.source, labels)
        return replace(self, pmcfg=grammar)

    def tree(self, derivation: Derivation, kind: str) -> Tree:
        return proof_tree(derivation, with_rules=kind == "rules")

    def own_rules(self) -> Iterator[ListedRule]:
        return (entry.listed(entry.category) for entry in self.listing.entries)

    def dumps(self, digits: int = 30) -> str:
        return write_lambek(self.listing, digits)

    def substituted(self, values: Mapping[str, Weight]) -> "Lambek":
        self.pmcfg.substituted(values)  # its errors have a place
        entries = (e._replace(weight=substitute(e.weight, values)) for e in self.listing.entries)
        listing = replace(self.listing, entries=tuple(entries))
        return replace(self, pmcfg=lower(listing, self.pmcfg.source), listing=listing)

    def semantics(self, limits: Limits) -> "Composition":
        from gramlog.grammars.lambek.composition import LambekComposition

        source = self.pmcfg.source or Source("<string>", "")
        return LambekComposition(source, limits, self.reads_meanings)


def require_lambek(formalism: Formalism, job: str) -> LambekListing:
    if not isinstance(formalism, Lambek):
        raise GramlogError(
            f"{job} needs a .lambek lexicon whose slashes are marked + or -, "
            "such as the bundled monotonicity"
        )
    return formalism.listing
