"""Build regular right sides from tokens.

Character classes and exceptions are lowered once all rules are read. Until then each is a label
that no file can spell, and is listed in `Expressions.classes` or `Expressions.differences`.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gramlog.base.errors import GramlogError
from gramlog.base.limits import Limits
from gramlog.grammars.bnf.characters import Characters, read_class, span
from gramlog.grammars.bnf.layout import BnfLayout
from gramlog.grammars.bnf.tokens import BnfLexer, BnfToken
from gramlog.grammars.notation import faults
from gramlog.grammars.notation.empty import is_empty_sign
from gramlog.grammars.notation.regular import (
    EMPTY,
    Choice,
    Label,
    Regular,
    Repetition,
    Series,
    Word,
)
from gramlog.grammars.notation.terminals import read_regex

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_BOUNDS = {"?": (0, 1), "*": (0, None), "+": (1, None), "...": (1, None)}
_MISPLACED_WEIGHT = (
    "a weight comes last in its alternative, and outside all brackets; "
    "if these are characters, quote each and put | between them"
)


class Difference(NamedTuple):
    kept: Regular
    removed: Regular
    head: str
    at: int


class Alternative(NamedTuple):
    right: Regular
    at: int
    weight: BnfToken | None


@dataclass
class _Group:
    """An open bracket, or the whole right side."""

    opening: BnfToken | None
    alternatives: list[Regular] = field(default_factory=list)
    parts: list[Regular] = field(default_factory=list)
    count: int | None = None  # from `3 *`, for the next part
    minus: BnfToken | None = None  # the next part is taken from the last


class Expressions:
    def __init__(self, layout: BnfLayout, lexer: BnfLexer, limits: Limits) -> None:
        self._layout, self._lexer, self._limits = layout, lexer, limits
        self.classes: dict[str, Characters] = {}
        self.differences: dict[str, Difference] = {}
        self.first_uses: dict[str, int] = {}

    def alternatives(self, head: str, given: Sequence[BnfToken], at: int) -> list[Alternative]:
        """Give each alternative of a rule whose right side begins at `at`, with its own offset."""
        tokens = self._with_ranges(given)
        stack, starts = [_Group(None)], [tokens[0].start if tokens else at]
        weights: dict[int, BnfToken] = {}  # by the number of the alternative
        position = 0
        while position < len(tokens):
            token, group = tokens[position], stack[-1]
            position += 1
            after = tokens[position] if position < len(tokens) else None
            if token.kind in _CLOSING:
                if len(stack) > self._limits.nesting:
                    raise self._limits.reached("nesting", place=self._layout.place(token.start))
                stack.append(_Group(token))
            elif token.kind == "|" or (
                token.kind in "/!" and self._layout.is_terminated and group.parts
            ):
                self._end_alternative(head, group)
                starts += [(after or token).start] if len(stack) == 1 else []
            elif token.kind == "weight":
                if len(stack) > 1 or (after and after.kind not in ("|", "/", "!")):
                    raise self._layout.error(_MISPLACED_WEIGHT, token.start)
                weights[len(starts) - 1] = token
            elif token.kind == ",":
                self._settle(head, group)
            elif token.kind == "-" and group.parts and not group.minus:
                group.minus = token
            elif token.kind == "number" and after and after.kind == "*":
                group.count, position = int(token.text[:18]), position + 1
            else:
                if token.kind in _CLOSING.values():
                    part = self._closed(head, stack, token, after)
                else:
                    part = self._symbol(token)
                while position < len(tokens) and (bounds := self._bounds(tokens[position])):
                    part, position = Repetition(part, *bounds), position + 1
                self._add(head, stack[-1], part)
        if opening := stack[-1].opening:
            raise self._layout.error(faults.OPEN_BRACKET, opening.start)
        self._end_alternative(head, stack[0])
        found = enumerate(zip(stack[0].alternatives, starts, strict=True))
        return [Alternative(right, start, weights.get(number)) for number, (right, start) in found]

    def _add(self, head: str, group: _Group, part: Regular) -> None:
        if group.count is not None:
            part, group.count = Repetition(part, group.count, group.count), None
        if group.minus:
            name = f" difference {len(self.differences)}"
            self.differences[name] = Difference(group.parts.pop(), part, head, group.minus.start)
            part, group.minus = Label(name), None
        group.parts.append(part)

    def _settle(self, head: str, group: _Group) -> None:
        """ISO 14977 says "one or more" as `{x}-`: a repetition less the empty string."""
        if group.minus:
            last = group.parts[-1]
            if not isinstance(last, Repetition) or last.least:
                message = "nothing follows this minus; quote it if it is a word"
                raise self._layout.error(message, group.minus.start)
            group.parts[-1], group.minus = Repetition(last.part, 1, last.most), None
        if group.count is not None:
            self._add(head, group, EMPTY)

    def _end_alternative(self, head: str, group: _Group) -> None:
        self._settle(head, group)
        parts, group.parts = group.parts, []
        group.alternatives.append(parts[0] if len(parts) == 1 else Series(tuple(parts)))

    def _closed(
        self, head: str, stack: list[_Group], token: BnfToken, after: BnfToken | None
    ) -> Regular:
        group = stack.pop()
        if not group.opening:
            raise self._layout.error(faults.STRAY_BRACKET, token.start)
        if _CLOSING[group.opening.kind] != token.kind:
            line = self._layout.line(group.opening.start)
            message = f'"{token.text}" cannot close the "{group.opening.text}" on line {line}'
            raise self._layout.error(message, token.start)
        self._end_alternative(head, group)
        inner = (
            Choice(tuple(group.alternatives)) if group.alternatives[1:] else group.alternatives[0]
        )
        if (
            token.kind == "}"
            and not self._layout.is_like_sql
            and not (after and after.kind in _BOUNDS)
        ):
            return Repetition(inner, 0, None)
        return Repetition(inner, 0, 1) if token.kind == "]" else inner

    def _bounds(self, token: BnfToken) -> tuple[int, int | None] | None:
        kind, text, start, _ = token
        if kind != "bounds":
            return _BOUNDS.get(kind)
        least, comma, most = text[1:-1].partition(",")
        if most and int(most) < int(least):
            raise self._layout.error(f"the bounds {text} run backwards", start)
        return int(least), int(most or least) if most or not comma else None

    def _symbol(self, token: BnfToken) -> Regular:
        kind, text, start, _ = token
        layout = self._layout
        if kind == "name":
            return self._named(token)
        if kind in ("word", "number"):
            return Word(text)
        if kind == "regex":
            return Word(read_regex(text, layout.place(start)))
        if kind != "class":
            raise self._misplaced(token)
        try:
            characters = read_class(text, self._lexer.has_escapes)
        except ValueError as fault:
            raise layout.error(str(fault), start) from None
        if not characters:
            raise layout.error("this class holds no character", start)
        self.classes[f" class {text}"] = characters
        return Label(f" class {text}")

    def _named(self, token: BnfToken) -> Regular:
        name, layout = token.text, self._layout
        if name not in layout.heads:
            if name[0] == "<" and name[1:-1] in layout.heads:
                return Label(name[1:-1])
            is_named = name == "epsilon" and not self._lexer.is_bare
            if is_named or name in ("ɛ", "λ", "Λ") or is_empty_sign(name):
                return EMPTY
            if name[0] not in "<⟨" and (layout.is_angled or self._lexer.is_bare):
                return Word(name)
        self.first_uses.setdefault(name, token.start)
        return Label(name)

    def _misplaced(self, token: BnfToken) -> GramlogError:
        if token.kind in ("/", "!"):
            message = (
                f"{token.text} belongs to ABNF or PEG, which gramlog does not read; "
                "write | between alternatives, and quote a word"
            )
        elif token.kind in (";", "."):
            message = f"{token.text} ends a rule, so it cannot stand here; quote it if it is a word"
            message += ", or write /./ for any character" * (token.kind == ".")
        elif token.kind == "...":
            message = "an ellipsis needs a character on each side, as in 'a' | ... | 'z'"
        else:
            message = f"{token.text} must follow what it applies to; quote it if it is a word"
        return self._layout.error(message, token.start)

    def _with_ranges(self, tokens: Sequence[BnfToken]) -> list[BnfToken]:
        """Make a class of `'a'..'z'` and of `'a' | ... | 'z'`; also of `'a' - 'z'`."""
        found: list[BnfToken] = []
        position = 0
        while position < len(tokens):
            kinds = tuple(token.kind for token in tokens[position + 1 : position + 4])
            width = 4 if kinds == ("|", "...", "|") else 2 if kinds[:1] in (("...",), ("-",)) else 0
            if kinds[:2] in (("|", "..."), ("...", "|")) and width != 4:
                width = 3
            first, last = tokens[position], tokens[min(position + width, len(tokens) - 1)]
            if (
                width
                and position + width < len(tokens)
                and self._is_character(first)
                and self._is_character(last)
            ):
                try:
                    low, high = span(first.text, last.text)
                except ValueError as fault:
                    raise self._layout.error(str(fault), first.start) from None
                is_alphabet = re.fullmatch("[A-Z][a-z]", first.text + last.text)
                through = "Za-" if is_alphabet else ""  # and not the signs between the two cases
                found.append(
                    BnfToken("class", f"#x{low:x}-{through}#x{high:x}", first.start, last.end)
                )
                position += width + 1
            else:
                found.append(first)
                position += 1
        return found

    def _is_character(self, token: BnfToken) -> bool:
        is_word = token.kind in ("word", "number") or (
            token.kind == "name" and token.text not in self._layout.heads
        )
        return is_word and len(token.text) == 1
