"""Read the facts of a run as the items of Earley's algorithm.

magic_VP(2)     [2,2] VP -> • V NP PP
VP_1(2,5)       [2,5] VP -> V NP • PP
VP(2,8)         [2,8] VP -> V NP PP •
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gramlog.compiler.context_free.binary import BinaryCfg, Symbol, Word
from gramlog.compiler.context_free.clauses import translation
from gramlog.grammars.notation.spelling import write_label, write_word
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.terms import Atom
from gramlog.kb.model import Model


class EarleyItem(NamedTuple):
    start: int
    end: int
    dotted: str
    fact: Atom  # that stands for it


class EarleyItems:
    """Its clauses have no lookahead, so the items are those of a textbook.

    A prediction is shown for a lexical rule only if that rule's word comes next.
    """

    def __init__(self, grammar: Pmcfg, strategy: str) -> None:
        self._grammar = BinaryCfg(grammar, trimmed=strategy == "earley")
        self.clauses = translation(self._grammar, strategy, None).clauses
        self._labels = {predicate: name for name, predicate in self._grammar.predicates.items()}
        owners = {helper: head for (head, _, _), helper in self._grammar.helpers.items()}
        self._magic = {
            owners.get(head.predicate, head.predicate): body[0].predicate
            for head, body, tag, *_ in self.clauses
            if tag > 0 and isinstance(body[0], Atom) and len(body[0].args) == 1
            if strategy == "earley"
        }

    def of(self, model: Model, words: Sequence[str]) -> list[EarleyItem]:
        """Sort them by end, then with predictions last, and narrow ones first."""
        spans: dict[Symbol, list[tuple[int, int]]] = defaultdict(list)
        for at, word in enumerate(words):
            spans[Word(word)].append((at, at + 1))
        for predicate in {binary.head for binary in self._grammar.binaries}:
            spans[predicate] = model.rows(predicate)  # type: ignore[assignment]
        items = []
        for head, symbols in self._grammar.rules.values():
            starts = {*range(len(words) + 1)}
            if head in self._magic:
                starts = {int(row[0]) for row in model.rows(self._magic[head])}
                lexical = len(symbols) == 1 and isinstance(symbols[0], Word)
                shown = starts & {at for at, _ in spans[symbols[0]]} if lexical else starts
                dotted = self._dotted(head, symbols, 0)
                items += [EarleyItem(i, i, dotted, Atom(self._magic[head], (i,))) for i in shown]
            items += self._advanced(head, symbols, starts, spans)
        unique = {item[:3]: item for item in items}.values()
        return sorted(unique, key=lambda item: (item.end, item.start == item.end, -item.start))

    def _advanced(
        self,
        head: str,
        symbols: tuple[Symbol, ...],
        starts: set[int],
        spans: dict[Symbol, list[tuple[int, int]]],
    ) -> Iterator[EarleyItem]:
        reached = [(start, start) for start in starts]
        prefix: Symbol = ""
        for dot, symbol in enumerate(symbols[:-1], 1):
            prefix = symbol if dot == 1 else self._grammar.helpers[head, prefix, symbol]
            reached = [span for span in spans[prefix] if span[0] in starts]
            for span in reached:
                fact = (
                    Atom(prefix, span)
                    if isinstance(prefix, str)
                    else Atom("word", (*prefix, *span))
                )
                yield EarleyItem(*span, self._dotted(head, symbols, dot), fact)
        if symbols:  # of the facts of the head, those that this rule accounts for
            last = spans[symbols[-1]]
            reached = sorted({(i, k) for i, j in reached for middle, k in last if middle == j})
        for span in reached:
            yield EarleyItem(*span, self._dotted(head, symbols, len(symbols)), Atom(head, span))

    def _dotted(self, head: str, symbols: tuple[Symbol, ...], dot: int) -> str:
        texts = [
            write_word(each.text) if isinstance(each, Word) else write_label(self._labels[each])
            for each in symbols
        ]
        return " ".join([write_label(self._labels[head]), "->", *texts[:dot], "•", *texts[dot:]])
