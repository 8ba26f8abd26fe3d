"""Say what text each terminal of a parse matched, in the forest of a lattice."""

import random
import threading
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from gramlog.grammars.pmcfg import Derivation
from gramlog.grammars.text.lattice import Lattice, Paths
from gramlog.solvers.parsing.chart import Preorder
from gramlog.solvers.parsing.parser import Parser

Texts = tuple[str, ...]


class MatchedTexts:
    """It serves one list of parses. Those with the same derivation take its paths in turn."""

    def __init__(
        self,
        lattice: Lattice,
        parser: Parser,
        fetch: Callable[[int], Preorder],
        seed: int | None = None,
    ) -> None:
        """With a seed the parses are samples, and each takes a path at random."""
        self._lattice, self._parser, self._fetch, self._seed = lattice, parser, fetch, seed
        self._seen: Counter[tuple[tuple[int, int], ...]] = Counter()
        self._repeats: list[int] = []  # by parse: the earlier ones with its derivation
        self._lock = threading.Lock()

    def __call__(self, number: int, derivation: Derivation) -> Texts:
        if all(first[2] == second[1] for first, second in pairwise(self._lattice.arcs)):
            return tuple(self._lattice.texts)
        terminals = derivation.words(self._parser.limits)
        paths = Paths(self._lattice, terminals, 0, self._lattice.end)
        return paths.path(self._choice(number, paths.count) if paths.count > 1 else 0)[0]

    def _choice(self, number: int, count: int) -> int:
        if self._seed is not None:
            return random.Random(f"{self._seed} {number}").randrange(count)
        with self._lock:
            for earlier in range(len(self._repeats), number + 1):
                steps = tuple(self._fetch(earlier))
                self._repeats.append(self._seen[steps])
                self._seen[steps] += 1
            return self._repeats[number]
