"""Read Datalog programs and goals. Whether they make sense is for `safety` and `strata` to say.

path(X,Z) :- path(X,Y), edge(Y,Z).    % a clause
?- path(a,X).                         % a goal
"""

import itertools
import re
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Transformer

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, Source
from gramlog.base.files import nfc, text_source
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.base.syntax import Misread, Syntax
from gramlog.kb.language.alternatives import Alternatives, conjoined, negated, only_conditions
from gramlog.kb.language.diagnosis import diagnose
from gramlog.kb.language.places import place_of
from gramlog.kb.language.substitution import renamed
from gramlog.kb.language.terms import (
    LARGEST_INTEGER,
    Aggregate,
    Arithmetic,
    Atom,
    Clause,
    Comparison,
    Not,
    Term,
    Var,
    WrittenWeight,
    with_weight,
)
from gramlog.kb.language.writer import is_variable_name

FUNCTIONS = ("count", "sum", "min", "max")

# Terms are walked by recursion, so no flag may raise the limit on nesting past this.
DEEPEST_TERM = 200

_ANONYMOUS = Var("_#")  # until it gets its number
_SPELLINGS = {"\\=": "!=", "=<": "<=", "==": "=", "is": "="}
_ESCAPE = re.compile(r"""\\(?:u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)|''|"\"""")
_ESCAPED = {"\\": "\\", "'": "'", '"': '"', "n": "\n", "r": "\r", "t": "\t"}
_QUOTED = r"'(?>(?:[^'\\]|\\.)*)'"
_PLAIN_ATOM = re.compile(rf"(?:\w+|{_QUOTED})\((?>(?:[^')]++|{_QUOTED})*)\)")
_PLAIN_TERM = re.compile(rf"[-\w]+|{_QUOTED}")
_CACHED = 1 << 16


class Goal(NamedTuple):
    """A conjunction, as the body of a clause whose head means nothing."""

    clause: Clause
    source: Source


class _Statement(NamedTuple):
    clauses: list[Clause]  # one for each alternative
    is_goal: bool = False
    weight: Token | None = None


class _Operation(NamedTuple):
    """Arithmetic while it is read, with what a message about it would need."""

    term: Term
    depth: int
    token: Token


def read_program(
    source: Source, limits: Limits = DEFAULT_LIMITS
) -> tuple[list[Clause], list[Goal]]:
    clauses, goals = [], []
    with collector_paused():
        for statement in _SYNTAX.parse(source):
            if isinstance(statement, Clause):
                clauses.append(statement)
            elif statement.is_goal:
                goals.append(_goal(statement, source, limits))
            else:
                weight = _weight(statement.weight, source) if statement.weight else None
                finished = (_finished(each, source, limits) for each in statement.clauses)
                clauses += [with_weight(each, weight) for each in finished]
                if len(statement.clauses) > 1 and len(clauses) > limits.rules:
                    cause = "each alternative of a ; is a clause"
                    raise limits.reached("rules", cause, place_of(clauses[-1], source))
    return clauses, goals


def read_goal(text: str, limits: Limits = DEFAULT_LIMITS) -> Goal:
    source = text_source(text, "<goal>")
    if not source.text.strip():
        raise GramlogError("the goal is empty")
    return _goal(_SYNTAX.parse(source, "goal"), source, limits)


def _goal(statement: _Statement, source: Source, limits: Limits) -> Goal:
    if statement.weight:
        message = "a goal cannot have a weight; give it to a rule, and ask for that rule's head"
        raise GramlogError(message, source.at_token(statement.weight))
    clause, *others = statement.clauses
    if others:
        message = "a goal cannot choose with ; so put the choice in a rule, and ask for its head"
        raise GramlogError(message, place_of(clause, source))
    return Goal(_finished(clause, source, limits), source)


