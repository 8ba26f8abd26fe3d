"""Cut the right sides of a BNF file into tokens, following the conventions of the whole file.

Where words are in quotes, all other punctuation is notation. Where they are bare, as in
`<sum> ::= <sum> + <term>`, it is a `sign` until `bare_words` has decided.
"""

import re
from typing import NamedTuple

from gramlog.base.typography import lookalike_hint
from gramlog.grammars.bnf.characters import CODE_POINT, ESCAPE, character
from gramlog.grammars.bnf.layout import ANGLED, BRACKETED, QUOTED, BnfLayout, Definition, label_for
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.empty import EMPTY_SIGNS
from gramlog.grammars.notation.terminals import REGEX_TERMINAL

ELLIPSIS = r"\.\.\.?|…"
BOUNDS = r"\{[0-9]{1,12}(?:,[0-9]{0,12})?\}"

_NAME = r"(?:[^\W\d]|\$(?=\w))\w*(?:-\w+)*"
_OTHER_QUOTES = r"‘[^’\n]*’|“[^”\n]*”|’[^’\n]*’|`[^`\n]+`"
_RAW_STRING = rf"""'''(?![^\s,;|)\]}}])|'[^'\n]*'|"[^"\n]*"|{_OTHER_QUOTES}"""
_ESCAPED_STRING = rf"""'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|{_RAW_STRING}"""
_RANGE = re.compile(
    rf"^\^.|{CODE_POINT}|\\[xu][0-9a-fA-F]{{2}}|^(?:[^\s'\"<]*[^\w\s'\"]|[^\s'\"<]?|(?:\w-\w)+_?)"
    r"(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[^\x00-\x7f]-[^\x00-\x7f])(?![a-z]{2}|[A-Z]{2})"
)
_NOTATION = rf"{ELLIPSIS}|[-|()\[\]{{}}*+?,;./!]"
_EMPTY = "|".join(
    re.escape(each) for each in sorted({*EMPTY_SIGNS, "%empty"}) if not each.isalpha()
)
_SPECIAL_SEQUENCE = re.compile(r"\?[^?]+\?")
_ISO_BRACKETS = {"(/": "[", "/)": "]", "(:": "{", ":)": "}"}
_IN_PROSE = (
    "a special sequence, between question marks, is prose that gramlog cannot follow; "
    "write its words, or a character class such as [a-z]"
)
_FOREIGN = {
    r"%[xdb][0-9A-Fa-f]": "ABNF",
    r"%\w|%%": "a directive of yacc or its kin",
    r"[&~]": "a lookahead or a negation, as in PEG or ANTLR",
    r"<\?": "an instruction for a parser generator",
}


class BnfToken(NamedTuple):
    """`kind` is word, name, class, regex, number, bounds, weight, sign, or the notation itself."""

    kind: str
    text: str
    start: int
    end: int


