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
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.compiler.context_free.binary import BinaryCfg, Symbol, Word
from gramlog.compiler.context_free.clauses import translation
from gramlog.compiler.context_free.guards import SpanGuards
from gramlog.compiler.deduction import DeductionSystem, DerivationStep
from gramlog.kb.language.terms import Atom, Clause, Var
from gramlog.solvers.partition.bounds import precision
from gramlog.solvers.prediction.left_corners import CERTAIN, Mass, Stage, closure
from gramlog.solvers.prediction.moments import WORKING_DIGITS, GrammarMoments

_Z, _I, _J = map(Var, "ZIJ")


class Tables(NamedTuple):
    """All that has a weight. Its keys and their order do not depend on the costs."""

    rules: list[Mass]
    advances: dict[tuple[str, Symbol, Symbol], Mass]  # a head, what it has read, and what is next
    flows: list[tuple[Stage, Stage, Mass]]
    recursive: set[str]
    emissions: dict[str, dict[Symbol, Mass]]  # by word, from each symbol that may be predicted


class ForwardClauses:
    """Input, beside the sentence: `origin(0)`, and `asked(number of a target, K, past the end)`.

    The root has an edge to each target at each K where it is asked for. Target 0 is the sentence.
    At a position marked `open`, any word may be next.
    """

    def __init__(self, moments: GrammarMoments) -> None:
        self._moments = moments
        self._choices = [choice for own in moments.choices.values() for choice in own]
        rules = tuple(
            moments.grammar.rules[moments.rules[variable][choice.place]]
            for variable, own in moments.choices.items()
            for choice in own
        )
        self.grammar = replace(moments.grammar, rules=rules)
        self._binarised = BinaryCfg(self.grammar, trimmed=True)
        self._speaking = self._with_words()
        self.tables = self._tables(None)
        fresh = self._binarised.names.fresh
        self.origin, self.asked, self.open = map(fresh, ("origin", "asked", "open"))
        self._predicates: dict[tuple[Symbol, bool], str] = {}
        emitters = dict.fromkeys(each for row in self.tables.emissions.values() for each in row)
        self.targets = {symbol: number for number, symbol in enumerate(emitters, 1)}
        self.translation = self._translation()

    def _with_words(self) -> dict[Symbol, None]:
        """What can only be empty is never predicted: it might be so infinitely often."""
        users: dict[Symbol, list[Symbol]] = defaultdict(list)
        for head, symbols in self._binarised.rules.values():
            for symbol in symbols:
                users[symbol].append(head)
        words: list[Symbol] = [symbol for symbol in users if isinstance(symbol, Word)]
        return dict.fromkeys(reachable(words, users.__getitem__))

    @cached_property
    def tables_with_costs(self) -> Tables:
        names, entropies = self._binarised.predicates, self._moments.entropies
        numbers = self._moments.numbers.items()
        return self._tables({names[name]: entropies[n] for name, n in numbers if name in names})

    def _tables(self, entropies: Mapping[str, Decimal] | None) -> Tables:
        advances: dict[tuple[str, Symbol, Symbol], Mass] = defaultdict(Mass)
        corners: dict[str, dict[str, Mass]] = defaultdict(lambda: defaultdict(Mass))
        emissions: dict[str, dict[Symbol, Mass]] = defaultdict(lambda: defaultdict(Mass))
        helpers = self._binarised.helpers
        with precision(WORKING_DIGITS):
            rules = [Mass(c.probability, c.probability * c.cost) for c in self._choices]
            for number, (head, symbols) in self._binarised.rules.items():
                masses = [rules[number]]  # by symbol from the last, with all that follows it
                for symbol in symbols[:0:-1]:
                    rest = entropies[symbol] if entropies and isinstance(symbol, str) else None
                    masses.append(masses[-1] * Mass(CERTAIN.weight, rest) if rest else masses[-1])
                read: Symbol = ""
                for dot, (symbol, mass) in enumerate(zip(symbols, reversed(masses), strict=False)):
                    if dot and symbol in self._speaking:
                        advances[head, read, symbol] += mass
                        if isinstance(symbol, Word):
                            emissions[symbol.text][symbol] = CERTAIN
                    elif isinstance(symbol, Word):
                        emissions[symbol.text][head] += mass
                    elif symbol in self._speaking:
                        corners[symbol][head] += mass
                    read = helpers.get((head, read, symbol), "") if dot else symbol
            nonterminals = (symbol for symbol in self._speaking if isinstance(symbol, str))
            return Tables(rules, advances, *closure(corners, nonterminals), dict(emissions))

    def masses(self, tables: Tables) -> list[Mass]:
        """Give the weight of each tag."""
        earley = [tables.rules[rule] if rule >= 0 else CERTAIN for rule, _ in self._earley_steps]
        forward = [*tables.advances.values(), *(mass for *_, mass in tables.flows)]
        return earley + forward + [CERTAIN] * (len(self.targets) + 2)

    def _translation(self) -> DeductionSystem:
        binarised = self._binarised
        lookahead = SpanGuards(binarised)
        earley = translation(binarised, "earley", lookahead)
        self._earley_steps = earley.steps
        begins: Mapping[Symbol, str] = lookahead.begins  # type: ignore[assignment]
        firsts: dict[Symbol, Symbol] = {}
        for (_, left, _), helper in binarised.helpers.items():
            firsts[helper] = firsts.get(left, left)

        def guard(symbol: Symbol, place: Var) -> tuple[Atom, ...]:
            return (Atom(begins[symbol], (place,)),) if symbol in begins else ()

        rules: list[tuple[Atom, tuple[Atom, ...]]] = []
        for head, read, symbol in self.tables.advances:
            span = Atom(read, (_I, _J)) if isinstance(read, str) else Atom("word", (*read, _I, _J))
            body = self._atom(head, True, _I), *guard(firsts.get(read, read), _I), span
            rules.append((self._atom(symbol, False, _J), body + guard(symbol, _J)))
        for to, source, _ in self.tables.flows:
            rules.append((self._atom(*to, _J), (self._atom(*source, _J), *guard(to.symbol, _J))))
        seed = Atom(self._atom(binarised.start, False, _I).predicate, (_I, _I))
        rules.append((seed, (Atom(self.origin, (_I,)), *guard(binarised.start, _I))))
        root = Atom(binarised.names.fresh("prefixes"), (_Z, _J))
        targets = [
            Atom(binarised.start, (_Z, _I)),
            *(self._atom(s, True, _I) for s in self.targets),
        ]
        rules += [(root, (atom, Atom(self.asked, (n, _I, _J)))) for n, atom in enumerate(targets)]
        clauses = [Clause(*rule, tag) for tag, rule in enumerate(rules, len(earley.steps))]
        steps = earley.steps + (DerivationStep(),) * len(clauses)
        guards = (*lookahead.begins.values(), *lookahead.ends.values())
        clauses += (Clause(Atom(each, (_I,)), (Atom(self.open, (_I,)),)) for each in guards)
        return DeductionSystem((*earley.clauses, *clauses), steps, {}, root.predicate)

    def _atom(self, symbol: Symbol, is_predicted: bool, end: Var) -> Atom:
        key = symbol, is_predicted or symbol not in self.tables.recursive
        if key not in self._predicates:
            stem = symbol if isinstance(symbol, str) else f"'{symbol.text}'"
            name = f"{'predicts' if key[1] else 'wants'}_{stem}"
            self._predicates[key] = self._binarised.names.fresh(name)
        return Atom(self._predicates[key], (_Z, end))
