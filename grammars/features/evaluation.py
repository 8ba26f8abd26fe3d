r"""Compute the terms, tuples and sets of a category whose rule has had all its children.

VP[SEM=<?v(?obj)>], with values for ?v and ?obj, becomes VP[SEM=<\x.chase(x,fido)>]
"""

from collections.abc import Mapping
from threading import Lock
from typing import Any

from gramlog.base.errors import GramlogError, LimitError, Place
from gramlog.base.limits import Limits
from gramlog.grammars.features.graphs import (
    SLASH_NUMBER,
    Graph,
    Numbered,
    Signature,
    encode,
    numbered,
)
from gramlog.grammars.features.unification import LARGEST, select
from gramlog.grammars.features.values import Template, filled

_NO_STRUCTURE = (
    "this rule puts a feature structure into a term, a tuple or a set; a list [a, b] can hold one"
)


class Evaluator:
    """Numbers the values that it computes: in `signature` they follow the grammar's atoms."""

    def __init__(self, signature: Signature) -> None:
        self._atoms: list[Any] = list(signature.atoms)
        self.signature = Signature(signature.features, self._atoms, signature.of_terms)
        self._numbers = {(type(atom), atom): n for n, atom in enumerate(self._atoms)}
        self._lock = Lock()

    def number(self, value: object) -> int:
        with self._lock:
            if (number := self._numbers.get((type(value), value))) is None:
                if len(self._atoms) >= LARGEST:
                    raise LimitError(f"reached the limit of {LARGEST:,} computed values")
                number = self._numbers[type(value), value] = len(self._atoms)
                self._atoms.append(value)
            return number

    def settled(
        self,
        category: Graph,
        limits: Limits,
        place: Place | None,
        renamed: Mapping[int, int] | None = None,
    ) -> Graph:
        """Compute each value whose variables have values. `renamed` first replaces some atoms."""
        roots, nodes = numbered(category)
        known = dict(renamed or {})
        waiting = {~n: node for n, node in enumerate(nodes) if node and self._is_template(node)}
        if not (waiting or known):
            return category
        while ready := [each for each, node in waiting.items() if _is_ready(node, known)]:
            for each in ready:
                known[each] = self._computed(waiting.pop(each), known, limits, place)
        self._require_no_structure(waiting, nodes, known, place)
        nodes = [node and {key: known.get(n, n) for key, n in node.items()} for node in nodes]
        return select(encode(roots, nodes), [0])

    def uncomputed(self, graph: Graph) -> Graph:
        roots, nodes = numbered(graph)
        return encode(roots, [None if n and self._is_template(n) else n for n in nodes])

    def _is_template(self, node: dict[int, int]) -> bool:
        slash = node.get(SLASH_NUMBER, -1)
        return slash >= 0 and isinstance(self._atoms[slash], Template)

    def _computed(
        self, node: dict[int, int], known: dict[int, int], limits: Limits, place: Place | None
    ) -> int:
        values = {key: self._atoms[known.get(n, n)] for key, n in node.items()}
        template = values.pop(SLASH_NUMBER)
        given = {f"?{self.signature.features[key]}": value for key, value in values.items()}
        return self.number(filled(template.value, given, limits, place))

    def _require_no_structure(
        self,
        waiting: dict[int, dict[int, int]],
        nodes: Numbered,
        known: dict[int, int],
        place: Place | None,
    ) -> None:
        for each in (each for node in waiting.values() for each in node.values()):
            if each < 0 and each not in waiting and each not in known and nodes[~each] is not None:
                raise GramlogError(_NO_STRUCTURE, place)


def _is_ready(node: dict[int, int], known: dict[int, int]) -> bool:
    """A variable that nothing can bind has been pruned, and its name then stays in the value."""
    return all(each >= 0 or each in known for each in node.values())
