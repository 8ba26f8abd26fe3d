r"""Read .ccg files: NLTK's lexicons, and four directives that they lack.

:- S, NP, N
%combinators application composition
Det :: NP/N
the => Det
sleeps => S\NP [0.5]
"""

import re
from collections.abc import Callable, Hashable, Iterable
from functools import partial

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.grammars.ccg.categories import (
    NO_COMPOSITION,
    Category,
    applicative,
    is_atom,
    is_coordinator,
    show,
    target,
)
from gramlog.grammars.ccg.closure import Closure, close, default_bound
from gramlog.grammars.ccg.combinators import CombinatorKind
from gramlog.grammars.ccg.entries import CcgListing, Entry
from gramlog.grammars.ccg.lexicon import Ccg
from gramlog.grammars.ccg.lowering import lower
from gramlog.grammars.ccg.notation import read_category
from gramlog.grammars.ccg.rule_sets import read_rule_set
from gramlog.grammars.ccg.slash_order import reversed_entry
from gramlog.grammars.ccg.statements import ARROW, doubtful_words, read_statements
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation.directives import Setting, read_settings
from gramlog.grammars.notation.recognition import bare_code, most_lines
from gramlog.grammars.notation.repeats import Distinct, folded, repeated_entry
from gramlog.grammars.notation.rule_weights import RuleWeights

_DIRECTIVES = ("%start", "%combinators", "%category-bound", "%normal-form")
_PRIMITIVES = re.compile(r"\s*:-\s*\w+(\s*,\s*\w+)*[\s,]*(#.*)?")


def recognises(source: Source) -> bool:
    """Look for the line of primitive categories, and for entries on most lines."""
    declared = any(_PRIMITIVES.fullmatch(line) for line in source.lines if ":-" in line)
    return (
        declared
        and most_lines(bare_code(source), rf":-|.*(?:{ARROW}|::)")
        and bool(re.search(ARROW, source.text))
    )


def read_ccg(source: Source, options: ReadOptions) -> Ccg:
    return _Reader(source, options).read()


