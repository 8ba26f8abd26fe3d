"""Stolcke's (1995) forward probabilities, as more clauses beside Earley's.

    VP -> V NP PP        wants_PP(0,J) :- predicts_VP(0,I), VP_1(I,J).
                         predicts_V(0,J) :- predicts_VP(0,J).

The inside weight of `predicts_B(0,J)` is the probability of the first J words with a B to come. A
clause weighs what its rules do together: in the normalised grammar, all that they have yet to
derive weighs 1. Left recursion is solved once, in the closure; behind an empty symbol, it stays a
cycle of the forest. Lookahead hides nothing here: what it drops cannot go on with the next word.
"""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from gramlog.compiler.context_free.binary import BinaryCfg, SymbolOrWord, right_side
from gramlog.compiler.context_free.clauses import deduction_system, span_atom
from gramlog.compiler.context_free.guards import SpanGuards
from gramlog.compiler.deduction import DeductionSystem
from gramlog.compiler.productions import HELPER, Symbol
from gramlog.kb.language.terms import Atom, Clause, Var, atoms
from gramlog.solvers.partition.bounds import precision
from gramlog.solvers.prediction.chain_clauses import Input, WeightedChain, nonempty_symbols
from gramlog.solvers.prediction.left_corners import CERTAIN, Expectation, PredictionStage, closure
from gramlog.solvers.prediction.moments import WORKING_DIGITS, GrammarMoments

_Z, _I, _J = map(Var, "ZIJ")

_Advance = tuple[Symbol, SymbolOrWord, SymbolOrWord]  # a head, what it has read, and what is next


class Tables(NamedTuple):
    """All that has a weight. Its keys and their order do not depend on the costs."""

    rules: list[Expectation]
    advances: dict[_Advance, Expectation]
    flows: list[tuple[PredictionStage, PredictionStage, Expectation]]
    recursive: set[str]
    emissions: dict[str, dict[SymbolOrWord, Expectation]]  # by word, and by predicted symbol


class ChainClauses(NamedTuple):
    """The clauses with their weights, and with no lookahead."""

    clauses: list[WeightedChain]
    predictions: dict[str, str]  # by the predicate of a span, what must hold where it starts
    emissions: dict[str | None, dict[str, Decimal]]  # by next word, or None, and by predicate


