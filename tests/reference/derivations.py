"""Derivations by their definition: a tree of ground instances of tagged clauses."""

from functools import cache
from math import prod

from gramlog.kb.language.terms import Atom
from reference.datalog import naive_model, solutions, value


def instances(clauses, facts):
    """Map each fact that tagged clauses derive to its edges: a tag and children for each."""
    model = naive_model(clauses, facts)
    tagged = [clause for clause in clauses if clause.tag >= 0]
    heads = {clause.head.predicate for clause in tagged}
    edges = {}
    for clause in tagged:
        parts = [part for part in clause.body if isinstance(part, Atom) and part.predicate in heads]
        for binding in solutions(clause.body, {}, model, set()):
            head, *children = (
                (name, tuple(value(arg, binding) for arg in args))
                for name, args in (clause.head, *parts)
            )
            edges.setdefault(head, []).append((clause.tag, tuple(children)))
    return edges


def derivations(edges, root):
    """List every tree in preorder, as pairs of a fact and an edge. There must be no cycle."""

    @cache
    def trees(fact):
        found = []
        for edge in edges[fact]:
            partial = [((fact, edge),)]
            for child in edge[1]:
                partial = [start + rest for start in partial for rest in trees(child)]
            found += partial
        return found

    return trees(root)


def counts(edges):
    """Count the trees of each fact, to find those that are few enough to list."""

    @cache
    def count(fact):
        return sum(prod(map(count, children)) for _, children in edges[fact])

    return {fact: count(fact) for fact in edges}
