"""Natural logic: an upward word gives way to a wider one, and a downward word to a narrower one.

    every dog(-) runs(+)    every pug runs    every pug moves

A function has the polarity of its result, and its argument has that times the function's mark
(van Benthem 1986; Sánchez Valencia 1991). A part under a hypothesis has polarity 0, and a product
that is taken apart has that of its halves if they agree. An order may be a chain, as in
pug <= dog <= animal, and may hold of any words, as in no <= at-most-1.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from gramlog.base.graphs import shortest_path
from gramlog.base.limits import Limits
from gramlog.base.stored import stored
from gramlog.grammars.lambek import entries as steps
from gramlog.grammars.lambek.categories import DOWNWARD, UPWARD, spine, unmarked
from gramlog.grammars.lambek.entries import LambekEntry, LambekListing, ProofStep
from gramlog.grammars.pmcfg import Derivation
from gramlog.kb import Program

NEITHER = "0"

# A hypothesis may be any function. A product that is taken apart hangs under both its halves, so it
# may be reached with two polarities, and is then neither.
_POLARITY = """
head(N,N,0) :- word(N).
head(N,W,K+1) :- applies(N,F,_), head(F,W,K).
marked(F,M) :- head(F,W,K), mark(W,K,M).

edge(N,C,'+') :- keeps(N,C).
edge(N,F,'+') :- applies(N,F,_).
edge(N,A,M) :- applies(N,F,A), marked(F,M).
edge(N,A,'0') :- applies(N,F,A), not marked(F,_).

