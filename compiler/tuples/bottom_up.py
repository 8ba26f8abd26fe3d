"""Write a clause for each production, with no prediction.

    T(I,K,L,N) :- word(a,I,J), T(J,K,M,N), word(a,L,M).

With lookahead, an item is kept only if the word after each of its spans can follow that component
in some sentence.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from gramlog.compiler.deduction import ANOTHER, ANY
from gramlog.compiler.productions import Production, Symbol
from gramlog.compiler.tuples.copies import Copies
from gramlog.compiler.tuples.guards import ComponentGuards
from gramlog.compiler.tuples.positions import RulePositions, lay_out
from gramlog.kb.language.terms import Atom, Clause


class BottomUp:
    def __init__(
        self,
        predicates: Mapping[Symbol, str],
        copies: Copies,
        lookahead: ComponentGuards | None = None,
    ) -> None:
        self._copies, self._lookahead = copies, lookahead
        # Atoms are shared, to save time and memory.
        self._atom = cache(lambda symbol, args: Atom(predicates[symbol], args))

    def clauses(self, head: Symbol, production: Production, tag: int) -> Iterator[Clause]:
        layout = lay_out(len(production.body), production.components)
        children = list(map(self._atom, production.body, layout.children))
        body = body_with_words(children, layout)
        for row in layout.components:
            for index, (_, start, end, original) in enumerate(row):
                if original:
                    anywhere = () if index else (Atom("word", (ANY, start, ANOTHER)),)
                    yield Clause(self._copies.question(original, start), (*body, *anywhere))
                    body.append(self._copies.answer(original, start, end))
        if self._lookahead:
            body += _guards(self._lookahead, head, production, layout)
        yield Clause(self._atom(head, layout.head), tuple(body), tag)


def body_with_words(children: Sequence[Atom], layout: RulePositions) -> list[Atom]:
    """Put the words among the children, from left to right as far as their order allows."""
    body: list[Atom] = []
    placed = 0
    for row in layout.components:
        for item, start, end, _ in row:
            if isinstance(item, str):
                body.append(Atom("word", (item, start, end)))
            elif item.child >= placed:
                body += children[placed : item.child + 1]
                placed = item.child + 1
    return [*body, *children[placed:]]


def _guards(
    lookahead: ComponentGuards, head: Symbol, production: Production, layout: RulePositions
) -> Iterator[Atom]:
    """Leave out a test that the child which ends there has passed already."""
    for index, row in enumerate(layout.components):
        words, (item, _, end, original) = lookahead.follow(head, index), row[-1]
        if (
            isinstance(item, str)
            or original
            or words != lookahead.follow(production.body[item.child], item.component)
        ):
            yield from lookahead.guard(words, end)
