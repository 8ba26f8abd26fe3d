"""A lambda term as plain data: its nodes in postfix order, each with its number of parts.

    f(a)      [("symbol", "f", 0, 0), ("symbol", "a", 0, 0), ("apply", "", 0, 2)]

The third field is the index of a bound variable. A term's hash differs between processes, and so
is made anew.
"""

from gramlog.grammars.semantics.terms import BOUND, Term

StoredTerm = list[tuple[str, str, int, int]]


def store_term(term: Term) -> StoredTerm:
    nodes, stack = [], [term]
    while stack:
        node = stack.pop()
        nodes.append((node.kind, node.name, node.index * (node.kind == BOUND), len(node.parts)))
        stack += node.parts
    return nodes[::-1]


def restore_term(stored: StoredTerm) -> Term:
    built: list[Term] = []
    for kind, name, index, arity in stored:
        first = len(built) - arity
        built[first:] = [Term(kind, tuple(built[first:]), name, index)]
    return built[0]