class _Reader:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source, self.options = source, options
        atoms, directives, self.definitions = read_statements(source)
        self.atoms = dict.fromkeys(atoms)
        chosen = options.start, options.combinators, options.category_bound, options.normal_form
        self.settings = read_settings(
            directives, dict(zip(_DIRECTIVES, chosen, strict=True)), source
        )
        self.weights = RuleWeights(source)
        self.families: dict[str, Category] = {}
        self.weighted = any(definition.weight for definition in self.definitions)
        self.warnings: list[GramlogWarning] = []
        self.restrictions: list[GramlogWarning] = []  # of coordinators
        self.faults: list[GramlogWarning] = []  # in meanings

    def read(self) -> Ccg:
        if not self.atoms:
            message = (
                "this lexicon declares no primitive categories: begin with a line like :- S, NP"
            )
            raise GramlogError(message, self.source.at(1))
        listing, limits = self._listing(), self.options.limits
        closure = close(listing.categories, listing.rules, listing.bound, self.source, limits)
        left_out = _left_out(closure, listing.bound)
        if left_out and "%category-bound" not in self.settings:
            message = f"{left_out}; state the bound that you want with %category-bound"
            self.warnings.append(GramlogWarning(message, self.source.at(1)))
        self._warn_of_lambek(listing)
        self._warn_if_empty(listing, closure)
        pmcfg = lower(listing, closure.steps, self.source, limits)
        return Ccg(
            pmcfg,
            listing,
            left_out,
            self.options.meanings,
            warnings=(*self.warnings, *self.faults[:1]),
        )

    def _category(self, text: str, at: Callable[[int], Place | None]) -> Category:
        return read_category(text, self.atoms, self.families, self.options.limits, at)

    def _entries(self) -> list[Entry]:
        entries = []
        known: dict[str, Category] = {}
        for definition in self.definitions:
            head, name, arrow, text, semantics, weight = definition
            if text not in known:
                known[text] = self._category(str(text), partial(self.source.at_token, text))
            category = known[text]
            if arrow == "::":
                if weight:
                    raise GramlogError("a family takes no weight", self.source.at_token(weight))
                self.families[name] = category
                known.clear()
                continue
            word, line = definition.word(self.source), head.line or 1
            value, decimal = self.weights.in_brackets(weight)
            entries.append(Entry(word, category, value, line, decimal, str(semantics or "")))
        if not entries:
            raise GramlogError("this lexicon is empty: it has no words", self.source.at(1))
        written = [each for each in self.definitions if each.arrow != "::"]
        self.warnings += doubtful_words(written, self.source)
        return entries

    def _distinct(self, entries: Iterable[Entry]) -> tuple[Entry, ...]:
        distinct = Distinct[Entry](self.source, self.weighted, repeated_entry)
        distinct.add_all(entries, self._key)
        self.warnings += distinct.warnings
        return distinct.kept

    def _key(self, entry: Entry) -> Hashable:
        """A meaning that cannot be read stops `interpret`, but no parse."""
        meaning: Hashable = entry.semantics
        if meaning and self.options.meanings:
            from gramlog.grammars.semantics.reader import read_braced

            try:
                meaning = read_braced(entry.semantics, self.source, entry.line, self.warnings)
            except GramlogError as error:
                self.faults.append(GramlogWarning(error.message, error.place))
        return entry.word, entry.category, meaning

    def _applicative_coordinator(self, entry: Entry) -> Entry:
        """Let a coordinator only apply: composed with raised categories, it makes thousands."""
        category = entry.category
        if not is_coordinator(category) or all(NO_COMPOSITION in s for s in category[:2]):
            return entry
        restricted = entry._replace(category=applicative(category))
        message = f"with type raising a coordinator cannot compose, so this is read as {restricted}"
        self.restrictions.append(GramlogWarning(message, self.source.at(entry.line)))
        return restricted

    def _listing(self) -> CcgListing:
        written = self._entries()
        given = self.settings.get
        start: Category = (next(iter(self.atoms)),)
        if setting := given("%start"):
            start = self._category(*setting)
        text, at = given("%combinators", Setting("english"))
        rules = read_rule_set(text, self.atoms, target(start), at)
        entries = self._distinct(
            map(self._applicative_coordinator, written)
            if rules.of_kind(CombinatorKind.RAISING)
            else written
        )
        self.warnings += folded(self.restrictions, most=1)
        bound = default_bound([entry.category for entry in entries], rules)
        if setting := given("%category-bound"):
            bound = setting.as_count("the category bound")
        normal_form = not rules.as_nltk
        if setting := given("%normal-form"):
            normal_form = setting.as_switch("the normal form")
        values = show(start), rules, bound, "on" if normal_form else "off"
        pairs = zip(_DIRECTIVES, values, strict=True)
        directives = tuple(f"{name} {value}" for name, value in pairs if given(name))
        return CcgListing(
            tuple(self.atoms), start, entries, self.weighted, rules, bound, normal_form, directives
        )

    def _warn_of_lambek(self, listing: CcgListing) -> None:
        lines = {entry.category: entry.line for entry in reversed(listing.entries)}
        shown = ((show(category), lines[category]) for category in listing.categories)
        if line := reversed_entry(shown, show(listing.start), lambek=False):
            message = (
                r"these slashes look like Lambek's: here S\NP wants an NP on its left, and NP\S "
                "wants an S; turn them round, or read the file with --format lambek"
            )
            self.warnings.append(GramlogWarning(message, self.source.at(line)))

    def _warn_if_empty(self, listing: CcgListing, closure: Closure) -> None:
        made = {*listing.categories, *(step.result for step in closure.steps)}
        if listing.start not in made:
            kin = sorted(show(c) for c in made if is_atom(c) and target(c) == target(listing.start))
            hint = f"; features must agree too, so try %start {kin[0]}" if kin else ""
            message = f"no sentence has the start category {show(listing.start)}{hint}"
            self.warnings.append(GramlogWarning(message, self.source.at(1)))


def _left_out(closure: Closure, bound: int) -> str:
    """Name a category beyond the bound, but not that of `and and and X`: no bound holds those."""
    halves = {step.result for step in closure.steps if step.opens_coordination}
    for step in closure.beyond_bound:
        if not (step.opens_coordination and step.operands[1] in halves):
            example = f"{show(step.result)[:80]}, which {step.rule.name} makes"
            return f"the category bound {bound} leaves out {example}"
    return ""
