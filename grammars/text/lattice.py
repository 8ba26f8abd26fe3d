"""The places where terminals match a sentence: the input of a parse, as arcs between positions.

    to New York        to 0-1     'New York' 1-3     /[A-Z]\\w+/ 1-2     /[A-Z]\\w+/ 2-3

A derivation names its terminals, and those may lie along several paths: `A A` covers "aaa" in two
ways. The forest then has that derivation once for each path.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from gramlog.base.errors import GramlogError

Match = tuple[str, int, int]
"""A terminal, where it starts, and where it ends."""


class Lattice:
    """Its arcs are distinct, and sorted by their start. `texts` has what each of them matched."""

    def __init__(self, arcs: list[Match], texts: list[str], end: int) -> None:
        self.arcs, self.texts, self.end = arcs, texts, end

    def __len__(self) -> int:
        return self.end

    @cached_property
    def is_word_for_word(self) -> bool:
        return all(end == start + 1 for _, start, end in self.arcs)

    def trimmed(self) -> "Lattice":
        """Keep the arcs that lie on a path from the start to the end."""
        reached, leads_on = {0}, {self.end}
        for _, start, end in self.arcs:
            if start in reached:
                reached.add(end)
        for _, start, end in reversed(self.arcs):
            if end in leads_on:
                leads_on.add(start)
        kept = [n for n, (_, i, j) in enumerate(self.arcs) if i in reached and j in leads_on]
        return Lattice([self.arcs[n] for n in kept], [self.texts[n] for n in kept], self.end)

    def in_a_row(self) -> "tuple[Lattice, tuple[str, ...]] | None":
        """Make each match one word, and give those too; None if the matches overlap."""
        useful = self.trimmed()
        words = {arc[1:]: text for arc, text in zip(useful.arcs, useful.texts, strict=True)}
        places = {start: place for place, (start, _) in enumerate(words)}
        if len(places) < len(words):
            return None
        arcs = [(terminal, places[start], places[start] + 1) for terminal, start, _ in useful.arcs]
        return Lattice(arcs, useful.texts, len(places)), tuple(words.values())

    def only_path(self, words: Sequence[str], job: str) -> tuple[str, ...]:
        """Give the terminals along the one path. A word that matches none stands for itself."""
        useful = self.trimmed()
        arcs = useful.arcs or self.arcs
        if any(first[2] > second[1] for first, second in pairwise(arcs)):
            raise GramlogError(f"{job} needs one terminal for each word, but here they overlap")
        path, position = [], 0
        for terminal, start, end in arcs:
            path += [*words[position:start], terminal]
            position = end
        return (*path, *words[position : self.end])

    @cached_property
    def _leaving(self) -> dict[tuple[str, int], list[int]]:
        leaving = defaultdict(list)
        for number, (terminal, start, _) in enumerate(self.arcs):
            leaving[terminal, start].append(number)
        return dict(leaving)


class Paths:
    """The paths of a lattice that spell some terminals. Those with long early matches are first."""

    def __init__(self, lattice: Lattice, terminals: Sequence[str], start: int, end: int) -> None:
        self._lattice, self._terminals, self._start = lattice, terminals, start
        arcs, leaving = lattice.arcs, lattice._leaving
        layers = [{start: 0}]  # after each terminal: the positions, each with its ways to the end
        for terminal in terminals:
            onward = (leaving.get((terminal, position), ()) for position in layers[-1])
            layers.append({arcs[number][2]: 0 for numbers in onward for number in numbers})
        layers[-1][end] = 1
        for place in reversed(range(len(terminals))):
            layer, later = layers[place], layers[place + 1]
            for position in layer:
                numbers = leaving.get((terminals[place], position), ())
                layer[position] = sum([later[arcs[number][2]] for number in numbers])
        self._layers, self.count = layers, layers[0][start]

    def path(self, index: int) -> tuple[tuple[str, ...], list[int]]:
        """Give the text of each match, and the positions that the path passes."""
        lattice, positions, texts = self._lattice, [self._start], []
        for terminal, later in zip(self._terminals, self._layers[1:], strict=True):
            for number in reversed(lattice._leaving[terminal, positions[-1]]):
                if index < (ways := later[end := lattice.arcs[number][2]]):
                    texts.append(lattice.texts[number])
                    positions.append(end)
                    break
                index -= ways
        return tuple(texts), positions
