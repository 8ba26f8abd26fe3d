"""A Python file that states the clauses in pyDatalog.

    p_S(I, K) <= p_NP(I, J) & p_VP(J, K)

A user's text appears only in string literals, and every identifier is made of ASCII letters.
"""

from collections.abc import Iterable, Mapping, Sequence

from gramlog.kb.backends.naming import Interface, identifiers
from gramlog.kb.language.binding import outer_variables
from gramlog.kb.language.dependencies import arities
from gramlog.kb.language.terms import (
    Aggregate,
    Arithmetic,
    Atom,
    Call,
    Clause,
    Literal,
    Not,
    Term,
    Var,
    variables,
)
from gramlog.kb.rewrite.three_address import three_address

_PREAMBLE = '''\
"""A Datalog program. `rows(name)` gives the facts of a predicate, by its name in gramlog."""

from pyDatalog import pyDatalog, pyEngine, pyParser

# On mutual recursion, pyDatalog's "searching" tasks can wait for one another for ever. Only its
# own negation (~) and aggregates need them: remove this line to use those.
pyEngine.SEARCHING = lambda subgoal, other: subgoal.next_step()


def ask(name, pattern):
    """None in the pattern matches anything."""
    terms = [pyEngine.Fresh_var() if v is None else pyEngine.Const(v) for v in pattern]
    goal = pyEngine.Literal(name, terms)
    return set(goal.ask()) if len(goal.pred.db) else set()


def text(word):
    """Keep as text the words that pyDatalog would take for a truth value or a variable."""
    term = pyParser.Term("text")
    term._pyD_value, term._pyD_lua = word, pyEngine.Const(word)
    return term


def rows(predicate):
    name, arity = PREDICATES[predicate]
    return ask(name, [None] * arity)
'''

_RESOLVERS = {
    "compare": """\
@pyDatalog.predicate()
def compare(sign, left, right):
    a, b = ((isinstance(side.id, str), side.id) for side in (left, right))
    if {"=": a == b, "!=": a != b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b}[sign.id]:
        yield sign, left, right
""",
    "calculate": """\
@pyDatalog.predicate()
def calculate(sign, left, right, result):
    a, b = left.id, right.id
    if isinstance(a, int) and isinstance(b, int):
        results = {"+": a + b, "-": a - b, "*": a * b}
        if b:
            quotient = abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)
            results.update({"/": quotient, "mod": a - b * quotient})
        if sign.id in results:
            yield sign, left, right, results[sign.id]
""",
    "absent": """\
@pyDatalog.predicate()
def absent(name, pattern):
    if not ask(name.id, pattern.id):
        yield name, pattern
""",
    "aggregate": """\
@pyDatalog.predicate()
def aggregate(function, name, pattern, result):
    found = [row[0] for row in ask(name.id, pattern.id)]
    found.sort(key=lambda value: (isinstance(value, str), value))
    results = {"count": len(found), "sum": sum(v for v in found if isinstance(v, int))}
    if found:
        results.update(min=found[0], max=found[-1])
    if function.id in results:
        yield function, name, pattern, results[function.id]
""",
}

_MISREAD = ("True", "False", "??")

_MAIN = """\
if __name__ == "__main__":
    print("yes" if rows("{question}") else "no")
"""


def write_pydatalog(clauses: Sequence[Clause], interface: Interface) -> str:
    predicates = arities(clauses)
    names = identifiers(predicates, interface.arities.__contains__)
    writer = _Writer(names)
    for clause in clauses:
        writer.add(three_address(clause))
    table = "".join(f"    {p!r}: ({names[p]!r}, {arity}),\n" for p, arity in predicates.items())
    symbols = "".join(f"    {symbol!r},\n" for symbol in writer.symbols)
    sections = [_PREAMBLE, *(text for name, text in _RESOLVERS.items() if name in writer.resolvers)]
    sections.append(f"PREDICATES = {{\n{table}}}\n")
    if symbols:
        sections += [f"pyDatalog.create_terms(\n{symbols})\n", "".join(writer.lines)]
    if question := interface.asked(predicates):
        sections.append(_MAIN.format(question=question))
    return "\n\n".join(sections)


class _Writer:
    def __init__(self, names: Mapping[str, str]) -> None:
        self._names = names
        self._any: dict[Var, str] = {}
        self.symbols = dict.fromkeys(names.values())
        self.resolvers: set[str] = set()
        self.lines: list[str] = []

    def add(self, clause: Clause, name: str | None = None) -> None:
        outer = outer_variables(clause)
        head = f"{name or self._names[clause.head.predicate]}({self._terms(clause.head.args)})"
        body = " & ".join(self._literal(literal, outer) for literal in clause.body)
        self.lines.append(f"{head} <= {body}\n" if body else f"+{head}\n")

    def _literal(self, literal: Literal, outer: Mapping[Var, None]) -> str:
        if isinstance(literal, Atom):
            return f"{self._names[literal.predicate]}({self._terms(literal.args)})"
        if isinstance(literal, Not):
            args = [None if isinstance(a, Var) and a.is_anonymous else a for a in literal.atom.args]
            return self._call("absent", self._names[literal.atom.predicate], args)
        if isinstance(literal, Aggregate):
            # A clause of its own lists the terms, given the variables of the clause around it.
            inner = variables((*literal.terms, *literal.body))
            shared = list(dict.fromkeys(variable for variable in inner if variable in outer))
            name = f"members{len(self.lines)}"
            self.symbols[name] = None
            self.add(Clause(Atom(name, (*literal.terms, *shared)), literal.body), name)
            pattern: list[Term | None] = [*(None for _ in literal.terms), *shared]
            return self._call("aggregate", literal.function, name, pattern, literal.result)
        assert not isinstance(literal, Call), "`export` refuses calls"
        left, right = literal.left, literal.right
        if isinstance(right, Arithmetic):
            return self._call("calculate", right.operator, right.left, right.right, left)
        if literal.operator in ("=", "!=") and (isinstance(left, Var) or isinstance(right, Var)):
            sign = "==" if literal.operator == "=" else "!="
            return f"({self._terms([left])} {sign} {self._terms([right])})"
        return self._call("compare", literal.operator, left, right)

    def _call(self, resolver: str, *args: Term | list[Term | None]) -> str:
        self.resolvers.add(resolver)
        parts = (f"[{self._terms(a)}]" if isinstance(a, list) else self._terms([a]) for a in args)
        return f"{resolver}({', '.join(parts)})"

    def _terms(self, terms: Iterable[Term | None]) -> str:
        parts = []
        for term in terms:
            if isinstance(term, Var):
                parts.append(self._anonymous(term) if term.is_anonymous else term.name)
                self.symbols[parts[-1]] = None
            else:
                parts.append(f"text({term!r})" if term in _MISREAD else repr(term))
        return ", ".join(parts)

    def _anonymous(self, variable: Var) -> str:
        return self._any.setdefault(variable, f"Any{len(self._any) + 1}")
