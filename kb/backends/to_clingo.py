"""Answer-set programming for clingo. A stratified program has one answer set: its model.

p_S(I,K) :- p_NP(I,J), p_VP(J,K).
"""

import re
from collections.abc import Mapping, Sequence

from gramlog.base.errors import GramlogError
from gramlog.kb.backends.naming import Interface, encodable, identifiers, legend
from gramlog.kb.language.dependencies import arities
from gramlog.kb.language.terms import (
    Aggregate,
    Arithmetic,
    Atom,
    Call,
    Clause,
    Literal,
    Not,
    Term,
    Var,
)
from gramlog.kb.rewrite.three_address import three_address

_LARGEST_INTEGER = 2**31 - 1
_NAME = re.compile(r"(?!not$)[a-z][A-Za-z0-9_]*")
_OF_NOTHING = {"min": "#sup", "max": "#inf"}
_SHOW = """\
% Run with: clingo FILE. The answer is `{question}`, or else it is empty.
#show {question}/0."""


def predicate_names(predicates: Mapping[str, int]) -> dict[str, str]:
    return identifiers(predicates, _NAME.fullmatch)


def write_clingo(clauses: Sequence[Clause], interface: Interface) -> str:
    predicates = arities(clauses)
    names = predicate_names(predicates)
    heads = {clause.head.predicate for clause in clauses}
    question = interface.asked(predicates)
    lines = [_SHOW.format(question=names[question])] if question else []
    lines += legend(names, "%")
    lines += [f"#defined {names[p]}/{arity}." for p, arity in predicates.items() if p not in heads]
    for clause in map(three_address, clauses):
        body = ", ".join(_literal(literal, names) for literal in clause.body)
        lines.append(f"{_literal(clause.head, names)}{body and ' :- '}{body}.")
    return "".join(line + "\n" for line in lines)


def _literal(literal: Literal, names: Mapping[str, str]) -> str:
    if isinstance(literal, Atom):
        args = ",".join(map(_term, literal.args))
        return names[literal.predicate] + (args and f"({args})")
    if isinstance(literal, Not):
        return "not " + _literal(literal.atom, names)
    if isinstance(literal, Aggregate):
        body = ", ".join(_literal(inner, names) for inner in literal.body)
        result, terms = _term(literal.result), ",".join(map(_term, literal.terms))
        text = f"{result} = #{literal.function} {{ {terms} : {body} }}"
        empty = _OF_NOTHING.get(literal.function)
        return f"{text}, {result} != {empty}" if empty else text
    assert not isinstance(literal, Call), "`export` refuses calls"
    text = f"{_term(literal.left)} {literal.operator} {_term(literal.right)}"
    if isinstance(literal.right, Arithmetic):
        # clingo simplifies X+0 to X even for a string. Only numbers come before the empty string.
        operands = (literal.right.left, literal.right.right)
        text += "".join(f', {each.name} < ""' for each in operands if isinstance(each, Var))
    return text


def _term(term: Term) -> str:
    if isinstance(term, Var):
        return "_" if term.is_anonymous else term.name
    if isinstance(term, Arithmetic):
        sign = "\\" if term.operator == "mod" else term.operator
        return f"{_term(term.left)} {sign} {_term(term.right)}"
    if isinstance(term, str):
        text = encodable(term, "clingo").replace("\\", "\\\\").replace('"', '\\"')
        return '"' + text.replace("\n", "\\n") + '"'
    if abs(term) > _LARGEST_INTEGER:
        raise GramlogError(f"clingo's integers have 32 bits, and cannot hold {term}")
    return str(term)
