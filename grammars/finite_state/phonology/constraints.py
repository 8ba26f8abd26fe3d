"""Read an .ot file: what Gen may change, the constraints, and their ranking.

Gen: ? -> ε                    it may delete any segment
NoCoda: * C / _ {C, #}         a mark for each match in the candidate
Max: * ? -> ε                  a mark for each such change
NoCoda >> Max
"""

import re

from gramlog.base.errors import GramlogError, Source, did_you_mean
from gramlog.grammars.finite_state import algebra
from gramlog.grammars.finite_state.determinisation import compacted
from gramlog.grammars.finite_state.native.nets import Net
from gramlog.grammars.finite_state.phonology.lines import Line
from gramlog.grammars.finite_state.phonology.notation import (
    Change,
    Notation,
    has_edge,
    joined,
    pairs_of,
)
from gramlog.grammars.finite_state.replacement import Context, Replacement, replacement
from gramlog.grammars.finite_state.symbols import EMPTY, SAME, UNKNOWN, number

_ABOVE = re.compile(r"\s*(?:>>?|[≫»])\s*")


def read_constraints(source: Source) -> tuple[Net, dict[str, Net]]:
    """Give Gen, and the constraints from the highest down."""
    notation, changes, ranking = Notation(source), [], None
    constraints: dict[str, Net] = {}
    for line in notation.lines:
        if line.name.lower() == "gen":
            if (change := notation.change(line.tokens)).new is None:
                raise line.start.error("Gen needs a change, such as ? -> ε")
            contexts = [Context(*each) for each in change.contexts]
            changes.append(Replacement(pairs_of(change), contexts, optional=True))
        elif line.name.lower() in ("", "ranking") and "->" not in line.start.text:
            if ranking:
                raise line.start.error("this is a second ranking, or a constraint with no name")
            ranking = line
        elif not (line.name and line.tokens[1:] and line.tokens[0].kind == "*"):
            raise line.start.error("expected a constraint such as Max: * ? -> ε, or Gen: ? -> ε")
        elif line.name in constraints:
            raise line.start.error(f"the constraint {line.name} is defined twice")
        else:
            change = notation.change(line.tokens[1:])
            read = _markedness if change.new is None else _faithfulness
            constraints[line.name] = read(change, line)
    if not (changes and constraints):
        lacking = "constraint" if changes else "line for Gen, such as Gen: ? -> ε"
        raise GramlogError(f"this file has no {lacking}", source.at(1))
    return replacement(changes), _ranked(constraints, ranking) if ranking else constraints


def _ranked(constraints: dict[str, Net], ranking: Line) -> dict[str, Net]:
    names = _ABOVE.split(ranking.start.text)
    for name in names:
        if name not in constraints:
            if "," in name:
                raise ranking.start.error("no constraints can be unranked: put >> for each comma")
            hint = did_you_mean(name, constraints)
            raise ranking.start.error(f"the ranking has {name}, which is no constraint{hint}")
    for name in constraints:
        if names.count(name) != 1:
            raise ranking.start.error(f"the ranking must have {name} just once")
    return {name: constraints[name] for name in names}


def _markedness(change: Change, line: Line) -> Net:
    """Insert a mark that costs 1 after each match, and keep only the costs."""
    nothing, contexts = algebra.string([]), []
    for items in change.old:
        last = len(items) - (len(items) > 1 and has_edge(items[-1].net))
        for left, right in change.contexts or [(nothing, nothing)]:
            before = algebra.concatenation(left, joined(items[:last]))
            contexts.append(Context(before, algebra.concatenation(joined(items[last:]), right)))
    mark = algebra.concatenation(algebra.one_of([(EMPTY, number("*"))]), algebra.string([], 1))
    return compacted(algebra.upper_side(replacement([Replacement(mark, contexts)])))


def _faithfulness(change: Change, line: Line) -> Net:
    any_pair = [(SAME, SAME), (UNKNOWN, UNKNOWN), (UNKNOWN, EMPTY), (EMPTY, UNKNOWN)]
    steps, changes = algebra.one_of(any_pair), pairs_of(change)
    if change.contexts or not algebra.is_empty(algebra.difference(changes, steps)):
        raise line.start.error("a constraint on changes takes one segment or ε a side, no context")
    banned = algebra.difference(changes, algebra.any_symbol())
    marked = algebra.concatenation(banned, algebra.string([], 1))
    return compacted(algebra.star(algebra.union(marked, algebra.difference(steps, banned))))
