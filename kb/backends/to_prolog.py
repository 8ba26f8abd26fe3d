"""Tabled SWI-Prolog.

    :- table 'S'/2.
    'S'(I,K) :- 'NP'(I,J), 'VP'(J,K).

No built-in predicate begins with a capital, so such names are kept, and the others get `p_`.
Tabling predicts by itself, so the bottom-up strategy gives it the least work.
"""

import re
from collections.abc import Container, Mapping, Sequence
from functools import lru_cache

from gramlog.kb.backends.naming import Interface, encodable
from gramlog.kb.language.binding import fresh_variables
from gramlog.kb.language.dependencies import arities
from gramlog.kb.language.terms import (
    Aggregate,
    Arithmetic,
    Atom,
    Call,
    Clause,
    Comparison,
    Literal,
    Not,
    Term,
    Var,
    variables,
)
from gramlog.kb.rewrite.three_address import three_address

_PREAMBLE = """\
:- encoding(utf8).
:- set_prolog_flag(optimise, true).
:- style_check(-singleton).
"""
_MAIN = """\
% Run with: swipl -g main -t halt FILE
% After a change to the facts, call abolish_all_tables.
main :- ( {question} -> writeln(yes) ; writeln(no) ).
"""
_AGGREGATES = """\
aggregated(Function, Rows, Result) :-
    sort(Rows, Distinct),
    findall(First, member([First|_], Distinct), Values),
    folded(Function, Values, Result).
folded(count, Values, Count) :- length(Values, Count).
folded(sum, Values, Sum) :- include(integer, Values, Numbers), sum_list(Numbers, Sum).
folded(min, [Least|_], Least).
folded(max, Values, Greatest) :- last(Values, Greatest).
"""
_COMPARISONS = {"=": "=", "!=": "\\==", "<": "@<", "<=": "@=<", ">": "@>", ">=": "@>="}
_DIVISIONS = {"/": "//", "mod": "rem"}
_BARE = re.compile(r"[a-z][A-Za-z0-9_]*")


def predicate_names(predicates: Mapping[str, int], interface: Interface) -> dict[str, str]:
    kept = interface.arities
    return {
        name: name if kept.get(name) == arity or "A" <= name[:1] <= "Z" else f"p_{name}"
        for name, arity in predicates.items()
    }


def write_prolog(clauses: Sequence[Clause], interface: Interface) -> str:
    predicates = arities(clauses)
    names = {
        predicate: name if _BARE.fullmatch(name) else _quoted(name)
        for predicate, name in predicate_names(predicates, interface).items()
    }
    by_head: dict[str, list[Clause]] = {predicate: [] for predicate in predicates}
    for clause in clauses:
        by_head[clause.head.predicate].append(three_address(clause))
    sections = [_PREAMBLE]
    if question := interface.asked(predicates):
        sections.append(_MAIN.format(question=names[question]))
    if any(isinstance(part, Aggregate) for clause in clauses for part in clause.body):
        sections.append(_AGGREGATES)
    tabled = {name for name, own in by_head.items() if any(clause.body for clause in own)}
    # With several spans, a table for each way to call a predicate costs more than it spares.
    whole = tabled if any(predicates[name] > 2 for name in tabled) else set()
    for predicate, own in by_head.items():
        # Facts need no table; as dynamic clauses they are indexed, and can be replaced.
        kind = "table" if predicate in tabled else "dynamic"
        lines = dict.fromkeys(_clause(_called_whole(clause, whole), names) for clause in own)
        sections.append(f":- {kind} {names[predicate]}/{predicates[predicate]}.\n{''.join(lines)}")
    return "\n".join(sections)


def _called_whole(clause: Clause, whole: Container[str]) -> Clause:
    """Call these predicates with new variables, and compare afterwards, so each has one table."""
    if not whole:
        return clause
    fresh = fresh_variables(set(variables((clause.head, *clause.body))))
    body: list[Literal] = []
    for literal in clause.body:
        if isinstance(literal, Atom) and literal.predicate in whole:
            free = tuple([next(fresh) for _ in literal.args])
            body.append(Atom(literal.predicate, free))
            body += [Comparison("=", *pair) for pair in zip(free, literal.args, strict=True)]
        else:
            body.append(literal)
    return clause._replace(body=tuple(body))


def _clause(clause: Clause, names: Mapping[str, str]) -> str:
    body = ", ".join(_literal(literal, names) for literal in clause.body)
    return f"{_literal(clause.head, names)}{body and ' :- '}{body}.\n"


def _literal(literal: Literal, names: Mapping[str, str]) -> str:
    if isinstance(literal, Atom):
        args = ",".join(map(_term, literal.args))
        return names[literal.predicate] + (args and f"({args})")
    if isinstance(literal, Not):
        return "\\+ " + _literal(literal.atom, names)
    if isinstance(literal, Aggregate):
        body = ", ".join(_literal(inner, names) for inner in literal.body)
        result = _term(literal.result)
        rows = f"findall([{','.join(map(_term, literal.terms))}], ({body}), Rows{result})"
        return f"{rows}, aggregated({literal.function}, Rows{result}, {result})"
    assert not isinstance(literal, Call), "`export` refuses calls"
    if isinstance(literal.right, Arithmetic):
        return _calculation(_term(literal.left), literal.right)
    # A word may be an operator, such as `table`, and then it needs brackets.
    sides = (literal.left, literal.right)
    left, right = (f"({_term(side)})" if isinstance(side, str) else _term(side) for side in sides)
    return f"{left} {_COMPARISONS[literal.operator]} {right}"


def _calculation(result: str, operation: Arithmetic) -> str:
    """Fail where Prolog would raise an error, or take a word such as `e` for a number."""
    operands = (operation.left, operation.right)
    divides = operation.operator in _DIVISIONS
    if any(isinstance(operand, str) for operand in operands) or (divides and operands[1] == 0):
        return "fail"
    left, right = map(_term, operands)
    tests = [f"integer({operand.name})" for operand in operands if isinstance(operand, Var)]
    if divides and isinstance(operation.right, Var):
        tests.append(f"{right} =\\= 0")
    sign = _DIVISIONS.get(operation.operator, operation.operator)
    return ", ".join([*tests, f"{result} is {left} {sign} {right}"])


def _term(term: Term) -> str:
    if isinstance(term, Var):
        return "_" if term.is_anonymous else term.name
    return _quoted(term) if isinstance(term, str) else str(term)


@lru_cache(1 << 16)
def _quoted(text: str) -> str:
    escaped = (
        "\\" + char if char in "\\'" else char if char.isprintable() else f"\\x{ord(char):x}\\"
        for char in encodable(text, "Prolog")
    )
    return f"'{''.join(escaped)}'"
