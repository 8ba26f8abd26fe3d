"""Read .mg files.

%start C
which :: =N D -wh [0.2]
'' :: =V +wh C
A >> N
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lark import Token, Transformer

from gramlog.base.errors import GramlogError, GramlogWarning, Source
from gramlog.base.syntax import Syntax
from gramlog.base.typography import has_invisible, lookalike_hint
from gramlog.grammars.formalism import ReadOptions
from gramlog.grammars.minimalist.entries import SWITCHES, Adjunction, Entry, Item, is_phrase_pattern
from gramlog.grammars.minimalist.features import (
    SELECTORS,
    Feature,
    FeatureKind,
    Features,
    read_feature,
)
from gramlog.grammars.minimalist.lexicon import DEFAULT_START, Lexicon, build_lexicon
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.empty import DOUBTFUL_HEADS, sign_warning, warn_of_signs
from gramlog.grammars.notation.recognition import bare_code, most_lines
from gramlog.grammars.notation.rule_weights import RuleWeights
from gramlog.grammars.notation.spelling import (
    doubtful_word,
    is_oddly_quoted,
    is_quoted,
    read_bare,
    read_label,
    read_quoted,
)
from gramlog.grammars.notation.start_symbol import Declared
from gramlog.grammars.notation.weight_brackets import EntryPattern, bracket_weights

_MARKS = "x, =x, x=, =x>, +f, -f, =>x, x<=, x==>, <==x, +f~, +f&, -f! and x!"
_ENTRY = r"(?!.*(?:->|→|<-|←|:-|::=)).*(?:::|∷|>>|<<)"
_BEFORE_MEANING = re.compile(r"(?>.*?(?:::(?!=)|∷))[^{]*(?=\{)")
_LAYOUT = EntryPattern(
    entry=r"^(?![^\S\n]*%)(?=.*(?:::|∷|>>|<<)).*",
    whole=r"(?>.*?(?:::|∷|>>|<<))\s*+(?:\S++\s++)*?\w[^\s=]*+(?:\s+[-−–]\S+)*",
)


def recognises(source: Source) -> bool:
    """Tell whether most lines have :: and are no rules."""
    if "::" not in source.text and "∷" not in source.text:
        return False
    return most_lines(bare_code(_meanings_apart(source)[0]), _ENTRY)


def _meanings_apart(source: Source) -> tuple[Source, dict[int, str]]:
    """Put spaces for each {term}, whose signs would confuse the rest, and give them by line."""
    if "{" not in source.text:
        return source, {}
    lines, meanings = list(source.lines), {}
    for index, code in enumerate(bare_code(source).split("\n")):
        if opening := _BEFORE_MEANING.match(code):
            line, start = lines[index], opening.end()
            if end := line.find("}", start) + 1:
                meanings[index + 1] = line[start:end]
                lines[index] = line[:start] + " " * (end - start) + line[end:]
    return Source(source.name, "\n".join(lines)), meanings


class _Statements(Transformer[Token, list[Any]]):
    def start(self, parts: list[Any]) -> list[Any]:
        return parts

    directive = item = adjunction = symbols = start


def _diagnose(before: str, rest: str) -> str | None:
    if rest.startswith("%"):
        if before.strip():
            return "a comment begins with #; quote % if it is a word"
        known = f"%start CATEGORY, {', '.join(SWITCHES)} and %subjacency CATEGORIES"
        return f"the directives are {known}; a comment begins with #"
    if re.match(r"""['"‘“]|\$\"""", rest):
        return faults.OPEN_QUOTE_IN_WORD
    if before.lstrip().startswith("%"):
        return "a directive stands on a line of its own"
    if not re.search("::|∷|>>|<<", before + rest):
        return "this line has no :: and no >> or <<; an item looks like the :: =N D"
    if re.match("::|∷|>>|<<", rest):
        return f"a second operator: put each entry on its own line, or quote {rest[:2].strip()}"
    if rest.startswith("[") and "]" not in rest:
        return faults.OPEN_BRACKET
    if rest.startswith(("[", "]")) and not re.search("::|∷|>>|<<", before):
        return "words need no brackets; quote a bracket that is part of a word"
    return None


_SYNTAX = Syntax(
    Path(__file__).with_name("mg.lark"),
    _Statements(),
    {"SYMBOL": "a word or a feature", "COLONS": '"::"', "_NEWLINE": "the end of the line"},
    _diagnose,
)


def read_mg(source: Source, options: ReadOptions) -> Lexicon:
    return _Reader(source).read(options)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.weights = RuleWeights(source)
        self.features: dict[str, Feature | None] = {}
        self.lone_words: list[Token] = []

    def read(self, options: ReadOptions) -> Lexicon:
        entries, starts, switches = [], [], []
        bounding: list[Declared] = []
        plain, meanings = _meanings_apart(self.source)
        bracketed, doubts = bracket_weights(plain, _LAYOUT)
        for statement in _SYNTAX.parse(bracketed):
            if not isinstance(statement[0], Token):
                entries.append(self._entry(*statement))
            elif statement[0].endswith("start"):
                starts.append(self._start(*statement))
            elif statement[0].endswith("subjacency"):
                bounding += self._bounding(*statement)
            else:
                switches.append("".join(statement[0].split()))
                if statement[1]:
                    place = self.source.at_token(statement[1][0])
                    raise GramlogError(f"{switches[-1]} takes nothing after it", place)
        if meanings:
            entries = self._with_meanings(entries, meanings, doubts if options.meanings else None)
        doubts += warn_of_signs(self.lone_words, self.source)
        doubts += self._silent_complementisers(entries, [name for name, _ in starts])
        weighted = self.weights.any_given
        return build_lexicon(
            entries,
            starts,
            self.source,
            options,
            weighted=weighted,
            switches=switches,
            bounding=bounding,
            doubts=doubts,
        )

    def _silent_complementisers(
        self, entries: list[Entry], starts: list[str]
    ) -> list[GramlogWarning]:
        """Doubt an e or a 0 that heads the sentence, if no item is silent."""
        items = [entry for entry in entries if isinstance(entry, Item)]
        signs = {token.line: token for token in self.lone_words if token in DOUBTFUL_HEADS}
        has_only_letters = all(len(word) == 1 for item in items for word in item.words)
        if not signs or has_only_letters or not all(item.words for item in items):
            return []
        for item in items:
            selected = [each.name for each in item.features if each.kind in SELECTORS]
            own = {each.name for each in item.features if each.kind is FeatureKind.CATEGORY}
            is_top = not own.isdisjoint(starts or [DEFAULT_START]) and own.isdisjoint(selected)
            if is_top and len(selected) == 1 and (sign := signs.get(item.line)):
                return [sign_warning(sign, self.source)]
        return []

    def _with_meanings(
        self, entries: list[Entry], meanings: dict[int, str], doubts: list[GramlogWarning] | None
    ) -> list[Entry]:
        """Add the {terms} to their items. They are checked only if there is a list for warnings."""
        from gramlog.grammars.semantics.reader import read_braced

        for line, text in meanings.items() if doubts is not None else ():
            read_braced(text, self.source, line, doubts)
        return [
            each._replace(meaning=meanings.get(each.line, "")) if isinstance(each, Item) else each
            for each in entries
        ]

    def _start(self, directive: Token, symbols: list[Token]) -> Declared:
        feature = read_feature(symbols[0]) if len(symbols) == 1 else None
        if feature is None or feature != Feature(FeatureKind.CATEGORY, feature.name):
            place = self.source.at_token(symbols[-1] if symbols else directive)
            raise GramlogError(
                "%start takes one category, without marks or quotes; repeat it for more", place
            )
        return feature.name, self.source.at_token(symbols[0])

    def _bounding(self, directive: Token, symbols: list[Token]) -> Iterator[Declared]:
        for token in symbols or [directive]:
            feature = read_feature(token)
            if feature is None or feature != Feature(FeatureKind.CATEGORY, feature.name):
                message = "%subjacency takes categories with spaces between, as in %subjacency T C"
                raise GramlogError(message, self.source.at_token(token))
            yield feature.name, self.source.at_token(token)

    def _entry(
        self, left: list[Token], operator: Token, right: list[Token], weight: Token | None
    ) -> Entry:
        line = operator.line or 1
        entry: Entry
        if operator.type == "ADJOINS":
            first, second = self._pattern(left, operator), self._pattern(right, operator)
            sides = (first, second) if operator == ">>" else (second, first)
            entry = Adjunction(*sides, left=operator == ">>", line=line)
        elif right:
            if len(left) == 1:
                self.lone_words += left
            entry = Item(
                tuple(filter(None, map(self._word, left))), self._features(right), line=line
            )
        else:
            raise GramlogError(
                "this item has no features after its ::", self.source.at_token(operator)
            )
        if weight is None:
            return entry
        value, decimal = self.weights.read(weight[1:-1], line, (weight.column or 0) + 1)
        return entry._replace(weight=value, decimal=decimal)

    def _word(self, token: Token) -> str:
        if is_oddly_quoted(token):
            return read_label(token[1:-1])
        if is_quoted(token):
            return read_quoted(token, self.source.at_token)
        if has_invisible(token):
            raise doubtful_word(token, self.source.at_token(token))
        return read_bare(token)

    def _features(self, tokens: list[Token]) -> Features:
        return tuple(map(self._feature, tokens))

    def _feature(self, token: Token) -> Feature:
        if token not in self.features:
            self.features[token] = read_feature(token)
        if feature := self.features[token]:
            return feature
        if re.search("[{}]", token):
            advice = "an item, but no adjunction, can have one {term} in braces after its features"
        elif re.search("[,;]", token):
            advice = "only spaces separate features, and each item has its own line"
        elif not re.search(r"\w", token):
            advice = "a mark must touch a name, as in =D"
        else:
            advice = f"the features are {_MARKS}"
        message = f"unknown feature mark in {token[:40]}{lookalike_hint(token)}; {advice}"
        raise GramlogError(message, self.source.at_token(token))

    def _pattern(self, tokens: list[Token], operator: Token) -> Features:
        features = self._features(tokens)
        if not is_phrase_pattern(features):
            raise GramlogError(
                f"each side of {operator} must be a category, which licensees may follow",
                self.source.at_token(tokens[0] if tokens else operator),
            )
        return features
