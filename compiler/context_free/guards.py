"""One word of lookahead, as Datalog: FIRST and FOLLOW sets, taken at the positions of the input.

    S -> NP VP          begins_S(I) :- begins_NP(I).        ends_NP(I) :- begins_VP(I).
    NP -> 'tea'         begins_NP(I) :- word(tea,I,_).      ends_VP(I) :- ends_S(I).

`begins_A` spares hopeless predictions. `ends_A` spares hopeless completions, without which right
recursion would take quadratic time.
"""

from typing import NamedTuple

from gramlog.compiler.context_free.binary import BinaryCfg, Symbol
from gramlog.grammars.useful import productive
from gramlog.kb.language.terms import Atom, Clause, Var

_HERE, _ANYWHERE = (Var("I"),), Var("_#1")


class _Wordless(NamedTuple):
    head: str
    body: tuple[str, ...]


class SpanGuards:
    def __init__(self, grammar: BinaryCfg) -> None:
        self._grammar = grammar
        rules = grammar.rules.values()
        self._nullable: set[str] = set()
        if any(not symbols for _, symbols in rules):
            wordless = (rule for rule in rules if all(isinstance(each, str) for each in rule[1]))
            self._nullable = productive([_Wordless(*rule) for rule in wordless])  # type: ignore[arg-type]
        heads = dict.fromkeys(head for head, _ in rules)
        self._first = {head: grammar.names.fresh(f"begins_{head}") for head in heads}
        self.ends = {head: grammar.names.fresh(f"ends_{head}") for head in heads}
        # What may be empty needs no first word, so it has no such guard.
        self.begins = {head: g for head, g in self._first.items() if head not in self._nullable}

    def clauses(self) -> list[Clause]:
        first, ends, nullable = self._first, self.ends, self._nullable
        implications: dict[tuple[str, Symbol], None] = {}  # a guard, and a guard or word for it
        for head, symbols in self._grammar.rules.values():
            openers: list[Symbol] = []  # of the rest of the rule
            rest_is_nullable = True
            for symbol in reversed(symbols):
                if isinstance(symbol, str):
                    for opener in openers:
                        implications[ends[symbol], opener] = None
                    if rest_is_nullable:
                        implications[ends[symbol], ends[head]] = None
                    if symbol not in nullable:
                        openers, rest_is_nullable = [first[symbol]], False
                    elif first[symbol] not in openers:
                        openers.append(first[symbol])
                else:
                    openers, rest_is_nullable = [symbol], False
            for opener in openers:
                implications[first[head], opener] = None
        if self._grammar.start in ends:
            implications[ends[self._grammar.start], "length"] = None
        atoms = _Atoms()
        return [
            Clause(atoms[guard], (atoms[cause],)) for guard, cause in implications if guard != cause
        ]


class _Atoms(dict[Symbol, Atom]):
    def __missing__(self, symbol: Symbol) -> Atom:
        if isinstance(symbol, str):
            self[symbol] = Atom(symbol, _HERE)
        else:
            self[symbol] = Atom("word", (symbol.text, *_HERE, _ANYWHERE))
        return self[symbol]
