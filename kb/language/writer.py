"""Write clauses as the text that the reader takes.

Clause(Atom("PRP$", (I, J)), (Atom("word", ("her", I, J)),))    'PRP$'(I,J) :- word(her,I,J).
"""

import re
from collections import Counter
from functools import lru_cache

from gramlog.base.files import nfc
from gramlog.kb.language.substitution import renamed
from gramlog.kb.language.terms import (
    Arithmetic,
    Atom,
    Call,
    Clause,
    Comparison,
    Constant,
    Literal,
    Not,
    Term,
    Var,
    is_negation,
    variables,
    weight_of,
    with_weight,
)

_NAME = re.compile(r"[^\W\d]\w*")
_KEYWORDS = {"not", "mod", "is"}
_ESCAPES = {"\\": "\\\\", "'": "\\'", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "mod": 2}
_CACHED = 1 << 16


def is_variable_name(name: str) -> bool:
    """Tell a variable from a constant, among names. A script with no capitals gives constants."""
    return name[0] == "_" or name[0].isupper()


def write_clause(clause: Clause) -> str:
    text = write_literal(clause.head)
    if clause.body:
        text += " :- " + ", ".join(map(write_literal, clause.body))
    if "_" in text and (names := _shared_anonymous(clause)):
        named = renamed(clause, lambda variable: names.get(variable, variable))
        return write_clause(with_weight(named, weight_of(clause)))
    return f"{text} [{weight.text}]." if (weight := weight_of(clause)) else text + "."


def write_literal(literal: Literal) -> str:
    if isinstance(literal, Atom):
        if not literal.args:
            return write_constant(literal.predicate)
        return f"{write_predicate(literal.predicate)}({','.join(map(write_term, literal.args))})"
    if isinstance(literal, Not):
        return "not " + write_literal(literal.atom)
    if isinstance(literal, Comparison):
        return f"{write_term(literal.left)} {literal.operator} {write_term(literal.right)}"
    if isinstance(literal, Call):
        args, results = (
            ",".join(map(write_term, each)) for each in (literal.args, literal.results)
        )
        return f"({results}) = @{literal.name}({args})"
    terms = ",".join(map(write_term, literal.terms))
    body = ", ".join(map(write_literal, literal.body))
    if is_negation(literal):
        return f"not ({body})"
    return f"{write_term(literal.result)} = {literal.function} {{ {terms} : {body} }}"


def write_term(term: Term) -> str:
    if isinstance(term, Var):
        return _write_variable(term.name)
    if not isinstance(term, Arithmetic):
        return write_constant(term)
    precedence = _PRECEDENCE[term.operator]
    sign = " mod " if term.operator == "mod" else term.operator
    return _operand(term.left, precedence) + sign + _operand(term.right, precedence + 1)


@lru_cache(_CACHED)
def write_constant(constant: Constant) -> str:
    if isinstance(constant, int):
        return str(constant)
    bare = _is_name(constant) and not is_variable_name(constant)
    return constant if bare else _quoted(constant)


@lru_cache(_CACHED)
def write_predicate(name: str) -> str:
    """Write a name as it stands before a bracket, where its case does not matter."""
    return name if _is_name(name) else _quoted(name)


@lru_cache(_CACHED)
def _write_variable(name: str) -> str:
    if name.startswith("_#"):
        return "_"
    bare = name != "_" and _is_name(name) and is_variable_name(name)
    return name if bare else "_" + _quoted(name)


def _operand(term: Term, precedence: int) -> str:
    loose = isinstance(term, Arithmetic) and _PRECEDENCE[term.operator] < precedence
    negative = isinstance(term, int) and term < 0
    return f"({write_term(term)})" if loose or negative else write_term(term)


def _is_name(text: str) -> bool:
    return _NAME.fullmatch(text) is not None and text not in _KEYWORDS


def _quoted(text: str) -> str:
    spelt = "".join(_ESCAPES.get(c) or (c if c.isprintable() else _by_number(c)) for c in text)
    if spelt != nfc(spelt):  # the last letter of an escape would take an accent
        spelt = "".join(char if char.isascii() else _by_number(char) for char in spelt)
    return f"'{spelt}'"


def _by_number(char: str) -> str:
    return f"\\u{ord(char):04x}" if ord(char) < 0x10000 else f"\\U{ord(char):08x}"


def _shared_anonymous(clause: Clause) -> dict[Var, Var]:
    """Name each anonymous variable that a rewrite has repeated, as `_` twice is two variables."""
    occurrences = list(variables((clause.head, *clause.body)))
    anonymous = [variable for variable in occurrences if variable.is_anonymous]
    if len(anonymous) < 2:
        return {}
    stem = "_" * max(
        len(variable.name) - len(variable.name.lstrip("_")) for variable in occurrences
    )
    shared = [variable for variable, count in Counter(anonymous).items() if count > 1]
    return {variable: Var(f"{stem}_{number}") for number, variable in enumerate(shared, 1)}
