r"""Lower a lexicon whose arguments are all atoms: it needs no hypothesis, so it is context-free.

    likes => (np\s)/np        s -> np np\s      np\s -> (np\s)/np np      (np\s)/np -> 'likes'

Any other has rules only for a given sentence or length, from `search.py`.
"""

from dataclasses import dataclass
from typing import ClassVar

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.lambek import entries as steps
from gramlog.grammars.lambek.categories import DOWNWARD, OVER, spine, split, unmarked
from gramlog.grammars.lambek.entries import LambekListing, ProofStep, lowered
from gramlog.grammars.pmcfg import Pmcfg, Rule
from gramlog.grammars.useful import useful_rules

_LICENSED = " under a downward operator"


@dataclass(frozen=True)
class AnyWords(Pmcfg):
    """A stand-in grammar of all strings of the words, which only lists them and their weights."""

    is_exact: ClassVar[bool] = False
    family: ClassVar[str] = "Lambek lexicons with a product, or with an argument that has a slash"
    why_no_position: ClassVar[str] = "proofs are sought for a whole sentence, not word by word"

    @property
    def deduction(self) -> str:
        raise GramlogError(
            f"there are no clauses to print, trace or query for {self.family}: "
            "each sentence is parsed by a search for its proofs"
        )


def any_words(listing: LambekListing, source: Source | None) -> AnyWords:
    start = listing.start
    rules = [lowered(start, (), ProofStep(steps.WORD, e.category, e)) for e in listing.entries]
    return AnyWords(start, (*rules, lowered(start, (start, start), None)), listing.weighted, source)


def lower(listing: LambekListing, source: Source | None) -> Pmcfg:
    start, entries = listing.start, listing.entries
    spines = {each: spine(each) for each in dict.fromkeys(entry.category for entry in entries)}
    ends = (each for taken, end in spines.values() for each in (end, *(f.argument for f in taken)))
    if split(start) or any(map(split, ends)):
        return any_words(listing, source)
    functions = {}
    for category, (taken, _) in spines.items():
        for parts in taken:
            functions[category] = parts
            category = parts.result
    rules: list[Rule] = []
    licence = _LICENSED if listing.polarity_items else ""
    for scope in dict.fromkeys(["", licence]):
        for category, parts in functions.items():
            within = licence if parts.mark == DOWNWARD else scope
            body = category + scope, parts.argument + within
            name, body = (
                (steps.OVER_E, body) if parts.connective == OVER else (steps.UNDER_E, body[::-1])
            )
            rules.append(lowered(parts.result + scope, body, ProofStep(name, parts.result)))
        usable = (entry for entry in entries if scope or entry.word not in listing.polarity_items)
        rules += (
            lowered(e.category + scope, (), ProofStep(steps.WORD, e.category, e)) for e in usable
        )
    if licence:  # the copies that no sentence needs are no fault of the lexicon
        rules = useful_rules(rules, [start])
    names = (name for rule in rules for name in (rule.head, *rule.body))
    labels = {name: unmarked(name.removesuffix(_LICENSED)) for name in names}
    return Pmcfg(start, tuple(rules), listing.weighted, source, labels)