polarity(N,'+') :- root(N).
polarity(C,P) :- polarity(N,P), edge(N,C,'+').
polarity(C,P) :- polarity(N,Q), edge(N,C,'-'), opposite(Q,P).
polarity(C,'0') :- edge(_,C,'0').
opposite('+','-'). opposite('-','+'). opposite('0','0').
"""
_RELATIONS = ("word", "applies", "mark", "keeps", "root")
_COST_OF_A_NODE = 10  # in generated rules

Words = tuple[LambekEntry, ...]


@stored("Replacement")
class Replacement(NamedTuple):
    """The word at `position`, from 0, was `old` and is `new`, as its `polarity` allows.

    That gives `sentence`.
    """

    position: int
    old: str
    new: str
    polarity: str
    sentence: str


class NaturalLogic:
    def __init__(
        self, listing: LambekListing, order: Iterable[tuple[str, str]], limits: Limits
    ) -> None:
        self._by_word, self._limits, self._work = listing.by_word, limits, 0
        self._program = Program(_POLARITY, limits=limits)
        self._next: dict[str, dict[str, list[str]]] = {p: defaultdict(list) for p in "+-"}
        for narrow, wide in order:
            self._next[UPWARD][narrow].append(wide)
            self._next[DOWNWARD][wide].append(narrow)
        self._path = cache(self._find_path)

    def polarities(self, parse: Derivation, words: Words | None = None) -> dict[Derivation, str]:
        """`words` take the places of the parse's own."""
        nodes = parse.bottom_up()
        self._work += _COST_OF_A_NODE * len(nodes)
        if self._work > self._limits.rules:
            cause = "there are too many readings or replacements to try; choose one with --reading"
            raise self._limits.reached("rules", cause)
        numbers = {node: number for number, node in enumerate(nodes)}
        facts: dict[str, list[tuple[str | int, ...]]] = {name: [] for name in _RELATIONS}
        facts["root"].append((numbers[parse],))
        for (leaf, _), entry in zip(leaves(parse), words or _entries(parse), strict=True):
            facts["word"].append((numbers[leaf],))
            marks = enumerate(each.mark for each in spine(entry.category)[0])
            facts["mark"] += [(numbers[leaf], n, mark) for n, mark in marks if mark]
        products: list[int] = []  # whose second half is still to come
        for node, number in numbers.items():
            below = [numbers[child] for child in node.children]
            name = step.name if isinstance(step := node.rule.origin, ProofStep) else None
            if name in (steps.OVER_E, steps.UNDER_E):
                facts["applies"].append((number, *below[:: 1 if name == steps.OVER_E else -1]))
            elif name == steps.SECOND:
                facts["keeps"].append((number, products.pop()))
            else:
                facts["keeps"] += [(number, child) for child in below]
                products += below * (name == steps.FIRST)
        found: dict[object, object] = {}
        for place, polarity in self._program.run(facts).rows("polarity"):
            found[place] = NEITHER if place in found else polarity
        return {node: str(found[number]) for node, number in numbers.items()}

    def chain(self, parse: Derivation, conclusion: Sequence[str]) -> list[Replacement] | str:
        """Give the replacements that lead to the conclusion, or else say what stands in the way.

        A word with other marks changes the polarities below it, so only these are tried in every
        order. All others are made as soon as they can be.
        """
        places, first = [leaf for leaf, _ in leaves(parse)], _entries(parse)
        if len(first) != len(conclusion):
            return "the sentences differ in length, and only single words are replaced"
        agenda: list[tuple[Words, list[Replacement]]] = [(first, [])]
        seen, obstacle = {first}, ""
        while agenda:
            words, done = agenda.pop()
            found = self.polarities(parse, words)
            choices = []
            for n, (entry, target) in enumerate(zip(words, conclusion, strict=True)):
                polarity = found[places[n]]
                path = self._path(entry.word, target, unmarked(entry.category), polarity)
                if path is None:
                    obstacle = obstacle or _obstacle(entry.word, target, polarity)
                    continue
                options = self._alike(target, unmarked(entry.category)) if path else []
                if same := [each for each in options if each.category == entry.category]:
                    words, done = _replaced(words, done, n, path, polarity, same[0])
                else:
                    choices += [(n, path, polarity, each) for each in options]
            if [entry.word for entry in words] == list(conclusion):
                return done
            for choice in choices:
                if (after := _replaced(words, done, *choice))[0] not in seen:
                    seen.add(after[0])
                    agenda.append(after)
        return obstacle or "each replacement takes away the polarity that another needs"

    def _alike(self, word: str, category: str) -> list[LambekEntry]:
        return [each for each in self._by_word[word] if unmarked(each.category) == category]

    def _find_path(self, old: str, new: str, category: str, polarity: str) -> list[str] | None:
        """List the words after `old` on a shortest path. Polarity 0 needs a path each way."""
        if polarity == NEITHER:
            there, back = (self._path(old, new, category, each) for each in (UPWARD, DOWNWARD))
            return None if back is None else there

        def following(word: str) -> list[str]:
            return [each for each in self._next[polarity][word] if self._alike(each, category)]

        path = shortest_path(old, new, following)
        return path and path[1:]


def leaves(parse: Derivation) -> list[tuple[Derivation, LambekEntry]]:
    origins = ((node, node.rule.origin) for node in parse.bottom_up())
    return [
        (node, step.entry) for node, step in origins if isinstance(step, ProofStep) and step.entry
    ]


def _entries(parse: Derivation) -> Words:
    return tuple(entry for _, entry in leaves(parse))


def _replaced(
    words: Words, done: list[Replacement], n: int, path: list[str], polarity: str, last: LambekEntry
) -> tuple[Words, list[Replacement]]:
    sentence, done = [entry.word for entry in words], done.copy()
    for word in path:
        old, sentence[n] = sentence[n], word
        done.append(Replacement(n, old, word, polarity, " ".join(sentence)))
    return (*words[:n], last, *words[n + 1 :]), done


def _obstacle(old: str, new: str, polarity: str) -> str:
    needs: Mapping[str, tuple[str, str]] = {
        UPWARD: ("upward", f"{old} <= {new}"),
        DOWNWARD: ("downward", f"{new} <= {old}"),
        NEITHER: ("neither upward nor downward", f"{old} = {new}"),
    }
    return "{} is {} here, and {} is not known".format(old, *needs[polarity])
