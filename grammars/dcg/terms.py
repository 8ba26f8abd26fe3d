"""Build Prolog terms from the tokens of a clause, by the priorities of its operators.

X^P:[a|T]        ^(X, :(P, [|](a, T)))
"""

import json
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import pairwise

from lark import Token

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.features.term_writer import CONS, NIL, Verbatim
from gramlog.grammars.notation.prolog_clauses import (
    Bracketed,
    Piece,
    first_token,
    is_variable,
    unquoted,
)
from gramlog.grammars.notation.prolog_operators import INFIX, PREFIX, Operator

Indicator = tuple[str, int]
"""A name and an arity."""

_LONGEST_INTEGER = 18


@dataclass(frozen=True, eq=False, slots=True)
class PrologTerm:
    """A constant or a compound, or with no `value` a variable."""

    token: Token
    value: str | int | None
    arguments: tuple["PrologTerm", ...] = ()

    @property
    def indicator(self) -> Indicator | None:
        """None for what cannot be called: a variable, a number or a string."""
        return (self.value, len(self.arguments)) if type(self.value) is str else None

    @property
    def string(self) -> str | None:
        return string_of(self.value)


def string_of(value: object) -> str | None:
    return json.loads(value) if isinstance(value, Verbatim) and value[0] == '"' else None


def elements(term: PrologTerm) -> tuple[list[PrologTerm], PrologTerm]:
    """Split a list into its elements and its tail."""
    found = []
    while term.indicator == (CONS, 2):
        first, term = term.arguments
        found.append(first)
    return found, term


