"""Read the facts of a run as the items of Earley's algorithm.

magic_VP(2)     [2,2] VP -> • V NP PP
VP_1(2,5)       [2,5] VP -> V NP • PP
VP(2,8)         [2,8] VP -> V NP PP •

They are a textbook's items, with no lookahead, in the order of their ends. But rules that derive
nothing are left out, and a rule of one word is predicted only before that word.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gramlog.compiler.context_free.binary import BinaryCfg, SymbolOrWord, right_side
from gramlog.compiler.context_free.clauses import deduction_system, span_atom
from gramlog.compiler.productions import Symbol
from gramlog.grammars.notation.spelling import write_label, write_word
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.terms import Atom
from gramlog.kb.model import Model

_Spans = dict[SymbolOrWord, list[tuple[int, int]]]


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
        self.clauses = deduction_system(self._grammar, strategy, None).clauses
        names = self._grammar.predicates
        owners = {name: symbol for symbol, name in names.items()}
        owners |= {names[helper]: head for (head, _, _), helper in self._grammar.helpers.items()}
        self._magic = {
            owners[head.predicate]: body[0].predicate
            for head, body, tag, *_ in self.clauses
            if tag > 0 and isinstance(body[0], Atom) and len(body[0].args) == 1
            if strategy == "earley"
        }

    def of(self, model: Model, words: Sequence[str]) -> list[EarleyItem]:
        """Sort them by end, then with predictions last, and narrow ones first."""
        spans: _Spans = defaultdict(list)
        for at, word in enumerate(words):
            spans[word].append((at, at + 1))
        for head in {head for head, _ in self._grammar.binary}:
            spans[head] = model.rows(self._grammar.predicates[head])  # type: ignore[assignment]
        items = []
        for head, production in self._grammar.written:
            symbols = right_side(production)
            starts = {*range(len(words) + 1)}
            if head in self._magic:
                starts = {int(row[0]) for row in model.rows(self._magic[head])}
                lexical = len(symbols) == 1 and isinstance(symbols[0], str)
                shown = starts & {at for at, _ in spans[symbols[0]]} if lexical else starts
                dotted = _dotted(head, symbols, 0)
                items += [EarleyItem(i, i, dotted, Atom(self._magic[head], (i,))) for i in shown]
            items += self._advanced(head, symbols, starts, spans)
        unique = {item[:3]: item for item in items}.values()
        return sorted(unique, key=lambda item: (item.end, item.start == item.end, -item.start))

    def _advanced(
        self, head: Symbol, symbols: Sequence[SymbolOrWord], starts: set[int], spans: _Spans
    ) -> Iterator[EarleyItem]:
        predicates = self._grammar.predicates
        reached = [(start, start) for start in starts]
        prefix: SymbolOrWord = ""
        for dot, symbol in enumerate(symbols[:-1], 1):
            prefix = symbol if dot == 1 else self._grammar.helpers[head, prefix, symbol]
            reached = [span for span in spans[prefix] if span[0] in starts]
            for span in reached:
                fact = span_atom(predicates, span, prefix)
                yield EarleyItem(*span, _dotted(head, symbols, dot), fact)
        if symbols:  # of the facts of the head, those that this rule accounts for
            last = spans[symbols[-1]]
            reached = sorted({(i, k) for i, j in reached for middle, k in last if middle == j})
        for span in reached:
            fact = span_atom(predicates, span, head)
            yield EarleyItem(*span, _dotted(head, symbols, len(symbols)), fact)


def _dotted(head: Symbol, symbols: Sequence[SymbolOrWord], dot: int) -> str:
    texts = [write_word(s) if isinstance(s, str) else write_label(s.name) for s in symbols]
    return " ".join([write_label(head.name), "->", *texts[:dot], "•", *texts[dot:]])
