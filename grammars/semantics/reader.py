r"""Read a term in NLTK's notation, or with the signs λ ∀ ∃ ¬ ∧ ∨ → ↔ ≠.

    \P Q.all x.(P(x) -> Q(x))

As in NLTK, a binder or a negation ends before the next connective, and connectives group leftwards.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from gramlog.base.errors import GramlogError, GramlogWarning, Place, Source
from gramlog.base.typography import lookalike_hint
from gramlog.grammars.semantics.terms import (
    ALL,
    AND,
    APPLY,
    BINDERS,
    BOUND,
    EQUALS,
    EXISTS,
    IFF,
    IMPLIES,
    IOTA,
    LAMBDA,
    NOT,
    OR,
    SYMBOL,
    Term,
    apply,
    bound,
    symbol,
)

WITHOUT_MEANINGS = "to parse without meanings, add --no-meanings, or meanings=False in Python"

_UNEQUAL, _GROUP, _CALL, _END = "!=", "(", "call", ""
_SPELLINGS = {
    LAMBDA: "\\ λ",
    ALL: "all forall ∀",
    EXISTS: "exists exist some ∃",
    IOTA: "iota",
    NOT: "- ! not ¬",
    AND: "& ^ and ∧",
    OR: "| or ∨",
    IMPLIES: "-> => implies → ⇒ ⊃",
    IFF: "<-> <=> iff ↔ ⇔",
    EQUALS: "= ==",
    _UNEQUAL: "!= ≠",
    "(": "( [",
    ")": ") ]",
    ",": ",",
    ".": ".",
}
_KINDS = {text: kind for kind, texts in _SPELLINGS.items() for text in texts.split()}
# The lower the number, the sooner an operator has its operands.
_INFIX = {EQUALS: 4, _UNEQUAL: 4, AND: 6, OR: 7, IMPLIES: 8, IFF: 9}
_ORDER = {LAMBDA: 1, NOT: 2, ALL: 5, EXISTS: 5, IOTA: 5, _GROUP: 11, _CALL: 11} | _INFIX
_APPLICATION, _CLOSING = 3, 10
_NAME = r""""[\w .'-]+"(?!\w)|[?@]?[\w$#"][\w'’$#*+:/"]*"""
_TOKEN = re.compile(rf"<[-=]>|[-=]>|[!=]=|λ(?![α-ωά-ώ])|(?P<name>{_NAME})|\S")
_UNREAD = {
    "discourse representation theory (DRT)": r"\(\s*\[|\bDRS\s*\(|[\s)]\+[\s(?]|\?\w+\+\?",
    "linear logic (glue semantics)": r"[\w)]\s+-o\s+[\w(]|⊸",
    "modal logic": r"[□◇◊]|\[\]|<>",
}


class _Open(NamedTuple):
    """An operator or a bracket that waits for its last operand."""

    kind: str
    offset: int
    name: str = ""


def read_term(
    text: str,
    at: Callable[[int], Place] | None = None,
    warnings: list[GramlogWarning] | None = None,
) -> Term:
    """`at` gives the place of an offset in the text. Doubts about scope go to `warnings`."""
    at = at or (lambda offset: Source("<term>", text.replace("\n", " ")).at(1, offset + 1))
    for logic, sign in _UNREAD.items():
        if found := re.search(sign, text):
            message = f"this is {logic}, which gramlog does not read; {WITHOUT_MEANINGS}"
            raise GramlogError(message, at(found.start()))
    return _Reader(text, at, [] if warnings is None else warnings).term()


def read_braced(
    text: str, source: Source, line: int, warnings: list[GramlogWarning] | None = None
) -> Term:
    """Read a lexicon's `{term}`, which stands on this line."""
    column = source.at(line).text.find(text) + 2
    return read_term(text[1:-1], lambda offset: source.at(line, column + offset), warnings)


class _Reader:
    def __init__(
        self, text: str, at: Callable[[int], Place], warnings: list[GramlogWarning]
    ) -> None:
        self._text, self._at, self._warnings = text, at, warnings
        self._tokens = [
            (_KINDS.get(each[0], SYMBOL if each["name"] else "?"), each[0], each.start())
            for each in _TOKEN.finditer(text)
        ]
        self._tokens.append((_END, "", len(text.rstrip())))
        self._tokens.reverse()
        self._terms: list[Term] = []
        self._open: list[_Open] = []
        self._depth = 0
        self._binders: dict[str, list[int]] = defaultdict(list)  # the depths of each name's
        self._cut_short: set[str] = set()  # variables whose binder a connective has ended

    def term(self) -> Term:
        self._operand()
        while True:
            kind, text, offset = self._tokens.pop()
            if kind in _INFIX:
                self._cut_short.update(self._close(_INFIX[kind]))
                self._open.append(_Open(kind, offset))
            elif kind == "(":
                self._close_lambda()
                self._open.append(_Open(_CALL, offset))
            elif kind in (")", ",", _END):
                self._close(_CLOSING)
                if kind == _END and not self._open:
                    return self._terms[0]
                if self._close_bracket(kind, offset):
                    continue
            else:
                wanted = "a connective, or arguments in brackets as in sees(x,y)"
                raise self._expected(wanted, text, offset)
            self._operand()

    def _operand(self) -> None:
        while True:
            kind, text, offset = self._tokens.pop()
            if kind in BINDERS:
                self._variables(kind, text)
            elif kind in (NOT, _GROUP):
                self._open.append(_Open(kind, offset))
            elif kind != SYMBOL:
                raise self._expected("a term", text, offset)
            else:
                self._terms.append(self._named(text, offset))
                if self._tokens[-1][0] != "(":
                    return
                self._open.append(_Open(_CALL, self._tokens.pop()[2]))

    def _named(self, name: str, offset: int) -> Term:
        if depths := self._binders[name]:
            return bound(self._depth - depths[-1])
        if name in self._cut_short:
            self._cut_short.remove(name)
            message = (
                f"this {name} is free, as its binder ends at the connective before it; "
                f"to bind it, put brackets round all that follows the dot, or else rename it"
            )
            self._warnings.append(GramlogWarning(message, self._at(offset)))
        return symbol(name)

    def _variables(self, binder: str, written: str) -> None:
        count = 0
        while self._tokens[-1][0] == SYMBOL:
            _, name, offset = self._tokens.pop()
            self._open.append(_Open(binder, offset, name))
            self._depth, count = self._depth + 1, count + 1
            self._binders[name].append(self._depth)
        kind, text, offset = self._tokens[-1]
        if not count:
            raise self._expected(f'a variable after "{written}"', text, offset)
        if kind == ".":
            self._tokens.pop()
        elif count > 1:
            raise self._expected("a dot after the variables", text, offset)

    def _close_lambda(self) -> None:
        r"""NLTK reads \x.sings(x)(ann) as (\x.sings(x))(ann)."""
        if self._open and self._open[-1].kind == LAMBDA:
            self._close(_APPLICATION)

    def _close(self, order: int) -> list[str]:
        """Finish the operators that bind at least so tightly, and list their variables."""
        names = []
        while self._open and _ORDER[self._open[-1].kind] <= order:
            kind, _, name = self._open.pop()
            parts: tuple[Term, ...] = (self._terms.pop(),)
            if kind in _INFIX:
                parts = (self._terms.pop(), *parts)
            if kind == _UNEQUAL:
                kind, parts = NOT, (Term(EQUALS, parts),)
            if name:
                names.append(name)
                self._depth = self._binders[name].pop() - 1
            self._terms.append(Term(kind, parts, name))
        return names

    def _close_bracket(self, mark: str, offset: int) -> bool:
        """Tell whether it is closed, or else waits for another argument."""
        if mark == _END:
            start = self._open[-1].offset
            raise GramlogError(f'this "{self._text[start]}" is never closed', self._at(start))
        if mark == "," and not (self._open and self._open[-1].kind == _CALL):
            raise GramlogError("a comma belongs between arguments, as in f(x,y)", self._at(offset))
        if not self._open:
            raise GramlogError(f'this "{self._text[offset]}" closes nothing', self._at(offset))
        if self._open[-1].kind == _CALL:
            argument, function = self._terms.pop(), self._terms.pop()
            if function.kind not in (SYMBOL, BOUND, APPLY, LAMBDA):
                message = "what stands before this bracket is no function, and takes no argument"
                raise GramlogError(message, self._at(self._open[-1].offset))
            self._terms.append(apply(function, argument))
        if mark == ")":
            self._open.pop()
        return mark == ")"

    def _expected(self, wanted: str, text: str, offset: int) -> GramlogError:
        found = f'"{text[:30]}"' if text else "the end of the term"
        message = f"expected {wanted}, but found {found}{lookalike_hint(text)}"
        return GramlogError(message, self._at(offset))
