"""Weighted Datalog by its definition: list every instance of every clause, and iterate."""

from collections import defaultdict
from functools import reduce

from gramlog.kb.language.terms import Aggregate, Atom, variables
from reference.datalog import naive_model, solutions, value


def instances(weighted_clauses, weighted_facts):
    """Map each fact to its (weight, premises). A fact is a predicate and a row."""
    rows = {name: [row[:-1] for row in table] for name, table in weighted_facts.items()}
    model, found = naive_model([clause for clause, _ in weighted_clauses], rows), defaultdict(list)
    for name, table in weighted_facts.items():
        for *row, weight in table:
            found[name, tuple(row)].append((weight, []))
    for clause, weight in weighted_clauses:
        outside = [part.result if isinstance(part, Aggregate) else part for part in clause.body]
        parts = [clause.head, *(part for part in clause.body if isinstance(part, Atom))]
        for binding in solutions(clause.body, {}, model, set(variables([clause.head, *outside]))):
            head, *body = ((p, tuple(value(arg, binding) for arg in args)) for p, args in parts)
            if None not in head[1]:
                found[head].append((weight, body))
    return dict(found)


def iterated(edges, plus, times, zero, rounds):
    """Give the values of the derivations that are at most so deep."""
    values = dict.fromkeys(edges, zero)
    for _ in range(rounds):
        before = values
        values = {
            fact: reduce(plus, (reduce(times, map(before.get, body), w) for w, body in own))
            for fact, own in edges.items()
        }
        if values == before:
            break
    return values


def well_founded(edges):
    """Keep the facts that have finitely many derivations."""
    kept = {}
    while new := {
        fact: own
        for fact, own in edges.items()
        if fact not in kept and all(premise in kept for _, body in own for premise in body)
    }:
        kept |= new
    return kept
