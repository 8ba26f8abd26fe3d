"""A goal and the rules that it depends on, checked and planned once for many sets of facts."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from functools import cached_property

from gramlog.base.collector import collector_paused
from gramlog.base.errors import GramlogError, Source
from gramlog.base.frames import Rows
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.kb.answer_table import AnswerTable
from gramlog.kb.evaluation import Evaluation
from gramlog.kb.language.binding import outer_variables
from gramlog.kb.language.capitals import Domains, warn_of_capitals
from gramlog.kb.language.reader import Goal, read_goal, read_program
from gramlog.kb.language.rules import Rules, checked_rules
from gramlog.kb.language.safety import check_arities, check_known, check_safety, warn_of_undefined
from gramlog.kb.language.terms import Arithmetic, Atom, Clause, Constant, Var, atoms, weight_of
from gramlog.kb.model import Facts
from gramlog.kb.native.fact_table import FactTable
from gramlog.kb.proofs import Explanation, Proof, Prover

Answer = dict[str, Constant]


def checked_goal(goal: Goal, arities: Mapping[str, int], given: Iterable[str] = ()) -> Clause:
    """Make the clause whose facts are the answers. `given` predicates may have any arity.

    Its head has the variables of the goal, but for those that begin with `_`.
    """
    known = {*arities, *given}
    check_known(goal.clause, goal.source, known)
    name = Names(known).fresh("?-")
    shown = tuple(var for var in outer_variables(goal.clause) if not var.name.startswith("_"))
    clause = goal.clause._replace(head=Atom(name, shown))
    check_arities([clause], goal.source, arities)
    check_safety(goal.clause._replace(head=Atom(name)), goal.source)
    return clause


def shown_variables(goal: Clause) -> list[str]:
    return [variable.name for variable in outer_variables(Clause(goal.head))]


def as_answers(table: AnswerTable) -> Rows[Answer]:
    with collector_paused():
        answers = [dict(zip(table.variables, row, strict=True)) for row in table]
    return Rows(answers, table.variables)


def lone_atom(goal: Clause) -> Atom | None:
    """Give the goal's atom, if it can be answered by reading one relation."""
    first, *rest = goal.body
    if rest or not isinstance(first, Atom) or any(isinstance(a, Arithmetic) for a in first.args):
        return None
    return first


def read_off(goal: Clause, atom: Atom, rows: FactTable) -> AnswerTable:
    """Turn a new table of the atom's predicate into the answers."""
    if atom.args != goal.head.args:
        rows.select(atom.args, goal.head.args)
    rows.sort()
    return AnswerTable(shown_variables(goal), rows)


class PreparedGoal:
    """`goal` comes from `checked_goal`. Facts must have the right arities. Threads may share it."""

    def __init__(self, goal: Clause, rules: Rules, engine: str, limits: Limits) -> None:
        self._goal, self._engine, self._limits = goal, engine, limits
        self._atom = lone_atom(goal) or goal.head
        self._slice = rules.slice(atom.predicate for atom in atoms(goal.body))
        self._rules = self._slice.rules.copy()
        if self._atom is goal.head:
            self._slice.rules.append(goal)
        self._evaluation = Evaluation(self._slice, engine, limits)

    def table(self, facts: Facts) -> AnswerTable:
        atom = self._goal.head if self._on_demand else self._atom
        model = (self._on_demand or self._evaluation).run(facts)
        rows = model.table(atom.predicate, len(atom.args), self._limits)
        del model  # sorting can use its memory
        return read_off(self._goal, atom, rows)

    def answers(self, facts: Facts) -> Rows[Answer]:
        """`[{}]` is yes and `[]` is no."""
        return as_answers(self.table(facts))

    def why(self, facts: Facts, explain: Explanation | None = None) -> list[tuple[Answer, Proof]]:
        model, atom = self._evaluation.run(facts, ordered=True), self._atom
        rows = model.table(atom.predicate, len(atom.args), self._limits)
        table = read_off(self._goal, atom, rows)
        prover = Prover(self._slice.rules, self._slice.stated, model.timed(), explain)
        with collector_paused():
            proofs = prover.prove(self._goal, list(table))
        return list(zip(as_answers(table), proofs, strict=True))

    @cached_property
    def _on_demand(self) -> Evaluation | None:
        """The goal after magic sets, if its constants restrict anything.

        Chains are bound only at their start, which bit rows can use.
        """
        args = (arg for atom in atoms(self._goal.body) for arg in atom.args)
        if not self._rules or all(isinstance(arg, Var) for arg in args):
            return None
        from gramlog.kb.native.chain_finder import find_chains
        from gramlog.kb.rewrite.demand import demanded

        names = Names([*self._slice.predicates, self._goal.head.predicate])
        clauses = demanded(
            self._goal, self._rules, names, find_chains(self._rules).end_guards.keys()
        )
        if clauses is None:
            return None
        return Evaluation(replace(self._slice, rules=clauses), self._engine, self._limits)


class Query(PreparedGoal):
    """A user's goal and rules, over `external` predicates whose facts the caller computes.

    `needed` names those of them that the answers depend on. The rules may take the name of one
    that is `replaceable` for a predicate of their own.
    """

    def __init__(
        self,
        goal: str,
        rules: Source | None,
        external: Mapping[str, int],
        engine: str,
        limits: Limits,
        replaceable: Set[str] = frozenset(),
        domains: Domains | None = None,
    ) -> None:
        clauses, goals = read_program(rules, limits) if rules else ([], [])
        if rules and (weight := next(filter(None, map(weight_of, clauses)), None)):
            message = "the rules of a query take no weights; those of `gramlog run` do"
            raise GramlogError(message, rules.at(weight.line, weight.column))
        replaced = replaceable & {clause.head.predicate for clause in clauses}
        external = {name: arity for name, arity in external.items() if name not in replaced}
        checked = checked_rules(clauses, goals, rules, external)
        asked = read_goal(goal, limits)
        clause = checked_goal(asked, {**external, **checked.arities})
        warn_of_capitals([clause], asked.source, domains or {})
        if rules:
            warn_of_capitals(checked.clauses, rules, domains or {})
            warn_of_undefined(checked.clauses, rules, external)
        super().__init__(clause, checked, engine, limits)
        self.needed = frozenset(name for name in self._slice.predicates if name in external)
