"""Derive only what a goal's constants call for: prepare a user's program for magic sets.

A predicate gets a copy for each set of arguments that its calls bind, whose bodies take first the
atoms that those arguments reach. A predicate that some call needs whole is left as it is.

Where each recursive call only hands on the free arguments, or only the bound ones, there is no need
to know which call an answer is to (Naughton, Ramakrishnan, Sagiv and Ullman 1989):

    ?- path(a,Z).                               called(a).
    path(X,Z) :- edge(X,Z).                     answer(Z) :- called(X), edge(X,Z).
    path(X,Z) :- edge(X,Y), path(Y,Z).          called(Y) :- called(X), edge(X,Y).
    path(X,Z) :- path(X,Y), edge(Y,Z).          answer(Z) :- answer(Y), edge(Y,Z).
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence, Set

from gramlog.base.graphs import reachable
from gramlog.base.names import Names
from gramlog.kb.language.binding import flattened, fresh_variables
from gramlog.kb.language.dependencies import used_by
from gramlog.kb.language.terms import Atom, Clause, Comparison, Literal, Term, Var, atoms, variables
from gramlog.kb.language.writer import write_literal
from gramlog.kb.rewrite.magic import Adornment, magic_sets

_LONGEST_BODY = 12  # each call repeats the atoms before it
_COPIES_OF_A_PREDICATE = 8  # on average; there may be one for each subset of its arguments


def demanded(
    goal: Clause, rules: Sequence[Clause], names: Names, by_start: Set[str] = frozenset()
) -> list[Clause] | None:
    """Give clauses that define the goal's head, or None if its constants would spare nothing.

    They read the given facts of any predicate. Those in `by_start` bind only their first argument.
    """
    program = _Program([*rules, goal], names, by_start)
    is_factored = program.factor(goal.head.predicate)
    copies = program.adorned(goal.head.predicate)
    if copies is None or (len(copies) == 1 and not is_factored):
        return None
    others = [
        each for name in program.clauses if name in program.whole for each in program.clauses[name]
    ]
    return [*magic_sets(copies, goal.head, names), *others]


class _Program:
    def __init__(self, clauses: Iterable[Clause], names: Names, by_start: Set[str]) -> None:
        self.names, self.by_start = names, by_start
        self.clauses: dict[str, list[Clause]] = defaultdict(list)
        for clause in clauses:
            # The order of a body must not decide what is derived, or it could decide an overflow.
            body = tuple(sorted(clause.body, key=write_literal))
            self.clauses[clause.head.predicate].append(flattened(clause._replace(body=body)))
        self.derived = set(self.clauses)
        self.whole: set[str] = set()

    def used_by(self, name: str) -> list[str]:
        return used_by(self.clauses, name)

    def factor(self, goal_name: str) -> bool:
        """Answer the goal's calls that have constants by reachability, where that is possible."""
        [goal] = self.clauses[goal_name]
        body = tuple([self._factored(part) if type(part) is Atom else part for part in goal.body])
        self.clauses[goal_name] = [goal._replace(body=body)]
        return body != goal.body

    def _factored(self, call: Atom) -> Atom:
        name, bound = call.predicate, _bound_columns(call, set())
        others = {used for used in self.used_by(name) if used != name}
        if not bound or name not in self.used_by(name) or others & self.derived:
            return call
        called, answer = self.names.fresh(f"called_{name}"), self.names.fresh(f"answer_{name}")

        def halves(atom: Atom) -> tuple[Atom, Atom]:
            free = (arg for column, arg in enumerate(atom.args) if column not in bound)
            return Atom(called, tuple(atom.args[c] for c in bound)), Atom(answer, tuple(free))

        guard, result = halves((given := _given(name, name, len(call.args))).head)
        made = [Clause(halves(call)[0]), Clause(result, (guard, *given.body))]
        for clause in self.clauses[name]:
            if (factored := _factored_clause(clause, halves)) is None:
                return call
            made.append(factored)
        for clause in made:
            self.clauses[clause.head.predicate].append(clause)
        self.whole |= {called, answer}
        return halves(call)[1]

    def adorned(self, goal_name: str) -> list[Clause] | None:
        """Give the goal and the copies that it calls, or None if they are too many."""
        while True:
            copies = _Copies(self, goal_name)
            if len(copies.names) > _COPIES_OF_A_PREDICATE * len(self.derived):
                return None
            if not copies.needed_whole:
                return copies.clauses
            found = reachable(copies.needed_whole, self.used_by)
            self.whole.update(self.derived.intersection(found))


