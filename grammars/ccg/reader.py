r"""Read .ccg files: NLTK's lexicons, and four directives that they lack.

:- S, NP, N
%combinators application composition
Det :: NP/N
the => Det
sleeps => S\NP [0.5]
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from lark import Token

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source, did_you_mean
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
from gramlog.grammars.ccg.combinators import Kind
from gramlog.grammars.ccg.entries import Entry, Listing
from gramlog.grammars.ccg.lexicon import Ccg
from gramlog.grammars.ccg.lowering import lower
from gramlog.grammars.ccg.notation import LINES, Definition, Directive, read_category
from gramlog.grammars.ccg.rule_sets import read_rule_set
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.notation.spelling import read_word
from gramlog.grammars.notation.weights import as_weight, is_decimal, read_weight

_DIRECTIVES = ("%start", "%combinators", "%category-bound", "%normal-form")
_SWITCH = {"on": True, "true": True, "yes": True, "off": False, "false": False, "no": False}
_HEAD = re.compile(r"(.+?)\s*(::|:=|[-=]+>|[→⇒⊢])")
_QUOTED = re.compile(r"""'[^']+'|"[^"]+"|\$".+\"""")
_PRIMITIVES = re.compile(r"\s*:-\s*\w+(\s*,\s*\w+)*[\s,]*(#.*)?")


def recognises(source: Source) -> bool:
    """Look for the line of primitive categories, and for an entry."""
    declared = any(_PRIMITIVES.fullmatch(line) for line in source.lines if ":-" in line)
    return declared and bool(re.search(r"[-=]>|:=|[→⇒⊢]", source.text))


def read_ccg(source: Source, options: ReadOptions) -> Ccg:
    return _Reader(source, options).read()


class _Setting(NamedTuple):
    """The value of a directive, or of the option that overrides it."""

    text: str
    at: Callable[[int], Place | None]


