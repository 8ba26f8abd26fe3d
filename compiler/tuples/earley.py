"""Write the magic-set clauses that read an ordered grammar from left to right (Kanazawa 2008).

Plain magic sets would finish a child before its sister begins, and so guess where its later
components lie. Here `T/1` holds the first component of T alone, and each component is predicted
only once the sentence has been read up to it.

    T('a' x, 'b' y) <- T(x, y)

    magic_T/1(J)      :- magic_T/1(I), word(a,I,J).
    T/1(I,K)          :- magic_T/1(I), word(a,I,J), T/1(J,K).
    magic_T(J,K,M)    :- magic_T(I,K,L), word(a,I,J), T/1(J,K), word(b,L,M).
    T(I,K,L,N)        :- magic_T(I,K,L), word(a,I,J), T(J,K,M,N), word(b,L,M).

The next word guards each prediction, and each completion, which keeps right recursion linear.
"""

from collections.abc import Iterator, Mapping

from gramlog.base.names import Names
from gramlog.compiler.productions import Production, Productions, Symbol
from gramlog.compiler.tuples.bottom_up import body_with_words
from gramlog.compiler.tuples.copies import Copies
from gramlog.compiler.tuples.guards import ComponentGuards
from gramlog.compiler.tuples.positions import ItemSpan, lay_out
from gramlog.kb.language.terms import Atom, Clause


class Earley:
    def __init__(
        self,
        productions: Productions,
        predicates: Mapping[Symbol, str],
        names: Names,
        copies: Copies,
        lookahead: ComponentGuards,
    ) -> None:
        self._predicates, self._copies, self._lookahead = predicates, copies, lookahead
        self._upto = {
            symbol: [*(names.fresh(f"{name}/{k}") for k in range(1, symbol.fanout)), name]
            for symbol, name in predicates.items()
        }
        self._magic = {
            symbol: [names.fresh(f"magic_{name}") for name in self._upto[symbol]]
            for symbol, own in productions.items()
            if any(map(_is_predicted, own))
        }

    def seeds(self, start: Symbol) -> list[Clause]:
        return [Clause(Atom(self._magic[start][0], (0,)))] if start in self._magic else []

    def clauses(self, head: Symbol, production: Production, tag: int) -> Iterator[Clause]:
        layout = lay_out(len(production.body), production.components)
        children = [
            Atom(self._predicates[child], args)
            for child, args in zip(production.body, layout.children, strict=True)
        ]
        if not _is_predicted(production):
            body = tuple(body_with_words(children, layout))
            yield Clause(Atom(self._predicates[head], layout.head), body, tag)
            return
        read: dict[int | ItemSpan, Atom] = {}  # each child as far as it is read; words and copies
        for index, row in enumerate(layout.components):
            guard = Atom(self._magic[head][index], layout.head[: 2 * index + 1])
            for placed in row:
                item, start, end, original = placed
                if isinstance(item, str):
                    read[placed] = Atom("word", (item, start, end))
                elif original:
                    yield Clause(self._copies.question(original, start), (guard, *read.values()))
                    read[placed] = self._copies.answer(original, start, end)
                else:
                    child = production.body[item.child]
                    args = layout.children[item.child][: 2 * item.component + 2]
                    if child in self._magic:
                        prediction = Atom(self._magic[child][item.component], args[:-1])
                        first = self._lookahead.first(child, item.component)
                        known = placed is row[0] and first == self._lookahead.first(head, index)
                        test = () if known else self._lookahead.guard(first, start)
                        if prediction != guard:
                            yield Clause(prediction, (guard, *read.values(), *test))
                    read[item.child] = Atom(self._upto[child][item.component], args)
            done = Atom(self._upto[head][index], layout.head[: 2 * index + 2])
            test = self._lookahead.guard(self._lookahead.follow(head, index), row[-1].end)
            if index + 1 < head.fanout:
                yield Clause(done, (guard, *read.values(), *test))
            else:
                copies = (read[each] for r in layout.components for each in r if each.original)
                yield Clause(done, (guard, *body_with_words(children, layout), *copies, *test), tag)


def _is_predicted(production: Production) -> bool:
    """What is empty, or only a row of words, is quicker to find than to predict."""
    return len(production.components) > (0 if production.body else 1)
