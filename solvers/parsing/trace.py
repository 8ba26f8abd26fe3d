"""The facts that a sentence gives rise to, as lines for people to read."""

from collections.abc import Sequence

from gramlog.base.errors import display_width
from gramlog.base.limits import Limits
from gramlog.compiler.context_free.earley_items import EarleyItems
from gramlog.compiler.deduction import sentence_facts
from gramlog.compiler.strategies import translate
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.engine import plan
from gramlog.kb.language.terms import Atom
from gramlog.kb.language.writer import write_literal

_WIDEST_ALIGNED = 50


class Tracer:
    def __init__(self, grammar: Pmcfg, strategy: str, engine: str, limits: Limits) -> None:
        self._items = EarleyItems(grammar, strategy) if grammar.deduction == "spans" else None
        if self._items:
            clauses, self._own_lines = tuple(self._items.clauses), None
        else:
            translation = translate(grammar, strategy, limits)
            clauses, self._own_lines = translation.clauses, translation.trace
        self._plan = plan(clauses, engine, limits)
        self._predicates = dict.fromkeys(clause.head.predicate for clause in clauses)

    def lines(self, words: Sequence[str]) -> list[str]:
        model = self._plan.run(sentence_facts(words))
        if self._own_lines:
            return self._own_lines(model)
        if self._items is None:
            facts = [
                Atom(name, row) for name in self._predicates for row in sorted(model.rows(name))
            ]
            return [write_literal(fact) for fact in sorted(facts, key=_reach)]
        items = self._items.of(model, words)
        texts = [f"[{item.start},{item.end}] {item.dotted}" for item in items]
        width = min(max(map(display_width, texts), default=0), _WIDEST_ALIGNED)
        return [
            f"{text}{' ' * (width - display_width(text))}   {write_literal(item.fact)}"
            for text, item in zip(texts, items, strict=True)
        ]


def _reach(fact: Atom) -> float:
    return max((arg for arg in fact.args if isinstance(arg, int)), default=float("inf"))