class _Reader:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source, self.options = source, options
        statements = LINES.parse(source)
        self.definitions = [each for each in statements if isinstance(each, Definition)]
        declared = (name for each in statements if isinstance(each, list) for name in each)
        self.atoms = dict.fromkeys(map(str, declared))
        self.settings = self._settings([s for s in statements if isinstance(s, Directive)])
        self.families: dict[str, Category] = {}
        self.weighted = any(definition.weight for definition in self.definitions)
        self.warnings: list[GramlogWarning] = []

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
        self._warn_if_empty(listing, closure)
        pmcfg = lower(listing, closure.steps, self.source, limits)
        return Ccg(pmcfg, listing, left_out, warnings=tuple(self.warnings))

    def _within(self, token: Token) -> Callable[[int], Place]:
        return lambda offset: self.source.at(token.line or 1, (token.column or 1) + offset)

    def _settings(self, directives: Sequence[Directive]) -> dict[str, _Setting]:
        settings: dict[str, _Setting] = {}
        for token, value in directives:
            name, place = token.lower().replace("_", "-"), self._within(token)(0)
            if name not in _DIRECTIVES:
                hint = did_you_mean(name[1:], [each[1:] for each in _DIRECTIVES])
                known = f"; the directives are {', '.join(_DIRECTIVES)}"
                raise GramlogError(f"unknown directive {token}{hint or known}", place)
            if name in settings or value is None:
                fault = "needs a value" if value is None else "is given twice"
                raise GramlogError(f"{name} {fault}", place)
            settings[name] = _Setting(value.strip(), self._within(value))
        chosen = self.options
        overrides = chosen.start, chosen.combinators, chosen.category_bound, chosen.normal_form
        for name, override in zip(_DIRECTIVES, overrides, strict=True):
            if override is not None:
                settings[name] = _Setting(str(override), lambda offset: None)
        return settings

    def _category(self, text: str, at: Callable[[int], Place | None]) -> Category:
        return read_category(text, self.atoms, self.families, self.options.limits, at)

    def _entries(self) -> list[Entry]:
        entries = []
        known: dict[str, Category] = {}
        for head, text, semantics, weight in self.definitions:
            match, place = _HEAD.fullmatch(head), self._within(head)
            assert match is not None
            if text not in known:
                known[text] = self._category(str(text), self._within(text))
            category = known[text]
            if match[2] == "::":
                if weight:
                    raise GramlogError("a family takes no weight", self._within(weight)(0))
                self.families[match[1]] = category
                known.clear()
                continue
            word, line = _word(match[1], place), head.line or 1
            entry = Entry(word, category, line=line, semantics=str(semantics or ""))
            if weight:
                value = read_weight(weight[1:-1], self.source, line, (weight.column or 0) + 1)
                entry = entry._replace(weight=value, decimal=is_decimal(weight))
            entries.append(entry)
        if not entries:
            raise GramlogError("this lexicon is empty: it has no words", self.source.at(1))
        return entries

    def _distinct(self, entries: Iterable[Entry]) -> tuple[Entry, ...]:
        found: dict[tuple[str, Category], Entry] = {}
        for entry in entries:
            if (first := found.setdefault(key := (entry.word, entry.category), entry)) is not entry:
                found[key] = self._merged(first, entry)
        return tuple(found.values())

    def _tamed(self, entry: Entry) -> Entry:
        """A coordinator that composes with raised categories makes them by the ten thousand."""
        category = entry.category
        if not is_coordinator(category) or all(NO_COMPOSITION in s for s in category[:2]):
            return entry
        tamed = entry._replace(category=applicative(category))
        message = f"with type raising a coordinator cannot compose, so this is read as {tamed}"
        self.warnings.append(GramlogWarning(message, self.source.at(entry.line)))
        return tamed

    def _merged(self, first: Entry, repeat: Entry) -> Entry:
        outcome = "their weights are added" if self.weighted else "it counts once"
        message = f"{repeat} repeats an entry on line {first.line}; {outcome}"
        self.warnings.append(GramlogWarning(message, self.source.at(repeat.line)))
        if not self.weighted:
            return first
        weight = as_weight(first.weight + repeat.weight)
        return first._replace(weight=weight, decimal=first.decimal or repeat.decimal)

    def _listing(self) -> Listing:
        written = self._entries()
        given, nowhere = self.settings.get, lambda offset: None
        start: Category = (next(iter(self.atoms)),)
        if setting := given("%start"):
            start = self._category(*setting)
        text, at = given("%combinators", _Setting("english", nowhere))
        rules = read_rule_set(text, self.atoms, target(start), at)
        entries = self._distinct(
            map(self._tamed, written) if rules.of_kind(Kind.RAISING) else written
        )
        bound = default_bound([entry.category for entry in entries], rules)
        if setting := given("%category-bound"):
            if not re.fullmatch("0*[1-9][0-9]{0,8}", setting.text):
                message = f"the category bound is a whole number from 1, not {setting.text[:40]}"
                raise GramlogError(message, setting.at(0))
            bound = int(setting.text)
        normal_form = not rules.as_nltk
        if setting := given("%normal-form"):
            if setting.text.lower() not in _SWITCH:
                message = f"the normal form is on or off, not {setting.text[:40]}"
                raise GramlogError(message, setting.at(0))
            normal_form = _SWITCH[setting.text.lower()]
        values = show(start), rules, bound, "on" if normal_form else "off"
        pairs = zip(_DIRECTIVES, values, strict=True)
        directives = tuple(f"{name} {value}" for name, value in pairs if given(name))
        return Listing(
            tuple(self.atoms), start, entries, self.weighted, rules, bound, normal_form, directives
        )

    def _warn_if_empty(self, listing: Listing, closure: Closure) -> None:
        made = {*listing.categories, *(step.result for step in closure.steps)}
        if listing.start not in made:
            kin = sorted(show(c) for c in made if is_atom(c) and target(c) == target(listing.start))
            hint = f"; features must agree too, so try %start {kin[0]}" if kin else ""
            message = f"no sentence has the start category {show(listing.start)}{hint}"
            self.warnings.append(GramlogWarning(message, self.source.at(1)))


def _word(text: str, at: Callable[[int], Place]) -> str:
    try:
        return read_word(text) if _QUOTED.fullmatch(text) else text
    except ValueError:
        raise GramlogError("a word after $ must be a valid JSON string", at(0)) from None


def _left_out(closure: Closure, bound: int) -> str:
    """Keep quiet about `and and and X`, which passes any bound."""
    halves = {step.result for step in closure.steps if step.opens_coordination}
    for step in closure.beyond_bound:
        if not (step.opens_coordination and step.operands[1] in halves):
            example = f"{show(step.result)[:80]}, which {step.rule.name} makes"
            return f"the category bound {bound} leaves out {example}"
    return ""
