"""A goal and the rules that it depends on, checked and planned once for many sets of facts."""

from collections.abc import Iterable, Mapping, Sequence, Set

from gramlog.base.collector import collector_paused
from gramlog.base.errors import Source
from gramlog.base.limits import Limits
from gramlog.base.names import Names
from gramlog.kb.evaluation import Evaluation
from gramlog.kb.language.binding import outer_variables
from gramlog.kb.language.capitals import Domains, warn_of_capitals
from gramlog.kb.language.reader import Goal, read_goal, read_program
from gramlog.kb.language.rules import Rules, checked_rules
from gramlog.kb.language.safety import check_arities, check_known, check_safety, warn_of_undefined
from gramlog.kb.language.terms import Arithmetic, Atom, Clause, Constant, Row, Var, atoms
from gramlog.kb.language.values import sorted_rows
from gramlog.kb.model import Facts, Model
from gramlog.kb.proofs import Explanation, Proof, Prover
from gramlog.kb.top_down import instance, matched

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


def as_answers(goal: Clause, rows: Iterable[Row]) -> list[Answer]:
    names = [variable.name for variable in outer_variables(Clause(goal.head))]
    with collector_paused():
        return [dict(zip(names, row, strict=True)) for row in rows]


def lone_atom(goal: Clause) -> Atom | None:
    """Give the goal's atom, if it can be answered by reading one relation."""
    first, *rest = goal.body
    if rest or not isinstance(first, Atom) or any(isinstance(a, Arithmetic) for a in first.args):
        return None
    return first


def read_off(goal: Clause, atom: Atom, model: Model) -> list[Row]:
    pattern = [arg if isinstance(arg, str | int) else None for arg in atom.args]
    rows = model.matching(atom.predicate, pattern)
    if atom.args == goal.head.args:
        return rows
    free = [arg for arg in atom.args if isinstance(arg, Var)]
    if len(set(free)) < len(free):
        found = (matched(atom.args, row, {}) for row in rows)
        return list({instance(goal.head.args, each) for each in found if each is not None})
    columns = [atom.args.index(variable) for variable in goal.head.args]
    return list({tuple([row[column] for column in columns]) for row in rows})


class PreparedGoal:
    """`goal` comes from `checked_goal`. Facts must have the right arities. Threads may share it."""

    def __init__(self, goal: Clause, rules: Rules, engine: str, limits: Limits) -> None:
        self._goal, self._atom = goal, lone_atom(goal)
        self._slice = rules.slice(atom.predicate for atom in atoms(goal.body))
        if self._atom is None:
            self._slice.rules.append(goal)
        self._evaluation = Evaluation(self._slice, engine, limits)

    def answers(self, facts: Facts) -> list[Answer]:
        """`[{}]` is yes and `[]` is no."""
        return as_answers(self._goal, self._rows(self._evaluation.run(facts)))

    def why(self, facts: Facts, explain: Explanation | None = None) -> list[tuple[Answer, Proof]]:
        outcome = self._evaluation.run(facts, ordered=True)
        rows = self._rows(outcome)
        prover = Prover(self._slice.rules, self._slice.stated, outcome.timed(), explain)
        with collector_paused():
            proofs = prover.prove(self._goal, rows)
        return list(zip(as_answers(self._goal, rows), proofs, strict=True))

    def _rows(self, model: Model) -> Sequence[Row]:
        if self._atom is None:
            return sorted_rows(model.rows(self._goal.head.predicate))
        return sorted_rows(read_off(self._goal, self._atom, model))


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
