"""Write a rule as its author knows it, and as one clause with no helper in it.

VP -> Vt NP [0.45]        VP(I,K) :- Vt(I,J), NP(J,K).        VP(2,5) :- Vt(2,3), NP(3,5).
"""

from collections.abc import Sequence
from itertools import count

from gramlog.compiler.tuples.positions import position
from gramlog.grammars.formalism import Spans
from gramlog.grammars.notation.terminals import shown
from gramlog.grammars.notation.weights import write_weight
from gramlog.grammars.pmcfg import Pmcfg, Ref, Rule
from gramlog.kb.language.terms import Atom, Clause, Term, Var
from gramlog.kb.language.writer import write_clause

_Span = tuple[Term, Term]


def weight_text(grammar: Pmcfg, rule: Rule) -> str:
    return write_weight(rule.weight, rule.decimal, 6) if grammar.weighted else ""


def clause_text(
    grammar: Pmcfg, rule: Rule, spans: Spans | None = None, below: Sequence[Spans] = ()
) -> str:
    """With the spans of its head and of its children, write that instance of the clause.

    A component that is used again is `copy(I,J,K,L)`: the words from K to L repeat I to J.
    """
    used: dict[Ref, _Span] = {}
    head: list[Term] = []
    body: list[Atom | int] = []  # a number stands for a child, whose spans are not all known yet
    variables = map(position, count())
    for index, items in enumerate(rule.components):
        span = spans[index] if spans else None
        fresh = [next(variables) for _ in range(len(items) + 1)]
        between: Sequence[Term] = places(span[0], items, below) if span else fresh
        head += between[0], between[-1]
        for item, start, end in zip(items, between, between[1:], strict=False):
            if isinstance(item, str):
                body.append(Atom("word", (shown(item), start, end)))
            elif item in used:
                body.append(Atom("copy", (*used[item], start, end)))
            else:
                used[item] = start, end
                body.append(item.child)

    def child(index: int) -> Atom:
        components = (Ref(index, k) for k in range(grammar.fanouts[rule.body[index]]))
        ends = (used.get(ref) or _anonymous(ref) for ref in components)
        return Atom(grammar.label(rule.body[index]), sum(ends, ()))

    parts = dict.fromkeys([*body, *range(len(rule.body))])
    atoms = tuple(child(part) if isinstance(part, int) else part for part in parts)
    return write_clause(Clause(Atom(grammar.label(rule.head), tuple(head)), atoms))


def places(start: int, items: Sequence[str | Ref], below: Sequence[Spans]) -> list[int]:
    """Give where each item of a component starts, and where the last ends."""
    found = [start]
    for item in items:
        span = (0, 1) if isinstance(item, str) else below[item.child][item.component] or (0, 0)
        found.append(found[-1] + span[1] - span[0])
    return found


def _anonymous(ref: Ref) -> _Span:
    return Var(f"_#{ref}start"), Var(f"_#{ref}end")
