"""Turn terms into the graphs of feature grammars, so that one unifier serves both.

np(sg, X)        [*type*=np, *slash*=2, 1=sg, 2=?x]
"""

from collections.abc import Sequence
from dataclasses import replace

from gramlog.base.errors import Source
from gramlog.grammars.dcg.terms import PrologTerm
from gramlog.grammars.features.encoder import Encoder
from gramlog.grammars.features.graphs import NAME, SLASH, Graph, Signature, encode


class TermEncoder(Encoder):
    def signature(self) -> Signature:
        return replace(super().signature(), of_terms=True)

    def terms(self, roots: Sequence[tuple[PrologTerm, bool]], source: Source) -> Graph:
        """Encode terms as one graph. One that is marked as called is a structure, even if an atom.

        Two more roots follow, as in any rule. The structure of variables is left empty, so that
        two rules never become one tree: Prolog finds a parse for each.
        """
        nodes: list[dict[int, int] | None] = [{}]
        variables: dict[str, int] = {}
        pending: list[tuple[PrologTerm, dict[int, int]]] = []

        def value(term: PrologTerm, is_called: bool = False) -> int:
            if term.value is None:
                if term.token == "_" or term.token not in variables:
                    nodes.append(None)
                    variables[term.token] = -len(nodes)
                return variables[term.token]
            if not (term.arguments or is_called):
                return self.atom(term.value)
            node = {
                self.feature(NAME): self.atom(term.value),
                self.feature(SLASH): self.atom(len(term.arguments)),
            }
            nodes.append(node)
            pending.append((term, node))
            return -len(nodes)

        values = [value(*root) for root in roots]
        for term, node in pending:
            for position, argument in enumerate(term.arguments, 1):
                node[self.feature(str(position))] = value(argument)
        self.require_room(len(roots) + 3 + sum(1 + 2 * len(node or ()) for node in nodes), source)
        return encode([*values, -1, 0], nodes)