class BnfLexer:
    def __init__(self, layout: BnfLayout) -> None:
        self._layout, text = layout, layout.text
        sides = " ".join(map(layout.right_side, layout.definitions))
        bracketed = [text[slice(*each.span())] for each in re.finditer("\x02+", layout.outline)]
        self._used = set(re.findall(_NAME, sides))
        self._has_classes = bool(re.search(CODE_POINT, sides)) or any(
            self._is_range(each[1:-1]) for each in bracketed
        )
        self.has_escapes = _has_escapes(layout)
        self.is_bare = self._has_bare_words(sides)
        self._is_like_w3c = self._has_classes or bool(re.search(r"[\w)\x01\x02][*+?]", sides))
        string = _ESCAPED_STRING if self.has_escapes else _RAW_STRING
        self._has_odd_heads = not all(re.fullmatch(f"{ANGLED}|{_NAME}", h) for h in layout.heads)
        self._inside = re.compile(
            r"\[((?:\\.|[^\]\n])+)\]" if self.has_escapes else r"\[([^\]\n]+)\]"
        )
        self._plain = re.compile(rf"{string}|{ANGLED}|{_NAME}|{_NOTATION}|\d+(?=\s*\*)|\s")
        gap = r"\s*+" if self.is_bare else r"(?>(?:\s|\\[^\S\n]*\n)*)"
        common = rf"{gap}(?:(?P<angled>{ANGLED}|< [^<>|\n]+ >)|(?P<code>{CODE_POINT}\b)"
        if self.is_bare:
            pattern = (
                rf"{common}|(?P<string>(?<!\w)(?:{string})(?!\w))"
                rf"|(?P<run>\|[|=](?=\s)(?<!\S..)|(?:(?!{ANGLED})[^\s|()\[\]{{}}])+)|(?P<sign>\S))"
            )
        else:
            iso = "|".join(re.escape(each) for each in _ISO_BRACKETS)
            pattern = (
                rf"{common}|(?P<string>{string})|(?P<name>{_NAME}|(?:{_EMPTY})(?!\w))"
                rf"|(?P<number>[0-9]+)|(?P<regex>{REGEX_TERMINAL})|(?P<iso>{iso})"
                rf"|(?P<bounds>(?<=\S){BOUNDS})|(?P<notation>{_NOTATION})|(?P<other>\S))"
            )
        self._next = re.compile(pattern)

    def _has_bare_words(self, sides: str) -> bool:
        layout = self._layout
        if not layout.is_angled:
            has_infix = re.search(r"[\w>] [*+] [\w<]", sides)  # as in `sum + term`
            return not layout.has_quotes and (not self._has_classes or bool(has_infix))
        quoted = (layout.text[slice(*each.span())] for each in re.finditer("\x01+", layout.outline))
        if not self._has_classes and all(self._holds_name(each) for each in quoted):
            return True
        rest = re.sub(rf"{ANGLED}|{CODE_POINT}|{REGEX_TERMINAL}|{ELLIPSIS}|;\s*$", " ", sides)
        rest = re.sub(r"[,;.]", " ", rest) if layout.is_terminated else rest
        lone_sign = r"\|\s*[-*+?]|^\s*[-*+?]" if QUOTED in sides else r"(?<!\S)[-*+?(]"
        return bool(re.search(rf"[^-\w\s|()\[\]{{}}*+?{QUOTED}{BRACKETED}]|{lone_sign}", rest))

    def _holds_name(self, text: str) -> bool:
        return any(label_for(name) in self._layout.heads for name in re.findall(ANGLED, text))

    def _is_range(self, inside: str) -> bool:
        is_name = inside in self._layout.heads or inside in self._used
        return not is_name and not self._holds_name(inside) and bool(_RANGE.search(inside))

    def _is_class(self, inside: str) -> bool:
        """Tell `[eE]` and `[+-]`, which hold characters, from the option `[sign]`."""
        if self._is_range(inside):
            return not re.match(r"\[\w", inside)  # as in `[[a-z] | x]`
        if self.is_bare or (inside.count("[") > inside.count("]") and inside[0] in "'\""):
            return False
        has_spaces = bool(re.search(r"\s", inside))
        if has_spaces:
            return not re.search(r"""['"<\[]""", inside) and bool(
                re.search(r"\\[nrt]|\w-\w-?\w-\w", inside)
            )
        parts = self._plain.findall(inside)
        if "".join(parts) != inside or not re.search(r"""[\w'"`‘“]""", inside):
            return True
        names = [part for part in parts if re.fullmatch(_NAME, part)]
        is_known = any(name in self._layout.heads or name in self._used for name in names)
        return self._is_like_w3c and bool(names) and not is_known and inside[0] not in "'\""

    def _opens_special(self, at: int) -> bool:
        """Tell `? any letter ?` from the question mark that follows an optional part."""
        before = self._layout.outline[max(at - 200, 0) : at].rstrip()[-1:]
        return before in tuple("=,|([{-") and bool(_SPECIAL_SEQUENCE.match(self._layout.text, at))

    def tokens(self, definition: Definition) -> list[BnfToken]:
        text, position, end = self._layout.text, definition.start, definition.end
        found: list[BnfToken] = []
        while match := self._next.match(text, position, end):
            kind = str(match.lastgroup)
            token = BnfToken(kind, match[kind], *match.span(kind))
            if token.text == "[":
                token = self._class_at(token, end)
            found.append(self._read(token, end))
            position = found[-1].end
        return found

    def _class_at(self, opening: BnfToken, end: int) -> BnfToken:
        text, outline = self._layout.text, self._layout.outline
        match = self._inside.match(text, opening.start, end)
        if not match or (outline[match.end() - 1] == QUOTED and not self._is_range(match[1])):
            return opening
        return BnfToken("class", match[1], *match.span()) if self._is_class(match[1]) else opening

    def _read(self, token: BnfToken, end: int) -> BnfToken:
        kind, text, start, _ = token
        layout = self._layout
        if not self.is_bare and start == layout.open_comment:
            raise layout.error(faults.OPEN_COMMENT, start)
        if kind == "angled":
            if text[1] == " " and label_for(text) not in layout.heads:
                return self._read(
                    BnfToken("run" if self.is_bare else "other", "<", start, start + 1), end
                )
            return token._replace(kind="name", text=label_for(text))
        if kind == "string":
            if self.is_bare and self._holds_name(text):
                return BnfToken("word", text[0], start, start + 1)
            is_escaped = self.has_escapes and text[0] in "'\""
            word = (
                re.sub(ESCAPE, lambda e: character(e[0]), text[1:-1]) if is_escaped else text[1:-1]
            )
            return token._replace(kind="word", text=word)
        if kind == "code":
            try:
                return token._replace(kind="word", text=character(text))
            except ValueError as fault:
                raise layout.error(str(fault), start) from None
        if kind == "name":
            return self._longest_name(token, end)
        if text == "?" and not self.is_bare and self._opens_special(start):
            raise layout.error(_IN_PROSE, start)
        if kind == "notation" and text in "*+" and layout.text.startswith(text, start + 1):
            message = f"{text * 2} means nothing in EBNF; write a list as item (',' item)*"
            raise layout.error(message, start)
        if kind in ("notation", "iso"):
            notation = "..." if re.fullmatch(ELLIPSIS, text) else _ISO_BRACKETS.get(text, text)
            return token._replace(kind=notation)
        if kind == "run" and text[0] == "<" and f"{text}>" in layout.heads:
            raise layout.error(self._stray(start), start)
        if kind == "other":
            raise layout.error(self._stray(start), start)
        return token

    def _longest_name(self, token: BnfToken, end: int) -> BnfToken:
        """A name may hold spaces, as in ISO 14977, or odd signs, if a rule is so named."""
        text, heads = self._layout.text, self._layout.heads
        ahead = text[token.start : min(end, token.start + 200)]
        stops: list[int] = []
        if self._has_odd_heads and (longer := re.match(r"[\w$'′/.^-]+", ahead)):
            stops += range(len(token.text), longer.end() + 1)
        if self._layout.has_spaced_heads and (words := re.match(r"[\w\s-]+", ahead)):
            stops += [word.end() for word in re.finditer(r"\S+", words[0])]
        for stop in sorted(stops, reverse=True):
            if (name := label_for(ahead[:stop])) in heads and not ahead[stop : stop + 1].isalnum():
                return BnfToken("name", name, token.start, token.start + stop)
        return token

    def _stray(self, at: int) -> str:
        rest, operator = self._layout.text[at : at + 20], self._layout.operator
        if rest[0] in "'\"‘“`":
            return faults.OPEN_QUOTE
        if re.match(r"::?=|=|→", rest):
            rule = f"a rule begins on a line of its own, with one name and then {operator}"
            return f"{rule}; quote this if it is a word"
        if re.match(r"<\w", rest):
            return "this name is never closed with >"
        for pattern, notation in _FOREIGN.items():
            if re.match(pattern, rest):
                return f"this is {notation}, which gramlog does not read; rewrite it in EBNF"
        return f"{rest[0]} means nothing in EBNF; quote it if it is a word{lookalike_hint(rest[0])}"


def _has_escapes(layout: BnfLayout) -> bool:
    r"""The standards have none, so '\' is a backslash. But people write "\n" and "\"" too."""
    text = layout.text
    if "\\" not in text:
        return False
    alone = r"""(?<![\\'"])(['"])\\\1(?!\1|\S+\1)|(?<!\\)\\\](?![^\s\]]*\])"""
    quoted = (text[slice(*each.span())] for each in re.finditer("\x01+", layout.outline))
    command = r"\\[A-Za-z]{2}|\\[^\W]"  # as in '\times' and '\d'
    unescaped = (re.sub(rf"{ESCAPE}(?<![nrtfvb])|\\[nrtfvb](?![a-z])", "", each) for each in quoted)
    return not re.search(alone, text) and not any(re.search(command, each) for each in unescaped)
