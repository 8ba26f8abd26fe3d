r"""Read .lambek files, orders among words, and sequents. An entry is laid out as in a .ccg file.

%start s
%needs-downward any
sleeps => np\s {\x.sleep(x)} [0.5]
pug <= dog <= animal
"""

import re
from collections.abc import Collection, Hashable, Iterable
from functools import partial
from itertools import pairwise

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source, did_you_mean
from gramlog.base.limits import Limits
from gramlog.grammars.ccg.slash_order import LIKE_CCG, reversed_entry
from gramlog.grammars.ccg.statements import NO_ARROW, doubtful_words, read_statements
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.lambek.categories import ATOM, read_category, signed_atoms, unmarked
from gramlog.grammars.lambek.entries import (
    EMPTY_LEFT_SIDES,
    NEEDS_DOWNWARD,
    LambekEntry,
    LambekListing,
)
from gramlog.grammars.lambek.lexicon import Lambek
from gramlog.grammars.lambek.lowering import lower
from gramlog.grammars.notation.assembly import by_line
from gramlog.grammars.notation.directives import read_settings
from gramlog.grammars.notation.repeats import Distinct, folded, repeated_entry
from gramlog.grammars.notation.rule_weights import RuleWeights
from gramlog.grammars.notation.spelling import QUOTED_WORD, read_quoted

_OTHER_ARROW = re.compile(
    rf"""^(\s*(?:{QUOTED_WORD}|[^\s#%:'"][^\s#:]*)\s*)(:(?![:=-])|\|-(?!>)|[⟶⟹↦])"""
)
_COMPARISON = r"<=|>=|=|[≤≥⊑⊒<>]"
_WORD = rf"""(?>{QUOTED_WORD}|[^\s#<=>≤≥⊑⊒]+)"""
_ORDER = re.compile(rf"\s*(?!%){_WORD}\s*(?:<=|>=|=(?!>|=+>)|[≤≥⊑⊒<]|(?<![-=])>)(?<!:=)")
_TOKEN = re.compile(rf"#.*|(?P<sign>{_COMPARISON})|{_WORD}")
_ENTRY = re.compile(
    r"\s*\S+?\s*(?:=>|⇒|::?)\s*([\w()'\[\],=]+(?:\s*[/\\*•][-+]?\s*[\w()'\[\],=]+)*)\s*(?:[{\[#].*)?"
)
_NO_ENTRY = (
    "an entry is one word, => or :, and a category, as in Kim => np or 'New York' : np; "
    "a comment begins with #"
)
_TURNSTILE = re.compile(r"[-=]+>|\|-|[→⇒⊢⟶⟹]")


def recognises(source: Source) -> bool:
    """Look for entries on every line, with slashes that are not plainly those of a CCG."""
    if not re.search(r"[/\\]", source.text):
        return False
    lines = (line for line in source.lines if line.strip() and line.lstrip()[0] not in "#%")
    categories = []
    for line in (line for line in lines if not _ORDER.match(line)):
        if len(line) > 1000 or not (entry := _ENTRY.fullmatch(line)):
            return False
        categories.append((entry[1], 1))
    has_slash = any(re.search(r"[/\\]", category) for category, _ in categories)
    return has_slash and not reversed_entry(categories, "s", lambek=True)


def read_lambek(source: Source, options: ReadOptions) -> Lambek:
    return _Reader(source, options).read()


def read_order(source: Source, words: Collection[str]) -> list[tuple[str, str]]:
    """Read lines such as `pug <= dog <= animal` and `sofa = couch`."""
    pairs = []
    for number, line in enumerate(source.lines, 1):
        at = partial(_at_offset, source, number)
        tokens = [token for token in _TOKEN.finditer(line) if token[0][0] != "#"]
        odd = [token for n, token in enumerate(tokens) if bool(token["sign"]) != n % 2]
        if tokens and (odd or len(tokens) < 3 or tokens[-1]["sign"]):
            message = "an order has one word on each side of <=, as in pug <= dog"
            raise GramlogError(message, at((odd or tokens[-1:])[0].start()))
        chain = [_known(token[0], words, at(token.start())) for token in tokens[::2]]
        for sign, pair in zip(tokens[1::2], pairwise(chain), strict=True):
            pairs += [pair] * (sign[0][0] in "<≤⊑=") + [pair[::-1]] * (sign[0][0] in ">≥⊒=")
    return list(dict.fromkeys(pairs))