class ForwardClauses:
    """Input, beside the sentence: `origin(0)`, and `asked(number of a target, K, past the end)`.

    The root has an edge to each target at each K where it is asked for. Target 0 is the sentence.
    Without `earley` they have no guards, and serve only for `chains`.
    """

    def __init__(self, moments: GrammarMoments, earley: bool = True) -> None:
        self._moments = moments
        self._choices = [choice for own in moments.choices.values() for choice in own]
        self.grammar = moments.positive_grammar
        self._binary = BinaryCfg(self.grammar, trimmed=True)
        self._rules = [
            (production.step.rule, head, right_side(production))
            for head, production in self._binary.written
        ]
        # What can only be empty is never predicted: it might be so infinitely often.
        self._nonempty: dict[SymbolOrWord, None] = nonempty_symbols(
            (rule[1:] for rule in self._rules), str
        )
        self.tables = self._tables(None)
        fresh = self._binary.names.fresh
        self.origin, self.asked = fresh("origin"), fresh("asked")
        self._predicates: dict[tuple[SymbolOrWord, bool], str] = {}
        emitters = dict.fromkeys(each for row in self.tables.emissions.values() for each in row)
        self.targets = {symbol: number for number, symbol in enumerate(emitters, 1)}
        self.translation = self._translation(SpanGuards(self._binary) if earley else None)

    @cached_property
    def tables_with_costs(self) -> Tables:
        symbols, entropies = self._binary.symbols, self._moments.entropies
        numbers = self._moments.numbers.items()
        return self._tables({symbols[s]: entropies[n] for s, n in numbers if s in symbols})

    def _tables(self, entropies: Mapping[Symbol, Decimal] | None) -> Tables:
        advances: dict[_Advance, Expectation] = defaultdict(Expectation)
        corners: dict[str, dict[str, Expectation]] = defaultdict(lambda: defaultdict(Expectation))
        emissions: dict[str, dict[SymbolOrWord, Expectation]] = defaultdict(
            lambda: defaultdict(Expectation)
        )
        helpers, names = self._binary.helpers, self._binary.predicates
        with precision(WORKING_DIGITS):
            rules = [Expectation(c.probability, c.probability * c.cost) for c in self._choices]
            for number, head, symbols in self._rules:
                masses = [rules[number]]  # by symbol from the last, with all that follows it
                for symbol in symbols[:0:-1]:
                    rest = entropies[symbol] if entropies and isinstance(symbol, Symbol) else None
                    masses.append(
                        masses[-1] * Expectation(CERTAIN.weight, rest) if rest else masses[-1]
                    )
                read: SymbolOrWord = ""
                for dot, (symbol, mass) in enumerate(zip(symbols, reversed(masses), strict=False)):
                    if dot and symbol in self._nonempty:
                        advances[head, read, symbol] += mass
                        if isinstance(symbol, str):
                            emissions[symbol][symbol] = CERTAIN
                    elif isinstance(symbol, str):
                        emissions[symbol][head] += mass
                    elif symbol in self._nonempty:
                        corners[names[symbol]][names[head]] += mass
                    read = helpers.get((head, read, symbol), "") if dot else symbol
            nonterminals = (
                names[symbol] for symbol in self._nonempty if isinstance(symbol, Symbol)
            )
            return Tables(rules, advances, *closure(corners, nonterminals), dict(emissions))

    def masses(self, tables: Tables) -> list[Expectation]:
        """Give the weight of each tag."""
        earley = [tables.rules[rule] if rule >= 0 else CERTAIN for rule, _ in self._earley_steps]
        forward = [*tables.advances.values(), *(mass for *_, mass in tables.flows)]
        return earley + forward + [CERTAIN] * (len(self.targets) + 2)

    def chains(self) -> ChainClauses:
        """`origin` is a span here, before the first word, so that no prediction is empty."""
        binary, masses = self._binary, self.masses(self.tables)
        ended, origin = binary.names.fresh("ended"), Input(None)
        clauses = [WeightedChain(ended, (origin, binary.predicates[binary.start]), CERTAIN.weight)]
        for head, body, tag, _, _ in self.translation.clauses:
            if tag > 0 and head.predicate != self.translation.sentence:
                parts = [
                    origin if name == self.origin else Input(str(args[0])) if args[2:] else name
                    for name, args in atoms(body)
                    if args[1:] or name == self.origin
                ]
                clauses.append(WeightedChain(head.predicate, tuple(parts), masses[tag].weight))

        def predicts(symbol: SymbolOrWord) -> str:
            return self._atom(symbol, True, _J).predicate

        owners = {helper: head for (head, _, _), helper in binary.helpers.items()}
        predictions = {name: predicts(owners.get(s, s)) for s, name in binary.predicates.items()}
        emissions: dict[str | None, dict[str, Decimal]] = {None: {ended: CERTAIN.weight}}
        for word, row in self.tables.emissions.items():
            emissions[word] = {predicts(symbol): mass.weight for symbol, mass in row.items()}
        return ChainClauses(clauses, predictions, emissions)

    def _translation(self, guards: SpanGuards | None) -> DeductionSystem:
        binary = self._binary
        earley = deduction_system(binary, "earley" if guards else "bottom-up", guards)
        self._earley_steps = earley.steps
        names = binary.predicates
        symbols = {name: symbol for symbol, name in names.items()}
        firsts: dict[SymbolOrWord, SymbolOrWord] = {}
        for (_, left, _), helper in binary.helpers.items():
            firsts[helper] = firsts.get(left, left)

        def guard(symbol: SymbolOrWord, place: Var) -> tuple[Atom, ...]:
            if guards and isinstance(symbol, Symbol) and symbol in guards.begins:
                return (Atom(guards.begins[symbol], (place,)),)
            return ()

        rules: list[tuple[Atom, tuple[Atom, ...]]] = []
        for head, read, symbol in self.tables.advances:
            span = span_atom(names, (_I, _J), read)
            body = self._atom(head, True, _I), *guard(firsts.get(read, read), _I), span
            rules.append((self._atom(symbol, False, _J), body + guard(symbol, _J)))
        for to, source, _ in self.tables.flows:
            symbol = symbols[to.symbol]
            cause = self._atom(symbols[source.symbol], source.is_predicted, _J)
            rules.append((self._atom(symbol, to.is_predicted, _J), (cause, *guard(symbol, _J))))
        seed = Atom(self._atom(binary.start, False, _I).predicate, (_I, _I))
        rules.append((seed, (Atom(self.origin, (_I,)), *guard(binary.start, _I))))
        root = Atom(binary.names.fresh("prefixes"), (_Z, _J))
        targets = [
            Atom(names[binary.start], (_Z, _I)),
            *(self._atom(s, True, _I) for s in self.targets),
        ]
        rules += [(root, (atom, Atom(self.asked, (n, _I, _J)))) for n, atom in enumerate(targets)]
        clauses = [Clause(*rule, tag) for tag, rule in enumerate(rules, len(earley.steps))]
        steps = earley.steps + (HELPER,) * len(clauses)
        return DeductionSystem((*earley.clauses, *clauses), steps, {}, root.predicate)

    def _atom(self, symbol: SymbolOrWord, is_predicted: bool, end: Var) -> Atom:
        is_word = isinstance(symbol, str)
        stem = f"'{symbol}'" if isinstance(symbol, str) else self._binary.predicates[symbol]
        key = symbol, is_predicted or is_word or stem not in self.tables.recursive
        if key not in self._predicates:
            name = f"{'predicts' if key[1] else 'wants'}_{stem}"
            self._predicates[key] = self._binary.names.fresh(name)
        return Atom(self._predicates[key], (_Z, end))
