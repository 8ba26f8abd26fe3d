"""Datalog by its definition: apply every clause to every fact until nothing changes."""

import operator
from collections import defaultdict
from fractions import Fraction

from gramlog.kb.language.terms import (
    Aggregate,
    Arithmetic,
    Atom,
    Comparison,
    Not,
    Var,
    atoms,
    variables,
)

COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: int(Fraction(a, b)) if b else None,
    "mod": lambda a, b: a - b * int(Fraction(a, b)) if b else None,
}


def naive_model(clauses, facts=None):
    """Map each predicate of the clauses or the facts to its set of rows."""
    model = {atom.predicate: set() for c in clauses for atom in (c.head, *atoms(c.body))}
    model.update({predicate: set(rows) for predicate, rows in (facts or {}).items()})
    level = levels(clauses)
    for stratum in sorted({level[clause.head.predicate] for clause in clauses}):
        changed = True
        while changed:
            changed = False
            for clause in clauses:
                if level[clause.head.predicate] == stratum:
                    rows = consequences(clause, model)
                    changed |= not rows <= model[clause.head.predicate]
                    model[clause.head.predicate] |= rows
    return model


def levels(clauses):
    level = defaultdict(int)
    for _ in range(len(clauses) + 1):
        before = dict(level)
        for clause in clauses:
            for literal in clause.body:
                for atom in atoms([literal]):
                    least = level[atom.predicate] + (not isinstance(literal, Atom))
                    level[clause.head.predicate] = max(level[clause.head.predicate], least)
        if level == before:
            return level
    raise ValueError("the clauses are not stratified")


def consequences(clause, model):
    outside = [part.result if isinstance(part, Aggregate) else part for part in clause.body]
    outer = set(variables([clause.head, *outside]))
    return rows_of(clause.head.args, solutions(clause.body, {}, model, outer))


def rows_of(terms, bindings):
    rows = {tuple(value(term, binding) for term in terms) for binding in bindings}
    return {row for row in rows if None not in row}


def value(term, binding):
    """None stands for no value."""
    if isinstance(term, Var):
        return binding[term]
    if isinstance(term, Arithmetic):
        left, right = value(term.left, binding), value(term.right, binding)
        numbers = isinstance(left, int) and isinstance(right, int)
        return OPERATORS[term.operator](left, right) if numbers else None
    return term


def order(constant):
    return isinstance(constant, str), constant


def solutions(body, binding, model, outer):
    """Take the first literal that can be decided, in every way, and then the rest."""
    if not body:
        yield binding
        return
    for index, literal in enumerate(body):
        rest = [*body[:index], *body[index + 1 :]]
        if isinstance(literal, Atom):
            for row in model[literal.predicate]:
                if match := matched(literal.args, row, binding):
                    yield from solutions(match[1] + rest, match[0], model, outer)
            return
        extended = decided(literal, binding, model, outer)
        if extended is not None:
            for each in extended:
                yield from solutions(rest, each, model, outer)
            return
    raise ValueError("the clause is not safe")


def matched(terms, row, binding):
    """Give the longer binding, and the equations that are left to check; or None."""
    equations = []
    for term, constant in zip(terms, row, strict=True):
        if isinstance(term, Arithmetic):
            equations.append(Comparison("=", term, constant))
        elif isinstance(term, Var) and term not in binding:
            binding = {**binding, term: constant}
        elif value(term, binding) != constant:
            return None
    return binding, equations


def decided(literal, binding, model, outer):
    """List the bindings that satisfy the literal; or give None if it must wait for a variable."""
    unbound = [variable for variable in variables([literal]) if variable not in binding]
    if isinstance(literal, Not):
        if not all(variable.is_anonymous for variable in unbound):
            return None
        args = [term if term in unbound else value(term, binding) for term in literal.atom.args]
        rows = model[literal.atom.predicate]
        return [] if None in args or any(matched(args, row, {}) for row in rows) else [binding]
    if isinstance(literal, Aggregate):
        if outer & set(variables([*literal.terms, *literal.body])) - set(binding):
            return None
        rows = rows_of(literal.terms, solutions(literal.body, binding, model, outer))
        total = aggregated(literal.function, [row[0] for row in rows])
        equation = Comparison("=", literal.result, total)
        return [] if total is None else decided(equation, binding, model, outer)
    if not unbound:
        left, right = value(literal.left, binding), value(literal.right, binding)
        defined = left is not None and right is not None
        holds = defined and COMPARISONS[literal.operator](order(left), order(right))
        return [binding] if holds else []
    for lone, other in [(literal.left, literal.right), (literal.right, literal.left)]:
        if literal.operator == "=" and unbound == [lone]:
            result = value(other, binding)
            return [] if result is None else [{**binding, lone: result}]
    return None


def aggregated(function, values):
    if function == "count":
        return len(values)
    if function == "sum":
        return sum(each for each in values if isinstance(each, int))
    return {"min": min, "max": max}[function](values, key=order, default=None)
