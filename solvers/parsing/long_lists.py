"""Parse long right-recursive lists in linear time, where lookahead does not show their ends.

    S -> L 'a' 'b'      L -> 'a' L | 'a'      any `a` may end all the Ls that have begun

The left-recursive form of the grammar finds where such lists do end in a full parse. The grammar's
own clauses then run with just those positions as their `ends` guards. They lose only facts that
are in no parse, so the forest is the same, edge for edge.
"""

from collections.abc import Sequence
from functools import cached_property

from gramlog.base.errors import LimitError
from gramlog.base.limits import Limits
from gramlog.compiler.context_free.binary import BinaryCfg
from gramlog.compiler.context_free.clauses import deduction_system, translate
from gramlog.compiler.context_free.guards import SpanGuards
from gramlog.compiler.context_free.right_recursion import LeftRecursive, left_recursive
from gramlog.compiler.deduction import GRAMMATICAL, DeductionSystem
from gramlog.compiler.lookahead import HERE
from gramlog.grammars.pmcfg import Pmcfg
from gramlog.kb.language.terms import Atom, Clause, Row
from gramlog.kb.model import Facts, Model, Plan
from gramlog.kb.native.plan import NativeModel, NativePlan
from gramlog.solvers.forest.native_forest import native_forest
from gramlog.solvers.forest.walk import Walk
from gramlog.solvers.parsing.cached_plans import cached_plan

LONG = 256  # words; for a shorter sentence, quadratic time costs less than two more runs


def in_linear_time(plan: Plan, facts: Facts, length: int, grammar: Pmcfg) -> NativeModel | None:
    """Run the plan, but give None if it needs more than a fixed number of facts for each word."""
    assert isinstance(plan, NativePlan)
    try:
        return plan.with_most_facts(_facts_per_word(grammar) * (length + 1)).run(facts)
    except LimitError:
        return None


def _facts_per_word(grammar: Pmcfg) -> int:
    return 16 + 4 * len(grammar.fanouts)


class LongLists:
    """For a CFG under Earley's strategy. Nothing is compiled until a sentence needs it."""

    _tries_lookahead = True  # before it looks for the ends of lists

    def __init__(self, grammar: Pmcfg, limits: Limits) -> None:
        self._grammar, self._limits = grammar, limits

    def rewritten_for(self, length: int) -> Pmcfg | None:
        """Give the left-recursive grammar, if a sentence of this length may need it."""
        if length < LONG or length < 2 * _facts_per_word(self._grammar) or not self._left_recursive:
            return None
        return self._left_recursive.grammar

    def run(self, plan: Plan, facts: Facts, length: int) -> Model:
        """`plan` is the grammar's usual one."""
        if rewritten := self.rewritten_for(length):
            if self._tries_lookahead and (
                model := in_linear_time(plan, facts, length, self._grammar)
            ):
                return model
            if model := in_linear_time(self._recogniser[0], facts, length, rewritten):
                guided, ends = self._guided
                return guided.run({**facts, ends: self._ends(model, length)})
        return plan.run(facts)

    @cached_property
    def _left_recursive(self) -> LeftRecursive | None:
        return left_recursive(self._grammar)

    @cached_property
    def _recogniser(self) -> tuple[Plan, DeductionSystem]:
        assert self._left_recursive
        system = translate(self._left_recursive.grammar, "earley", self._limits, with_families=True)
        return self._planned(system.clauses), system

    def _ends(self, model: NativeModel, length: int) -> list[Row]:
        """List the number of each recursion with each position at which it ends in a parse."""
        system = self._recogniser[1]
        assert self._left_recursive
        assert system.sentence
        if not model.holds(system.sentence, (0, length)):
            return []
        numbers = {
            a: n for n, each in enumerate(self._left_recursive.recursions) for a in each.entries
        }
        entries = {p: numbers[a] for p, (a, _) in system.categories.items() if a in numbers}
        forest = native_forest(model, system.sentence, (0, length), redundant_guards=True)
        useful = Walk(forest).finish().facts()
        return sorted({(entries[name], span[1]) for name, span in useful if name in entries})

    @cached_property
    def _guided(self) -> tuple[Plan, str]:
        """The usual clauses with the usual tags, and the predicate that takes `_ends`."""
        assert self._left_recursive
        usual, binary, guards = self._usual()
        ends = binary.names.fresh("list_ends")
        given = {
            guard: Clause(Atom(guard, HERE), (Atom(ends, (number, *HERE)),))
            for number, recursion in enumerate(self._left_recursive.recursions)
            for member in recursion.members
            if (guard := guards.ends.get(binary.symbols[member]))
        }
        kept = [clause for clause in usual if clause.head.predicate not in given]
        return self._plan_of([*kept, *given.values()]), ends

    def _usual(self) -> tuple[Sequence[Clause], BinaryCfg, SpanGuards]:
        binary = BinaryCfg(self._grammar, trimmed=True, with_families=True)
        guards = SpanGuards(binary)
        return deduction_system(binary, "earley", guards).clauses, binary, guards

    def _plan_of(self, clauses: Sequence[Clause]) -> Plan:
        """Plan the usual clauses, or some that are made from them."""
        return self._planned(clauses)

    def _planned(self, clauses: Sequence[Clause]) -> Plan:
        chains = [clause for clause in clauses if clause.head != GRAMMATICAL]
        return cached_plan(lambda: (chains, None), "native", self._limits, None)[0]
