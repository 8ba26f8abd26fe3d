"""The forest of all the derivations of a goal's answers.

Each clause and each fact has a tag. The root has one edge to each answer.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gramlog.base.graphs import reachable
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.compiler.deduction import DeductionSystem, DerivationStep
from gramlog.grammars.pmcfg import Rule
from gramlog.kb.engine import check_engine
from gramlog.kb.language.binding import flattened
from gramlog.kb.language.rules import Rules, is_plain_fact
from gramlog.kb.language.terms import Atom, Clause, Row, Var, atoms
from gramlog.kb.model import Model
from gramlog.kb.native.plan import NativeModel, NativePlan
from gramlog.kb.overflow import check_overflow
from gramlog.kb.relations import GIVEN, Relations
from gramlog.kb.rewrite.magic import magic_sets
from gramlog.kb.rewrite.tagging import HELPER_TAG, chained
from gramlog.solvers.forest.hypergraph import Hypergraph
from gramlog.solvers.forest.stored_forest import StoredForest
from gramlog.solvers.parsing.parser import Parser
from gramlog.solvers.programs.weights import ClausesAsRules, is_test, rule_of, rules_of_facts

GOAL = 1  # the tag of the goal's clause
FIRST_RULE = 2  # the tag of the first rule; the others follow

_LONGEST_DEMANDING_BODY = 12  # each demand repeats the atoms before it


class _Leaves(NamedTuple):
    predicate: str
    rows: Sequence[Row]
    tags: range


class ProgramParser(Parser):
    """A program that has been run. To a `Chart` it is the parser of a grammar of its clauses."""

    def __init__(
        self,
        goal: Clause,
        program: Rules,
        given: Mapping[str, Sequence[Row]],
        semiring: object,
        engine: str,
        limits: Limits,
    ) -> None:
        check_engine(engine)
        self.goal = goal
        self._names = Names([*program.arities, *given, goal.head.predicate])
        self._root = Atom(self._names.fresh("root"))
        self._rules: list[Rule] = []
        self._leaves: list[_Leaves] = []
        self._inputs: dict[str, Sequence[Row]] = {}
        self.places: dict[tuple[int, str], list[int]] = {}  # of children, by tag and head

        def used(name: str) -> list[str]:
            return [a.predicate for c in program.by_head.get(name, ()) for a in atoms(c.body)]

        clauses = [Clause(self._root, (goal.head,), HELPER_TAG), goal._replace(tag=GOAL)]
        for name in reachable([atom.predicate for atom in atoms(goal.body)], used):
            clauses += self._tagged(
                name, program.by_head.get(name, []), given.get(name, ()), semiring
            )
        grammar = ClausesAsRules("", tuple(self._rules), True, program.source)
        steps = (DerivationStep(),) * FIRST_RULE + (*map(DerivationStep, range(len(self._rules))),)
        clauses = self._binary([*map(flattened, clauses)], in_order=not isinstance(semiring, str))
        planned = NativePlan(clauses, limits, ordered=True) if engine == "native" else None
        system = DeductionSystem(tuple(clauses), steps, {})
        super().__init__(grammar, system, engine, limits, planned)
        model = self.model = self._plan.run(self._inputs, past_overflow=True)
        self.relations = Relations(lambda name: dict.fromkeys(model.rows(name), GIVEN))
        if model.overflowed:
            check_overflow(clauses, self.relations)
        self.has_answers = model.holds(*self.root(0))

    def _tagged(
        self, name: str, own: Sequence[Clause], given: Sequence[Row], semiring: object
    ) -> list[Clause]:
        """Give the rules of a predicate, and set its facts aside."""
        weighs = not (own and is_test(own[0]))
        clauses = [clause._replace(tag=-1) for clause in own if not is_plain_fact(clause)]
        stated = [clause for clause in own if is_plain_fact(clause)]
        if weighs:
            clauses = [c._replace(tag=tag) for tag, c in enumerate(clauses, self._next_tag)]
            self._rules += [rule_of(each, semiring) for each in own if not is_plain_fact(each)]
        else:
            stated, given = [], [*given, *(each.head.args for each in stated)]  # type: ignore[list-item]
        rows, rules = rules_of_facts(name, stated, given, semiring)
        if not rows:
            return clauses
        holder = name
        if clauses:  # magic sets may copy the predicate, and each copy must have the facts
            holder, args = self._names.fresh(f"given_{name}"), _variables(len(rows[0]))
            clauses.append(
                Clause(Atom(name, args), (Atom(holder, args),), HELPER_TAG if weighs else -1)
            )
        self._inputs[holder] = rows
        if weighs:
            self._leaves.append(
                _Leaves(holder, rows, range(self._next_tag, self._next_tag + len(rows)))
            )
            self._rules += rules
        return clauses

    @property
    def _next_tag(self) -> int:
        return FIRST_RULE + len(self._rules)

    def _binary(self, clauses: list[Clause], in_order: bool) -> list[Clause]:
        lengths = {clause.tag: len(clause.body) for clause in clauses}
        is_bound = any(type(arg) is not Var for atom in atoms(self.goal.body) for arg in atom.args)
        if is_bound and all(len(clause.body) <= _LONGEST_DEMANDING_BODY for clause in clauses):
            clauses = magic_sets(clauses, self._root, self._names)
        for predicate, rows, _ in self._leaves:  # only the head of a tagged clause is a node
            args = _variables(len(rows[0]))
            never = Atom(self._names.numbered("never"), args)
            clauses.append(Clause(Atom(predicate, args), (never,), HELPER_TAG))
        nodes = {clause.head.predicate for clause in clauses if clause.tag >= 0}
        binary = [clause for clause in clauses if clause.tag <= HELPER_TAG]
        for clause in (clause for clause in clauses if clause.tag > HELPER_TAG):
            chain, places = chained(clause, clause.tag, nodes, self._names, in_order)
            guards = len(clause.body) - lengths[clause.tag]
            self.places[clause.tag, clause.head.predicate] = [place - guards for place in places]
            binary += chain
        return binary

    def root(self, length: int) -> tuple[str, Row]:
        return self._root.predicate, ()

    def hypergraph(self, model: Model, root: tuple[str, Row]) -> Hypergraph:
        if self._instances:
            leaves = (
                (name, row, tag)
                for name, rows, tags in self._leaves
                for row, tag in zip(rows, tags, strict=True)
            )
            return self._instances.hypergraph(model, root, self.limits, leaves)
        assert isinstance(model, NativeModel)
        assert model.joins is not None
        for each in self._leaves:
            model.joins.add_leaves(*each)
        return StoredForest(model.joins, *root)


def _variables(count: int) -> tuple[Var, ...]:
    return tuple([Var(f"V{column}") for column in range(count)])