def read_sequent(text: str, limits: Limits) -> tuple[list[str], str]:
    source = Source("<sequent>", re.sub(r"[\r\n]", " ", text))
    at = partial(_at_offset, source, 1)
    if control := re.search(r"[\x00-\x08\x0b\x0c]|(?<=[\w)])[\t\r\n](?=\w|\)|,|\s*[=/])", text):
        message = (
            r'this is a control character; in Python write a raw string, as in r"np\s => np\s"'
        )
        raise GramlogError(message, at(control.start()))
    arrows = list(_TURNSTILE.finditer(text))
    if len(arrows) != 1:
        place = at(arrows[1].start() if arrows else len(text))
        raise GramlogError("a sequent has one arrow, as in a/b, b => a", place)

    def category(start: int, end: int) -> str:
        return unmarked(read_category(text[start:end], lambda offset: at(start + offset), limits))

    middle = arrows[0].start()
    commas = [found.start() for found in re.finditer(r"\[[\w,=]+\]|(,)", text[:middle]) if found[1]]
    bounds = pairwise([-1, *commas, middle] if text[:middle].strip() else [])
    return [category(a + 1, b) for a, b in bounds], category(arrows[0].end(), len(text))


def sequent_doubt(left: list[str], goal: str) -> str | None:
    """Name a slip that may be why a sequent is not provable."""
    categories = [*left, goal]
    if reversed_entry(((each, 1) for each in categories), "s", lambek=True):
        return LIKE_CCG
    atoms = dict.fromkeys(ATOM.findall(" ".join(categories)))
    for atom in atoms:
        if atom != atom.lower() and atom.lower() in atoms:
            return f"{atom} and {atom.lower()} are different atoms"
    return None


def _at_offset(source: Source, line: int, offset: int) -> Place:
    return source.at(line, offset + 1)


def _with_plain_arrow(line: str) -> str:
    """Replace an arrow such as `:` or `|-` by ⇒, padded so that errors keep their columns."""
    return _OTHER_ARROW.sub(lambda found: found[1] + "⇒".ljust(len(found[2])), line)


def _word(text: str, place: Place) -> str:
    if not re.fullmatch(QUOTED_WORD, text):
        return text
    if not (word := read_quoted(text, lambda _: place)).strip():
        raise GramlogError("a Lambek lexicon has no silent words", place)
    return word


def _known(text: str, words: Collection[str], place: Place) -> str:
    if (word := _word(text, place)) not in words:
        raise GramlogError(f"the lexicon has no word {word}{did_you_mean(word, words)}", place)
    return word


