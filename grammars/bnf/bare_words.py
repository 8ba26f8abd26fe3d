"""Tell notation from words, in a file that puts no quotes round its words.

    <sum>  ::= <term> {(+ | -) <term>}      brackets that touch, or hold a choice, are notation
    <term> ::= ( <sum> ) | <term> * <term>  these are words

Square and curly brackets that stand apart may be either, and draw a warning.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from gramlog.base.errors import GramlogWarning
from gramlog.grammars.bnf.layout import BnfLayout
from gramlog.grammars.bnf.tokens import ELLIPSIS, BnfToken
from gramlog.grammars.notation.empty import is_empty_sign

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_SUFFIX = re.compile(rf"(?P<stem>\w[\w'-]*(?<!-))?(?P<mark>[*+?]|{ELLIPSIS})")
_RANGE = re.compile(rf"\w(?:{ELLIPSIS})\w|a-[fz]|A-[FZ]|[01]-[79]")
_MEANINGS = {"(": "an optional part", "[": "an optional part", "{": "a repetition"}


class _Pair(NamedTuple):
    tokens: list[BnfToken]
    opening: int
    closing: int
    is_notation: bool | None  # None if people mean both by it


def with_notation(
    layout: BnfLayout, sides: Sequence[list[BnfToken]], is_extended: bool
) -> tuple[list[list[BnfToken]], list[GramlogWarning]]:
    """Leave no `run` or `sign`. `is_extended` says that the file is known to be EBNF."""
    quoted = {token.text for tokens in sides for token in tokens if token.kind == "word"}
    marked = [_with_marks(layout, tokens) for tokens in sides]
    pairs = [pair for tokens in marked for pair in _pairs(tokens)]
    spaced_notation = {
        tokens[opening].text
        for tokens, opening, _, is_notation in pairs
        if is_notation and tokens[opening].end < tokens[opening + 1].start
    }
    touching_notation = {p.tokens[p.opening].text for p in pairs if p.is_notation} - spaced_notation
    has_signs = any(t.kind == "word" and not t.text[:1].isalpha() for s in marked for t in s)
    doubts: dict[tuple[str, bool], list[int]] = {}
    for tokens, opening, closing, is_notation in pairs:
        bracket = tokens[opening]
        if bracket.text in quoted and closing > opening + 1:
            is_notation = True
        elif bracket.text == "(" and is_notation is None:
            is_notation = False
            if not (has_signs or is_extended):  # a linguist's `(<det>) <noun>`
                doubts.setdefault(("(", True), []).append(bracket.start)
                tokens[opening] = bracket._replace(kind="[")
                tokens[closing] = tokens[closing]._replace(kind="]")
        elif is_notation is None:
            is_index = opening > 0 and tokens[opening - 1].end == bracket.start
            is_usual = is_extended or bracket.text == "[" or bracket.text in spaced_notation
            is_notation = is_usual and not is_index and bracket.text not in touching_notation
            if not (is_notation and is_extended):
                doubts.setdefault((bracket.text, is_notation), []).append(bracket.start)
        for at in (opening, closing) if is_notation else ():
            tokens[at] = tokens[at]._replace(kind=tokens[at].text)
    warnings = [
        GramlogWarning(_doubt(bracket, is_notation, len(places)), layout.place(places[0]))
        for (bracket, is_notation), places in doubts.items()
    ]
    return [
        [t._replace(kind="word") if t.kind == "sign" else t for t in s] for s in marked
    ], warnings


def _doubt(bracket: str, is_notation: bool, count: int) -> str:
    closing, meaning = _CLOSING[bracket], _MEANINGS[bracket]
    taken, other = (meaning, "two words") if is_notation else ("two words", meaning)
    example = "[x]" if meaning == _MEANINGS["["] else "{x}"
    more = f" (and {count - 1:,} more)" if count > 1 else ""
    return (
        f"{bracket} {closing} is read as {taken}{more}, but may be {other}: "
        f"write '{bracket}' x '{closing}' for the words, and {example} for {meaning}"
    )


def _with_marks(layout: BnfLayout, tokens: Sequence[BnfToken]) -> list[BnfToken]:
    """Find the bars, the commas of ISO 14977, ellipses, and the marks that follow a part."""
    marked: list[BnfToken] = []
    for at, token in enumerate(tokens):
        kind, text, start, end = token
        before = tokens[at - 1] if at else None
        after = tokens[at + 1] if at + 1 < len(tokens) else None
        suffix = _SUFFIX.fullmatch(text) if kind == "run" else None
        ends_part = not after or after.start > end or after.text in tuple("|)]}")
        follows_part = (
            before and before.end == start and (before.kind != "sign" or before.text in ")]}")
        )
        if kind == "sign" and text == "|":
            marked.append(token._replace(kind="|"))
        elif kind != "run":
            marked.append(token)
        elif (
            suffix
            and ends_part
            and (suffix["stem"] in layout.heads or (follows_part and not suffix["stem"]))
        ):
            cut = start + suffix.start("mark")
            marked += [BnfToken("name", suffix["stem"], start, cut)] if suffix["stem"] else []
            mark = suffix["mark"]
            marked.append(BnfToken(mark if mark in "*+?" else "...", mark, cut, end))
        elif re.fullmatch(ELLIPSIS, text) and _is_in_range(tokens, at):
            marked.append(token._replace(kind="..."))
        elif _RANGE.fullmatch(text) and text not in layout.heads:
            marked.append(BnfToken("class", f"{text[0]}-{text[-1]}", start, end))
        elif layout.operator == "=" and layout.is_terminated and not layout.is_angled:
            marked += [BnfToken("name", name, start, end) for name in text.split(",") if name]
        else:
            is_name = text in layout.heads or text.isalpha() or is_empty_sign(text)
            marked.append(token._replace(kind="name" if is_name else "word"))
    return marked


def _is_in_range(tokens: Sequence[BnfToken], at: int) -> bool:
    """As in `a | ... | z`, or `0 .. 9`."""
    before = [token for token in tokens[max(at - 2, 0) : at] if token.text != "|"]
    after = [token for token in tokens[at + 1 : at + 3] if token.text != "|"]
    if not before or not after:
        return bool(before) and tokens[at - 1].text == "|" and before[-1].text[-1:].isalnum()
    return all(len(token.text) == 1 and token.text.isalnum() for token in (before[-1], after[0]))


def _pairs(tokens: list[BnfToken]) -> list[_Pair]:
    pairs = []
    unclosed: list[tuple[int, list[int]]] = []  # each with its bars
    for at, token in enumerate(tokens):
        if token.kind == "|" and unclosed:
            unclosed[-1][1].append(at)
        elif token.kind == "sign" and token.text in _CLOSING:
            unclosed.append((at, []))
        elif (
            token.kind == "sign"
            and unclosed
            and token.text == _CLOSING[tokens[unclosed[-1][0]].text]
        ):
            opening, bars = unclosed.pop()
            pairs.append(_Pair(tokens, opening, at, _is_notation(tokens, opening, bars, at)))
    return pairs


def _is_notation(
    tokens: Sequence[BnfToken], opening: int, bars: Sequence[int], closing: int
) -> bool | None:
    first, bracket = tokens[opening + 1], tokens[opening]
    if opening + 1 in (closing, *bars) or closing - 1 in bars:
        return False  # as in `( | )`
    if bars or (closing + 1 < len(tokens) and tokens[closing + 1].kind in ("*", "+", "?", "...")):
        return True
    follows = opening > 0 and tokens[opening - 1].end == bracket.start
    if bracket.text == "(":
        beside = [*tokens[max(opening - 1, 0) : opening], *tokens[closing + 1 : closing + 2]]
        is_among_names = {token.kind for token in beside} - {"|"} == {"name"} and all(
            token.text[0] in "<|" for token in beside
        )
        return None if is_among_names and not follows and bracket.end == first.start else False
    if first.text in (",", ";"):
        return True
    if follows and bracket.text == "[" and tokens[opening - 1].kind in ("name", "word"):
        return None  # as in `<array>[<index>]`
    if bracket.end == first.start:
        return True
    is_operator = first.kind == "word" and not first.text[:1].isalnum() and closing > opening + 2
    return is_operator or None
