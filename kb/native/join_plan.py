"""Plan clauses as trees of join steps.

Each body atom that can be the last to hold gets a path: match that atom, join the others, most
bound first, and emit the head. Registers are numbered as they are bound, so paths that begin
alike merge, and a word that many clauses test for is looked up once. Where several atoms
could come next, the plan has a path for each, and the run takes the one with the fewest matches.

    path(X,Z) :- path(X,Y), edge(Y,Z).      on path:  MATCH r0 r1, SCAN edge(r1) r2, EMIT r0 r2
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from itertools import count

from gramlog.kb.language.binding import outer_variables, unbound_variables
from gramlog.kb.language.strata import arithmetic_recursions, strata
from gramlog.kb.language.terms import (
    Aggregate,
    Arithmetic,
    Atom,
    Call,
    Clause,
    Comparison,
    Literal,
    Not,
    Row,
    Term,
    Var,
    atoms,
    variables,
)
from gramlog.kb.native.join_steps import Function, JoinProgram, Operation, Operator, Role, Sign
from gramlog.kb.native.join_tree import JoinStep, JoinTree, Operand
from gramlog.kb.native.symbols import Symbols

_SIGNS = {
    "=": Sign.EQUAL,
    "!=": Sign.LESS | Sign.GREATER,
    "<": Sign.LESS,
    "<=": Sign.LESS | Sign.EQUAL,
    ">": Sign.GREATER,
    ">=": Sign.GREATER | Sign.EQUAL,
}
_OPERATORS = dict(zip(("+", "-", "*", "/", "mod"), Operator, strict=True))
_CONSTANT, _READ, _WRITE, _IGNORE = map(int, Role)
_MOST_ORDERS = 6  # of one body after one trigger
_FEW_CONSTANTS = 4  # with more in one column, one scan and a switch beat a lookup for each


def plan_joins(clauses: Sequence[Clause]) -> JoinProgram:
    return _Planner(clauses).program()


class _Planner:
    def __init__(self, clauses: Sequence[Clause]) -> None:
        self.layers = strata(clauses) or [[]]
        if any(type(part) in (Not, Aggregate) for each in self.layers[0] for part in each.body):
            self.layers.insert(0, [])  # what they look at must be processed before they run
        self.stratum = {
            clause.head.predicate: number
            for number, layer in enumerate(self.layers)
            for clause in layer
        }
        self.tagged = {clause.head.predicate for clause in clauses if clause.tag >= 0}
        self.arities = {clause.head.predicate: len(clause.head.args) for clause in clauses}
        constants: set[tuple[str, int, Term]] = set()
        for predicate, args in {atom: 0 for clause in clauses for atom in atoms(clause.body)}:
            self.arities[predicate] = len(args)
            constants.update((predicate, i, a) for i, a in enumerate(args) if type(a) is not Var)
        counts = Counter(each[:2] for each in constants)
        self.switched = {column for column, seen in counts.items() if seen > _FEW_CONSTANTS}
        self.numbers = {name: number for number, name in enumerate(self.arities)}
        self.indexes: dict[str, dict[tuple[int, ...], int]] = defaultdict(dict)
        self.symbols = Symbols()
        self.functions: dict[tuple[str, Callable[..., Iterable[Row]], int], int] = {}
        self.choices = count()
        self.endless = arithmetic_recursions(clauses)
        self.roots: list[JoinTree] = [{} for _ in range(len(self.numbers) + len(self.layers))]

    def program(self) -> JoinProgram:
        for number, layer in enumerate(self.layers):
            for clause in layer:
                self._plan_clause(clause, number)
        predicates = [(name, n, list(self.indexes[name])) for name, n in self.arities.items()]
        levels = [*(self.stratum.get(name, -1) for name in self.arities), len(self.layers)]
        return JoinProgram(self.symbols, predicates, levels, self.roots, list(self.functions))

    def _plan_clause(self, clause: Clause, stratum: int) -> None:
        body = _name_arithmetic(clause.body, "")
        positive = {i: part.predicate for i, part in enumerate(body) if type(part) is Atom}
        triggers = [i for i, name in positive.items() if self.stratum.get(name) == stratum]
        if not triggers and stratum == 0:
            triggers = list(positive)
        children = [i for i, name in positive.items() if name in self.tagged and clause.tag >= 0]
        if len(children) > 2:
            raise ValueError(f"a tagged clause of {clause.head.predicate} has over two children")
        endless = bool(self.endless) and clause in self.endless
        outer = frozenset[Var]()
        if Aggregate in map(type, body):
            outer = frozenset(outer_variables(Clause(clause.head, tuple(body))))
        head = self.numbers[clause.head.predicate]
        for trigger in triggers or [-1]:
            first = _Path(self, body, outer)
            if trigger >= 0:
                first.begin(trigger)
            root = len(self.numbers) + stratum if trigger < 0 else self.numbers[positive[trigger]]
            for path in first.join(_MOST_ORDERS):
                operands = tuple([path.operand(arg) for arg in clause.head.args])
                left, right, *_ = *(path.depths[child] for child in children), -1, -1
                emit = JoinStep(
                    Operation.EMIT, head, clause.tag, operands, False, left, right, endless
                )
                self.graft([*path.steps, emit], root)

    def graft(self, steps: Iterable[JoinStep], root: int) -> None:
        tree = self.roots[root]
        for step in steps:
            tree = tree.setdefault(step, {})

    def index(self, predicate: str, columns: tuple[int, ...]) -> int:
        known = self.indexes[predicate]
        return known.setdefault(columns, len(known))


class _Path:
    """The steps for one body, with what is known after the last of them."""

    def __init__(self, planner: _Planner, body: Sequence[Literal], outer: frozenset[Var]) -> None:
        self.planner, self.body, self.outer = planner, body, outer
        self.atoms = {i: part for i, part in enumerate(body) if type(part) is Atom}
        self.tests = [part for part in body if not isinstance(part, Atom)]
        self.known: dict[Term, Operand] = {}
        self.steps: list[JoinStep] = []
        self.depths: dict[int, int] = {}  # of the step that matches each atom
        self.registers, self.trigger = 0, -1

    def begin(self, trigger: int) -> None:
        self.trigger, self.depths[trigger] = trigger, 0
        self._match(self.atoms.pop(trigger), Operation.MATCH, False)

    def join(self, most: int) -> list["_Path"]:
        """Add the rest of the body, in at most so many orders."""
        while True:
            while self.tests and (ready := next(filter(self._is_ready, self.tests), None)):
                self.tests.remove(ready)
                self._test(ready)
            if not self.atoms:
                break
            best = max(self.atoms, key=lambda index: self._selectivity(self.atoms[index]))
            if len(self.atoms) > 1 and len(rivals := self._rivals(best)[:most]) > 1:
                self.steps.append(JoinStep(Operation.CHOOSE, next(self.planner.choices)))
                forks = [self._fork(index) for index in rivals]
                return [path for fork in forks for path in fork.join(most // len(forks))]
            self._take(best)
        if self.tests:
            raise ValueError(f"a clause is not safe: {self.tests[0]}")
        return [self]

    def _rivals(self, best: int) -> list[int]:
        """List the atoms that are partly bound and have no constant, if the best is one of them."""
        ranks = {index: self._selectivity(atom) for index, atom in self.atoms.items()}
        found = [i for i, (full, bound, fixed) in ranks.items() if not full and 0 < bound == fixed]
        return sorted(found, key=ranks.__getitem__, reverse=True) if best in found else []

    def _fork(self, index: int) -> "_Path":
        fork = copy(self)
        fork.atoms, fork.tests, fork.known = dict(self.atoms), list(self.tests), dict(self.known)
        fork.steps, fork.depths = list(self.steps), dict(self.depths)
        fork._take(index)
        fork.steps[-1] = fork.steps[-1]._replace(left=index)  # so that like scans do not merge
        return fork

    def _take(self, index: int) -> None:
        self.depths[index] = len(self.steps)
        atom = self.atoms.pop(index)
        older = index < self.trigger and atom.predicate == self.body[self.trigger][0]
        self._match(atom, Operation.SCAN, older)

    def _selectivity(self, atom: Atom) -> tuple[bool, int, int]:
        free = bound = 0
        for arg in atom.args:
            if arg in self.known:
                bound += 1
            elif type(arg) is Var:
                free += 1
        return not free, bound, len(atom.args) - free

    def _register(self) -> int:
        self.registers += 1
        return self.registers - 1

    def _match(self, atom: Atom, operation: Operation, older: bool) -> None:
        planner, known = self.planner, self.known
        before = self.registers
        may_switch = operation is Operation.SCAN and any(arg in known for arg in atom.args)
        operands: list[Operand] = []
        key, cases = [], []
        for column, arg in enumerate(atom.args):
            if arg in known:
                operands.append(known[arg])
                if known[arg][0] == _CONSTANT or known[arg][1] < before:
                    key.append(column)
            elif isinstance(arg, Var):
                if operation is Operation.NO_SCAN:
                    operands.append((_IGNORE, 0))
                else:
                    known[arg] = (_READ, self._register())
                    operands.append((_WRITE, known[arg][1]))
            elif operation is Operation.MATCH or (
                may_switch and (atom.predicate, column) in planner.switched
            ):
                operands.append((_WRITE, self._register()))
                cases.append(JoinStep(Operation.SWITCH, operands=((_READ, self.registers - 1),)))
                cases.append(JoinStep(Operation.CASE, self.operand(arg)[1]))
            else:
                operands.append(self.operand(arg))
                key.append(column)
        index = 0
        if operation is not Operation.MATCH:
            if len(key) < len(operands):
                index = planner.index(atom.predicate, tuple(key))
            else:
                operation = Operation.PROBE if operation is Operation.SCAN else Operation.NO_PROBE
        number = planner.numbers[atom.predicate]
        self.steps += [JoinStep(operation, number, index, tuple(operands), older), *cases]

    def operand(self, term: Term) -> Operand:
        """Give where a term's value is, after the steps that compute it."""
        if isinstance(term, Var):
            return self.known[term]
        if not isinstance(term, Arithmetic):
            return _CONSTANT, self.planner.symbols.encode(term)
        operands = self.operand(term.left), self.operand(term.right), (_WRITE, self._register())
        self.steps.append(JoinStep(Operation.COMPUTE, _OPERATORS[term.operator], 0, operands))
        return _READ, operands[2][1]

    def _knows(self, *terms: Term) -> bool:
        return all(variable in self.known for variable in variables(terms))

    def _is_ready(self, test: Not | Comparison | Aggregate | Call) -> bool:
        return not unbound_variables(test, self.known, self.outer)

    def _test(self, test: Literal) -> None:
        if isinstance(test, Not):
            self._match(test.atom, Operation.NO_SCAN, False)
        elif isinstance(test, Aggregate):
            self._compare("=", test.result, self._aggregate(test))
        elif isinstance(test, Call):
            self._call(test)
        elif isinstance(test, Comparison):
            if self._knows(test.right):
                self._compare(test.operator, test.left, self.operand(test.right))
            else:
                self._compare("=", test.right, self.operand(test.left))

    def _call(self, call: Call) -> None:
        operands = [self.operand(arg) for arg in call.args]
        for result in call.results:
            if self._knows(result):
                operands.append(self.operand(result))
            else:
                self.known[result] = (_READ, self._register())
                operands.append((_WRITE, self.known[result][1]))
        functions = self.planner.functions
        number = functions.setdefault(
            (call.makes, call.function, len(call.results)), len(functions)
        )
        self.steps.append(JoinStep(Operation.CALL, number, len(call.args), tuple(operands)))

    def _compare(self, sign: str, left: Term, right: Operand) -> None:
        if self._knows(left):
            operands = self.operand(left), right
            self.steps.append(JoinStep(Operation.COMPARE, _SIGNS[sign], 0, operands))
        else:
            self.known[left] = right

    def _aggregate(self, aggregate: Aggregate) -> Operand:
        result = self._register()
        inner = _Path(self.planner, _name_arithmetic(aggregate.body, "inner"), self.outer)
        inner.known, inner.registers = dict(self.known), self.registers
        inner.join(1)
        operands = tuple([inner.operand(term) for term in aggregate.terms])
        root = len(self.planner.roots)
        self.planner.roots.append({})
        self.planner.graft([*inner.steps, JoinStep(Operation.COLLECT, operands=operands)], root)
        function = Function[aggregate.function.upper()]
        self.steps.append(JoinStep(Operation.AGGREGATE, function, root, ((_WRITE, result),)))
        return _READ, result


def _name_arithmetic(body: Sequence[Literal], scope: str) -> list[Literal]:
    """Turn `p(X+1)` into `p(V), V = X+1`, so that arguments are only variables and constants.

    `flattened` would also rewrite the head, and list the variables of every clause.
    """
    named = list(body)
    for place, literal in enumerate(body):
        atom = literal.atom if type(literal) is Not else literal
        if type(atom) is Atom and Arithmetic in map(type, atom.args):
            args = list(atom.args)
            for column, arg in enumerate(atom.args):
                if type(arg) is Arithmetic:
                    args[column] = Var(f"#{scope}{place}.{column}")
                    named.append(Comparison("=", args[column], arg))
            atom = Atom(atom.predicate, tuple(args))
            named[place] = Not(atom) if type(literal) is Not else atom
    return named