def _weight(token: Token, source: Source) -> WrittenWeight:
    if not (text := token[1:-1].strip()):
        raise GramlogError("these brackets hold no weight", source.at_token(token))
    return WrittenWeight(text, source, token.line or 0, (token.column or 0) + token.index(text))


def nesting(clause: Clause) -> int:
    """Measure the deepest arithmetic of a clause, without recursion."""
    deepest = 0
    stack: list[tuple[object, int]] = [(part, 0) for part in (clause.head, *clause.body)]
    while stack:
        part, depth = stack.pop()
        if isinstance(part, Arithmetic):
            deepest = max(deepest, depth + 1)
            stack += [(part.left, depth + 1), (part.right, depth + 1)]
        elif isinstance(part, tuple):
            stack += [(inner, depth) for inner in part if isinstance(inner, tuple)]
    return deepest


def _finished(clause: Clause, source: Source, limits: Limits) -> Clause:
    if nesting(clause) > limits.nesting:
        raise limits.reached("nesting", "this arithmetic is deeper", place_of(clause, source))
    return _numbered(clause)


def _numbered(clause: Clause) -> Clause:
    numbers = itertools.count(1)
    return renamed(clause, lambda var: Var(f"_#{next(numbers)}") if var == _ANONYMOUS else var)


def _named(name: str) -> Term:
    if name == "_":
        return _ANONYMOUS
    return Var(name) if is_variable_name(name) else name


@lru_cache(_CACHED)
def _plain_term(text: str) -> Term:
    if text[0] == "'":
        return re.sub(r"\\(.)", r"\1", text[1:-1])
    return int(text) if text[0] in "-0123456789" else _named(text)


@lru_cache(_CACHED)
def _plain_atom(text: str) -> Atom:
    name, *args = _PLAIN_TERM.findall(text)
    return Atom(str(_plain_term(name)) if name[0] == "'" else name, tuple(map(_plain_term, args)))


def _unquoted(token: Token) -> str:
    text = token.removeprefix("_")

    def character(escape: re.Match[str]) -> str:
        found = escape[0]
        if found[0] != "\\":
            return found[0] if found[0] == text[0] else found
        if found[1:] in _ESCAPED:
            return _ESCAPED[found[1:]]
        if len(found) > 2 and int(found[2:], 16) <= 0x10FFFF:
            return chr(int(found[2:], 16))
        raise Misread(f"{found} is not an escape; write a backslash as \\\\", token)

    return nfc(_ESCAPE.sub(character, text[1:-1]))


def _term(part: Token | _Operation) -> Term:
    if isinstance(part, _Operation):
        return part.term
    if part.type == "NAME":
        return _named(str(part))
    if part.type == "QUOTED":
        return _unquoted(part)
    if part.type == "QUOTED_VARIABLE":
        if _unquoted(part).startswith(_ANONYMOUS.name):
            raise Misread(f"the name of a variable cannot begin with {_ANONYMOUS.name}", part)
        return Var(_unquoted(part))
    digits = part.lstrip("0") or "0"
    if len(digits) > len(str(LARGEST_INTEGER)) or int(digits) > LARGEST_INTEGER:
        raise Misread(f"integers end at {LARGEST_INTEGER}; quote this one to make it text", part)
    return int(digits)


def _operation(operator: str, sign: Token, *operands: Any) -> _Operation:
    depth = 1 + max(part.depth if isinstance(part, _Operation) else 0 for part in operands)
    if depth > DEEPEST_TERM:
        raise Misread(f"arithmetic cannot be more than {DEEPEST_TERM} levels deep", sign)
    return _Operation(Arithmetic(operator, *map(_term, operands)), depth, sign)


def _predicate(token: Token) -> str:
    return str(token) if token.type == "NAME" else _unquoted(token)


