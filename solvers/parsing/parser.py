"""A grammar's clauses, planned once and run on any number of sentences."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Self

from gramlog.base.collector import collector_paused
from gramlog.base.limits import Limits
from gramlog.compiler.context_free import clauses as context_free
from gramlog.compiler.deduction import GRAMMATICAL, DeductionSystem, sentence_facts
from gramlog.compiler.strategies import BY_SENTENCE, translate
from gramlog.grammars.notation.weights import Weight
from gramlog.grammars.pmcfg import Derivation, Pmcfg
from gramlog.grammars.text.lattice import Lattice
from gramlog.kb.engine import plan
from gramlog.kb.language.terms import Clause, Row
from gramlog.kb.model import Facts, Model, Plan
from gramlog.kb.native.plan import NativeModel, NativePlan
from gramlog.solvers.forest.hypergraph import Hypergraph
from gramlog.solvers.forest.native_forest import native_forest
from gramlog.solvers.forest.wide import Weights
from gramlog.solvers.parsing.cached_plans import cached_plan
from gramlog.solvers.parsing.instances import Instances
from gramlog.solvers.parsing.long_lists import LongLists
from gramlog.solvers.parsing.sentence_plan import SentencePlan

if TYPE_CHECKING:
    from gramlog.base.cache import Entry

_DIGITS_OF_IRRATIONALS = 30

Terminals = Sequence[str] | Lattice
"""A sentence as the rules see it: a terminal for each word, or all that match anywhere."""


def input_facts(terminals: Terminals) -> dict[str, list[Row]]:
    if isinstance(terminals, Lattice):
        return {"word": list(terminals.arcs), "length": [(terminals.end,)]}
    return sentence_facts(terminals)


@collector_paused()
def sentence_parser(
    grammar: Pmcfg, engine: str, strategy: str, limits: Limits, entry: "Entry | None"
) -> "Parser":
    # A plan that calls functions, or that is made for each sentence, cannot be cached.
    if engine == "native" and grammar.is_exact and grammar.deduction not in BY_SENTENCE:
        return cached_parser(grammar, strategy, limits, entry)
    parser = Parser(grammar, translate(grammar, strategy, limits), engine, limits)
    if (grammar.deduction, engine, strategy) == ("features", "native", "earley"):
        from gramlog.solvers.parsing.feature_lists import FeatureLists

        parser.long_lists = FeatureLists(grammar, limits)
    return parser


def cached_parser(grammar: Pmcfg, strategy: str, limits: Limits, entry: "Entry | None") -> "Parser":
    """Give a native parser that keeps its plan, in the cache too, and none of its clauses."""

    def write() -> tuple[list[Clause], DeductionSystem]:
        if grammar.deduction == "spans":
            translation = context_free.translate(grammar, strategy, limits, with_families=True)
        else:
            translation = translate(grammar, strategy, limits)
        return _to_run(translation), replace(translation, clauses=(), trace=None)

    own = entry and entry.part("parser", str(strategy))
    planned, legend = cached_plan(write, "native", limits, own)
    parser = Parser(grammar, legend, "native", limits, planned)
    if grammar.deduction == "spans" and strategy == "earley":
        parser.long_lists = LongLists(grammar, limits)
    return parser


def _to_run(translation: DeductionSystem) -> list[Clause]:
    if translation.sentence:  # bit rows can do all the rest
        return [clause for clause in translation.clauses if clause.head != GRAMMATICAL]
    return list(translation.clauses)


class Parser:
    long_lists: LongLists | None = None

    def __init__(
        self,
        grammar: Pmcfg,
        translation: DeductionSystem,
        engine: str,
        limits: Limits,
        planned: Plan | None = None,
    ):
        self.grammar, self.limits = grammar, limits
        self.steps, self.categories = translation.steps, translation.categories
        self._sentence = translation.sentence
        clauses = _to_run(translation)
        self._instances = None if engine == "native" else Instances(clauses)
        if translation.for_words and not self._instances:
            planned = SentencePlan(translation.for_words, limits)
        self._plan = planned or plan(
            clauses + (self._instances.clauses if self._instances else []), engine, limits
        )
        if isinstance(self._plan, NativePlan):
            self._plan.set_goal(self._sentence)

    def reweighted(self, weights: Sequence[Weight]) -> Self:
        """Give a parser with the same plan, and these weights for the rules."""
        other = copy.copy(self)
        pairs = zip(self.grammar.rules, weights, strict=True)
        rules = (rule if rule.weight is new else rule._replace(weight=new) for rule, new in pairs)
        other.grammar = replace(self.grammar, rules=tuple(rules), weighted=True)
        for cached in ("fractions", "weights"):
            vars(other).pop(cached, None)
        return other

    def can_read(self, terminals: Terminals) -> bool:
        return isinstance(terminals, Lattice) or self.grammar.words.issuperset(terminals)

    def run(self, terminals: Terminals) -> Model:
        if self.long_lists:
            return self.long_lists.run(self._plan, input_facts(terminals), len(terminals))
        return self._plan.run(input_facts(terminals))

    def run_on(self, facts: Facts) -> Model:
        """Take `word` and `length` over the states of an automaton that starts at 0."""
        return self._plan.run(facts)

    def root(self, length: int) -> tuple[str, Row]:
        return (self._sentence, (0, length)) if self._sentence else (GRAMMATICAL.predicate, ())

    def hypergraph(self, model: Model, root: tuple[str, Row]) -> Hypergraph:
        """The root must hold."""
        if self._instances:
            return self._instances.hypergraph(model, root, self.limits)
        assert isinstance(model, NativeModel)
        return native_forest(model, *root, redundant_guards=True)

    @cached_property
    def fractions(self) -> list[Fraction]:
        """The weight of each rule. Parameters must have values."""
        weights = [rule.weight for rule in self.grammar.rules]
        if set(map(type, weights)) <= {Fraction}:
            return weights
        from gramlog.solvers.partition.equations import require_numbers

        require_numbers(self.grammar)
        return [
            each
            if isinstance(each, Fraction)
            else Fraction(str(each.evalf(_DIGITS_OF_IRRATIONALS)))
            for each in weights
        ]

    @cached_property
    def weights(self) -> Weights:
        return Weights([self.fractions[rule] if rule >= 0 else 1 for rule, _ in self.steps])

    @cached_property
    def ones(self) -> Weights:
        return Weights([1] * len(self.steps))

    @cached_property
    def sizes(self) -> Weights:
        """With these the best derivation is the one with the fewest rules."""
        return Weights.of_logs([-1 if rule >= 0 else 0 for rule, _ in self.steps])

    def derivation(self, preorder: Sequence[tuple[int, int]]) -> Derivation:
        """Take the tag and the number of children of each step."""
        built: list[list[Derivation]] = []
        for tag, count in reversed(preorder):
            joined = built.pop() if count else []
            if count == 2:
                joined += built.pop()
            rule, order = self.steps[tag]
            if rule >= 0:
                children = joined if order is None else [joined[place] for place in order]
                joined = [Derivation(self.grammar.rules[rule], children)]
            elif order and (side := self.steps[tag].hook) is not None:
                hook = joined.pop(side)
                hook.children = [*joined, *hook.children] if side else [*hook.children, *joined]
                joined = [hook]
            built.append(joined)
        return built[0][0]