class _Reader:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source, self.options = source, options
        lines = [(line, bool(_ORDER.match(line))) for line in source.lines]
        self.order = Source(source.name, "\n".join(line * is_order for line, is_order in lines))
        rest = ("" if is_order else _with_plain_arrow(line) for line, is_order in lines)
        text = re.sub(rf"(?m)^(\s*{EMPTY_LEFT_SIDES})(?=[^\S\n]*(#|$))", r"\1 on ", "\n".join(rest))
        try:
            self.declared, directives, self.definitions = read_statements(Source(source.name, text))
        except GramlogError as error:
            message = _NO_ENTRY if error.message == NO_ARROW else error.message
            raise GramlogError(message, source.at(error.line or 1, error.column)) from None
        chosen = {"%start": options.start, EMPTY_LEFT_SIDES: None, NEEDS_DOWNWARD: None}
        self.settings = read_settings(directives, chosen, source)
        self.weighted = any(definition.weight for definition in self.definitions)
        self.families: dict[str, str] = {}
        self.warnings: list[GramlogWarning] = []

    def read(self) -> Lambek:
        distinct = Distinct[LambekEntry](self.source, self.weighted, repeated_entry)
        distinct.add_all(self._entries(), self._key)
        entries, given = distinct.kept, self.settings.get
        words, start = {entry.word for entry in entries}, self._start(entries)
        polar = set()
        if setting := given(NEEDS_DOWNWARD):
            for token in re.finditer(rf"{QUOTED_WORD}|[^\s,]+", setting.text):
                polar.add(_known(token[0], words, setting.at(token.start()) or self.source.at(1)))
        empty = bool((setting := given(EMPTY_LEFT_SIDES)) and setting.as_switch(EMPTY_LEFT_SIDES))
        order = tuple(read_order(self.order, words))
        listing = LambekListing(start, entries, self.weighted, empty, frozenset(polar), order)
        doubts = self.warnings, distinct.warnings, self._doubts(listing)
        warnings = by_line(*map(folded, doubts))
        meanings = self.options.meanings
        return Lambek(
            lower(listing, self.source), listing, self.options.limits, meanings, warnings=warnings
        )

    def _entries(self) -> list[LambekEntry]:
        """`::` names a family, unless the file has no other arrow."""
        entries, written, weights = [], [], RuleWeights(self.source)
        has_arrows = any(each.arrow != "::" for each in self.definitions)
        known: dict[str, str] = {}
        used: dict[str, int] = {}  # the first line with each atom
        for definition in self.definitions:
            head, name, arrow, text, semantics, weight = definition
            line = head.line or 1
            is_family = has_arrows and arrow == "::"
            if is_family and name in used.keys() - self.families:
                message = f"this family must stand above line {used[name]}, which uses it"
                raise GramlogError(message, self.source.at_token(head))
            if text not in known:
                at = partial(self.source.at_token, text)
                known[text] = read_category(str(text), at, self.options.limits, self.families)
                used |= {atom: line for atom in ATOM.findall(text) if atom not in used}
            category = known[text]
            if is_family:
                if extra := semantics or weight:
                    message = "a family takes no meaning and no weight; a word's arrow is =>"
                    raise GramlogError(message, self.source.at_token(extra))
                self.families[name] = category
                known.clear()
                continue
            written.append(definition)
            value, decimal = weights.in_brackets(weight)
            word = _word(name, self.source.at_token(head))
            entries.append(LambekEntry(word, category, value, line, decimal, str(semantics or "")))
        if not entries and (line := next((n for n, s in enumerate(self.order.lines, 1) if s), 0)):
            raise GramlogError(_NO_ENTRY, self.source.at(line))
        if not entries:
            raise GramlogError("this lexicon is empty: it has no words", self.source.at(1))
        self.warnings += doubtful_words(written, self.source)
        return entries

    def _key(self, entry: LambekEntry) -> Hashable:
        meaning: Hashable = entry.semantics
        if meaning and self.options.meanings:
            from gramlog.grammars.semantics.reader import read_braced

            meaning = read_braced(entry.semantics, self.source, entry.line, self.warnings)
        return entry.word, entry.category, meaning

    def _start(self, entries: Iterable[LambekEntry]) -> str:
        atoms = {atom for each in {e.category for e in entries} for atom in ATOM.findall(each)}
        if setting := self.settings.get("%start"):
            start = unmarked(read_category(*setting, self.options.limits, self.families))
            if lacking := [atom for atom in ATOM.findall(start) if atom not in atoms]:
                hint = did_you_mean(lacking[0], sorted(atoms))
                raise GramlogError(f"no entry mentions {lacking[0]}{hint}", setting.at(0))
            return start
        for start in (*self.declared[:1], "s", "S"):
            if start in atoms:
                return start
        message = "no entry mentions s, so name the category of a sentence with %start"
        raise GramlogError(message, self.source.at(1))

    def _doubts(self, listing: LambekListing) -> list[GramlogWarning]:
        lines = {entry.category: entry.line for entry in reversed(listing.entries)}
        categories = sorted(lines.items(), key=lambda pair: pair[1])
        if line := reversed_entry(categories, listing.start, lambek=True):
            message = f"{LIKE_CCG}, or read the file with --format ccg"
            return [GramlogWarning(message, self.source.at(line))]
        uses = dict.fromkeys(((a, -sign) for a, sign in signed_atoms(listing.start)), 1)
        for category, line in categories:
            uses |= {use: line for use in signed_atoms(category) if use not in uses}
        atoms = sorted({atom for atom, _ in uses})
        warnings = []
        for (atom, sign), line in uses.items():
            if (atom, -sign) in uses:
                continue
            if sign < 0:
                message = f"no entry makes {atom}{did_you_mean(atom, set(atoms) - {atom})}"
                warnings.append(GramlogWarning(message, self.source.at(line)))
            elif atom in listing.by_word and atom in lines:
                message = f"no entry takes the category {atom}; an order among words is written <="
                warnings.append(GramlogWarning(message, self.source.at(line)))
        return warnings