class _Clauses(Transformer[Token, Any]):
    """Atoms travel with their first token, so that a clause knows its place."""

    def start(self, parts: list[Clause | _Statement]) -> list[Clause | _Statement]:
        return parts

    def plain_clause(self, parts: list[Any]) -> Clause:
        (token,) = parts
        found = [_plain_atom(text) for text in _PLAIN_ATOM.findall(token)]
        clause = Clause(found[0], tuple(found[1:]), -1, token.line, token.column)
        anonymous = "_" in token and any(_ANONYMOUS in atom.args for atom in found)
        return _numbered(clause) if anonymous else clause

    def clause(self, parts: list[Any]) -> _Statement:
        (head, token), bodies, weight = parts
        clauses = [Clause(head, body, -1, token.line, token.column) for body in bodies or [()]]
        return _Statement(clauses, weight=weight)

    def question(self, parts: list[Any]) -> _Statement:
        token, bodies, weight = parts
        clauses = [Clause(Atom("?-"), body, -1, token.line, token.column) for body in bodies]
        return _Statement(clauses, True, weight)

    def goal(self, parts: list[Any]) -> _Statement:
        *_, bodies, weight = parts
        return _Statement([Clause(Atom("?-"), body, -1, 1, 1) for body in bodies], True, weight)

    def body(self, parts: list[Alternatives]) -> Alternatives:
        return [body for part in parts for body in part]

    def conjunction(self, parts: list[Any]) -> Alternatives:
        return conjoined([part[0] if type(part) is tuple else part for part in parts])

    def compound(self, parts: list[Any]) -> tuple[Atom, Token]:
        return Atom(_predicate(parts[0]), parts[1] or ()), parts[0]

    def bare_atom(self, parts: list[Token]) -> tuple[Atom, Token]:
        (token,) = parts
        if token.type == "NAME" and is_variable_name(token):
            name = token[:30]
            raise Misread(f"{name} alone is a variable; for a predicate write {name}(...)", token)
        return Atom(_predicate(token)), token

    def proposition(self, parts: list[Any]) -> tuple[Atom, Token]:
        (part,) = parts
        if isinstance(part, _Operation) or part.type not in ("NAME", "QUOTED"):
            token = part.token if isinstance(part, _Operation) else part
            raise Misread("this is a value, where an atom or a comparison is needed", token)
        return self.bare_atom(parts)

    def negation(self, parts: list[Any]) -> Not | Alternatives:
        token, inner = parts
        return [negated(inner, token)] if type(inner) is list else Not(inner[0])

    def comparison(self, parts: list[Any]) -> Comparison:
        left, sign, right = parts
        return Comparison(_SPELLINGS.get(sign, str(sign)), _term(left), _term(right))

    def aggregate(self, parts: list[Any]) -> Aggregate:
        result, sign, function, terms, body = parts
        if function not in FUNCTIONS:
            raise Misread("the aggregates are count, sum, min and max", function)
        if _SPELLINGS.get(sign, sign) != "=":
            raise Misread(f"write N = {function} {{ ... }}, and then compare N", sign)
        return Aggregate(_term(result), str(function), terms, only_conditions(body, function))

    def terms(self, parts: list[Any]) -> tuple[Term, ...]:
        return tuple(map(_term, parts))

    def arithmetic(self, parts: list[Any]) -> _Operation:
        left, sign, right = parts
        return _operation(str(sign), sign, left, right)

    def negative(self, parts: list[Any]) -> _Operation:
        sign, operand = parts
        if isinstance(number := _term(operand), int):
            return _Operation(-number, 0, sign)
        return _operation("-", sign, _Operation(0, 0, sign), operand)


_SYNTAX = Syntax(
    Path(__file__).with_name("datalog.lark"),
    _Clauses(),
    {
        "NAME": "a name",
        "INTEGER": "a number",
        "LPAR": '"("',
        "COMMA": '","',
        "RPAR": '")"',
        "_NECK": '":-"',
        "COLON": '":"',
        "LBRACE": '"{"',
        "RBRACE": '"}"',
        "DOT": '"."',
        "COMPARISON": "a comparison",
    },
    diagnose,
    starts=("start", "goal"),
)