class TermReader:
    """Holds the operators of one file, which its directives may change."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._infix, self._prefix = dict(INFIX), dict(PREFIX)
        self._postfix: dict[str, Operator] = {}
        self._inside: dict[int, PrologTerm] = {}  # what each group holds, by its id
        self._arguments_in: dict[int, list[PrologTerm]] = {}

    def declare(self, name: str, operator: Operator) -> None:
        tables = {"xfx": self._infix, "xfy": self._infix, "yfx": self._infix}
        tables |= {"fx": self._prefix, "fy": self._prefix, "xf": self._postfix, "yf": self._postfix}
        if operator.type in tables and operator.priority:
            tables[operator.type][name] = operator
        else:
            tables.get(operator.type, {}).pop(name, None)

    def with_source(self, source: Source) -> "TermReader":
        """Read another text with the same operators."""
        other = copy(self)
        other._source = source
        return other

    def read(self, pieces: Sequence[Piece]) -> PrologTerm:
        groups = [piece for piece in pieces if isinstance(piece, Bracketed)]
        for group in groups:
            groups += (piece for piece in group.terms if isinstance(piece, Bracketed))
        self._inside, self._arguments_in = {}, {}
        for group in reversed(groups):
            if group.opening == "(":  # only what stands before it will tell which it holds
                self._arguments_in[id(group)] = self._arguments(group.terms, group.opening)
            self._inside[id(group)] = self._group(group)
        return self._expression(pieces, first_token(pieces[0]))

    def _group(self, group: Bracketed) -> PrologTerm:
        opening, pieces = group
        if opening == "(":
            return self._expression(pieces, opening)
        if opening == "{":
            return PrologTerm(opening, "{}", (self._expression(pieces, opening),) if pieces else ())
        tail = PrologTerm(opening, NIL)
        bar = next((at for at, piece in enumerate(pieces) if piece == "|"), None)
        if bar is not None:
            pieces, tail = pieces[:bar], self._expression(pieces[bar + 1 :], opening)
        for element in reversed(self._arguments(pieces, opening) if group.terms else []):
            tail = PrologTerm(opening, CONS, (element, tail))
        return tail

    def _arguments(self, pieces: Sequence[Piece], opening: Token) -> list[PrologTerm]:
        commas = [-1, *(at for at, piece in enumerate(pieces) if piece == ","), len(pieces)]
        return [self._expression(pieces[a + 1 : b], opening) for a, b in pairwise(commas)]

    def _expression(self, pieces: Sequence[Piece], opening: Token) -> PrologTerm:
        # Each lacks its last operand.
        waiting: list[tuple[Token, Operator, tuple[PrologTerm, ...]]] = []
        operand: PrologTerm | None = None
        rest = list(reversed(pieces))
        while rest:
            piece = rest.pop()
            if operand is None:
                if isinstance(piece, Token) and self._is_prefix(piece, rest):
                    waiting.append((piece, self._prefix[piece], ()))
                else:
                    operand = self._primary(piece, rest)
                continue
            token = first_token(piece)
            operator = self._infix.get(token) or self._postfix.get(token)
            if operator is None:
                raise self._missing_operator(token)
            while waiting and waiting[-1][1].priority <= operator.left:
                operand = _applied(waiting.pop(), operand)
            if waiting and waiting[-1][2] and operator.priority > waiting[-1][1].right:
                message = f"{token} cannot follow {waiting[-1][0]}: is a full stop missing above?"
                raise self._fault(message, token)
            waiting.append((token, operator, (operand,)))
            operand = None if token in self._infix else _applied(waiting.pop())
        if operand is None:
            last = waiting[-1][0] if waiting else opening
            advice = "; an empty body is written []" if last == "-->" else ""
            raise self._fault(f'a term is missing after this "{last}"{advice}', last)
        while waiting:
            operand = _applied(waiting.pop(), operand)
        return operand

    def _is_prefix(self, token: Token, rest: Sequence[Piece]) -> bool:
        if token not in self._prefix or not rest or _is_call(token, rest[-1]):
            return False
        after = first_token(rest[-1])
        return not _is_negative(token, after) and (
            after in self._prefix or after not in self._infix
        )

    def _primary(self, piece: Piece, rest: list[Piece]) -> PrologTerm:
        if isinstance(piece, Bracketed):
            return self._inside[id(piece)]
        if piece == ",":
            raise self._fault("a term is missing before this comma", piece)
        if is_variable(piece):
            return PrologTerm(piece, None)
        if rest and _is_negative(piece, first_token(rest[-1])):
            return PrologTerm(piece, _number(f"-{rest.pop()}"))
        text = unquoted(piece, self._source)
        if piece.type == "NUMBER" and not piece.startswith("0'"):
            return PrologTerm(piece, _number(text))
        if piece[0] in '"`':
            return PrologTerm(piece, Verbatim(json.dumps(text, ensure_ascii=False)))
        if rest and _is_call(piece, rest[-1]):
            return PrologTerm(piece, text, tuple(self._arguments_in[id(rest.pop())]))
        return PrologTerm(piece, text)

    def _missing_operator(self, token: Token) -> GramlogError:
        if "#" in self._source.at_token(token).text[: token.column]:
            return self._fault("a comment in Prolog begins with %, not with #", token)
        if token.type == "SIGNS" and token != "!":
            advice = "a rule's arrow is -->" if token.endswith(">") else "declare it with op/3"
            return self._fault(f"Prolog has no operator {token}; {advice}", token)
        advice = "; no space may part a name from its arguments" if token == "(" else ""
        if token.type == "NUMBER" or (token in ("[", "(") and self._holds_number(token)):
            advice = "; a definite clause grammar has no weights"
        return self._fault(f"a comma or a full stop is missing before this{advice}", token)

    def _holds_number(self, bracket: Token) -> bool:
        return self._source.text[(bracket.end_pos or 0) :][:1].isdigit()

    def _fault(self, message: str, token: Token) -> GramlogError:
        return GramlogError(message, self._source.at_token(token))


def conjuncts(term: PrologTerm) -> Iterator[PrologTerm]:
    while term.indicator == (",", 2):
        first, term = term.arguments
        yield first
    yield term


def _applied(
    waiting: tuple[Token, Operator, tuple[PrologTerm, ...]], *last: PrologTerm
) -> PrologTerm:
    token, _, first = waiting
    return PrologTerm(token, str(token), (*first, *last))


def _is_call(name: Piece, after: Piece) -> bool:
    """Tell whether a name touches a round bracket."""
    if not (isinstance(name, Token) and isinstance(after, Bracketed) and after.opening == "("):
        return False
    return name.type in ("NAME", "QUOTED", "SIGNS") and name.end_pos == after.opening.start_pos


def _is_negative(sign: Token, after: Token) -> bool:
    is_number = after.type == "NUMBER" and not after.startswith("0'")
    return sign == "-" and is_number and sign.end_pos == after.start_pos


def _number(text: str) -> int | Verbatim:
    return Verbatim(text) if "." in text or len(text) > _LONGEST_INTEGER else int(text)