def _factored_clause(clause: Clause, halves: Callable[[Atom], tuple[Atom, Atom]]) -> Clause | None:
    """`halves` gives the `called` atom of the bound arguments, and `answer` of the others."""
    guard, result = halves(clause.head)
    name, uses = clause.head.predicate, Counter[Term](variables([clause.head, *clause.body]))
    calls = [halves(part) for part in clause.body if type(part) is Atom and part.predicate == name]
    rest = [part for part in clause.body if type(part) is not Atom or part.predicate != name]
    answers = [answer for called, answer in calls if called == guard]
    if answers and any(uses[arg] != 1 + len(answers) for arg in guard.args):
        return None
    body = (*(answers or [guard]), *rest)
    onward = [call for call in calls if call[0] != guard]
    if not onward:
        return Clause(result, body)
    (called, passed), *more = onward
    known = set(variables([part for part in body if type(part) is Atom]))
    if more or passed != result or any(uses[arg] != 2 for arg in passed.args):
        return None
    return Clause(called, body) if known.issuperset(variables([called, *rest])) else None


class _Copies:
    """They are of no use unless `needed_whole` is empty."""

    def __init__(self, program: _Program, goal_name: str) -> None:
        self.program = program
        self.names: dict[tuple[str, Adornment], str] = {(goal_name, ()): goal_name}
        self.agenda = list(self.names)
        self.clauses: list[Clause] = []
        self.needed_whole: set[str] = set()
        for predicate, adornment in self.agenda:
            if len(self.names) > _COPIES_OF_A_PREDICATE * len(program.derived):
                break
            name, clauses = self.names[predicate, adornment], program.clauses[predicate]
            for head, body, *_ in clauses:
                bound = {head.args[column] for column in adornment}
                self.clauses.append(Clause(Atom(name, head.args), self._ordered(body, bound)))
            if adornment:
                self.clauses.append(_given(name, predicate, len(clauses[0].head.args)))

    def _is_open(self, name: str) -> bool:
        return name in self.program.derived and name not in self.program.whole

    def _ordered(self, body: Sequence[Literal], bound: set[Term]) -> tuple[Literal, ...]:
        waiting = [part for part in body if type(part) is Atom]
        tests: list[Literal] = [part for part in body if type(part) is not Atom]
        closed = atoms(body if len(body) > _LONGEST_BODY else tests)
        self.needed_whole.update(a.predicate for a in closed if self._is_open(a.predicate))
        fresh = fresh_variables({*variables([*body, *bound])})
        order: list[Literal] = []
        while waiting:
            atom = max(waiting, key=lambda each: self._urgency(each, bound))
            waiting.remove(atom)
            if self._is_open(atom.predicate):
                if atom.predicate in self.program.by_start and len(_bound_columns(atom, bound)) > 1:
                    tests.append(Comparison("=", end := next(fresh), atom.args[1]))
                    atom = Atom(atom.predicate, (atom.args[0], end))
                atom = self._call(atom, _bound_columns(atom, bound))
            order.append(atom)
            bound.update(atom.args)
        return (*order, *tests)

    def _urgency(self, atom: Atom, bound: Set[Term]) -> tuple[bool, bool, int]:
        columns = _bound_columns(atom, bound)
        if atom.predicate in self.program.by_start and self._is_open(atom.predicate):
            return 0 in columns, 0 not in columns, len(columns)
        return bool(columns), self._is_open(atom.predicate) != bool(columns), len(columns)

    def _call(self, atom: Atom, adornment: Adornment) -> Atom:
        key = atom.predicate, adornment
        if not adornment or (atom.predicate in self.program.by_start and adornment != (0,)):
            self.needed_whole.add(atom.predicate)
            return atom
        if key not in self.names:
            self.names[key] = self.program.names.numbered(f"{atom.predicate}_on_demand")
            self.agenda.append(key)
        return Atom(self.names[key], atom.args)


def _bound_columns(atom: Atom, bound: Set[Term]) -> Adornment:
    return tuple([n for n, arg in enumerate(atom.args) if type(arg) is not Var or arg in bound])


def _given(copy: str, predicate: str, arity: int) -> Clause:
    """Facts may be given of a predicate that has rules too."""
    args = tuple([Var(f"V{column}") for column in range(arity)])
    return Clause(Atom(copy, args), (Atom(predicate, args),))
