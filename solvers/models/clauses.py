"""Compile a first-order formula to stratified Datalog (Lloyd and Topor 1984).

    all x.(cook(x) -> exists y.(pie(y) & tasted(x,y)))      some(X) :- pie(Y), tasted(X,Y).
                                                            some_1 :- cook(X), not some(X).
                                                            reading :- not some_1.

Conjunctions and existentials make one body, and all else gets a predicate of its own. Its clauses
need only be right where the atoms of the bodies around it hold. So those atoms guard a variable
that the clause itself does not bind, and the whole domain is the last resort.
"""

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeGuard, TypeVar

from gramlog.base.errors import GramlogError, did_you_mean
from gramlog.base.names import Names
from gramlog.grammars.semantics import terms
from gramlog.grammars.semantics.terms import BOUND, LAMBDA, SYMBOL, Term, spine
from gramlog.kb.language.terms import (
    Aggregate,
    Atom,
    Clause,
    Comparison,
    Constant,
    Not,
    Var,
    variables,
)
from gramlog.solvers.models.formulas import Scope, Signed, applied, arguments, disjuncts
from gramlog.solvers.models.model import FiniteModel
from gramlog.solvers.models.quantifiers import DETERMINERS, as_number, comparison

_T = TypeVar("_T")
_Call: TypeAlias = Generator[Any, Any, _T]  # it yields the calls that it would make recursively
_Literal: TypeAlias = Atom | Not | Comparison
_Guards: TypeAlias = Sequence[Atom | Comparison]


@dataclass
class _Body:
    literals: list[_Literal] = field(default_factory=list)
    own: list[Var] = field(default_factory=list)  # the variables that it quantifies

    @property
    def guards(self) -> list[Atom | Comparison]:
        return [each for each in self.literals if isinstance(each, Atom) or _is_naming(each)]


def clauses_of(meaning: Term, model: FiniteModel, name: str) -> list[Clause]:
    """The last clause gives the value, with an argument for each thing that a question asks."""
    compiler = _Compiler(model, name)
    stack, result = [compiler.reading(meaning)], None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as stop:
            stack.pop()
            result = stop.value
    return compiler.clauses


class _Compiler:
    def __init__(self, model: FiniteModel, name: str) -> None:
        self.clauses: list[Clause] = []
        self._model, self._variables, self._predicates = model, Names(), Names(model.relations)
        self._name = self._predicates.numbered(name)
        self._domain: str | None = None

    def reading(self, term: Term) -> _Call[None]:
        head, parts = spine(term)
        if len(parts) == 1 and head.name == "count" and self._is_logical(head, parts):
            member, number = self._variable("x"), self._variable("n")
            body = yield self._body(applied(parts[0], (), member), [], [member])
            return self._define(self._name, [number], [self._count(number, [member], body, ())])
        if term.kind == terms.IOTA:
            term = Term(LAMBDA, (Term(terms.EQUALS, (terms.bound(0), term)),), term.name)
        scope: Scope = ()
        while term.kind == LAMBDA:
            term, scope = term.parts[0], (*scope, self._variable(term.name))
        if term.kind == SYMBOL and not scope:  # `cook` asks what `\x.cook(x)` does
            scope = tuple(self._variable("x") for _ in range(self._model.arity(term.name)))
            term = terms.apply(term, *map(terms.bound, reversed(range(len(scope)))))
        body = yield self._body(Signed(term, scope), [], scope)
        return self._define(self._name, scope, self._safe(body.literals, body.own, []))

    def _body(self, formula: Signed, guards: _Guards, own: Iterable[Var] = ()) -> _Call[_Body]:
        body, stack, complex_parts = _Body([], list(own)), [formula], []
        while stack:
            term, scope, is_true = each = stack.pop()
            if term.kind == terms.NOT:
                stack.append(each.part(0, not is_true))
            elif term.kind == (terms.EXISTS if is_true else terms.ALL):
                body.own.append(self._variable(term.name))
                stack.append(Signed(term.parts[0], (*scope, body.own[-1]), is_true))
            elif term.kind in ([terms.AND] if is_true else [terms.OR, terms.IMPLIES]):
                stack += [each.part(1, is_true), each.part(0, term.kind != terms.OR)]
            elif self._is_atomic(term) and (is_true or not any(a.parts for a in arguments(term))):
                literal = yield self._atomic(each, body, guards)
                body.literals.append(literal if is_true else _negated(literal))
            else:
                complex_parts.append(each)
        # A disjunction gives an atom, which can guard the rest.
        for each in sorted(complex_parts, key=lambda part: part.term.kind in terms.BINDERS):
            body.literals.append((yield self._complex(each, [*guards, *body.guards])))
        return body

    def _complex(self, formula: Signed, guards: _Guards) -> _Call[_Literal]:
        term, scope, is_true = formula
        if term.kind in (terms.AND, terms.OR, terms.IMPLIES):
            bodies = []
            for each in disjuncts(formula):
                bodies.append((yield self._body(each, guards)))
            return self._helper("either", formula.free, bodies, guards)
        if term.kind == terms.IFF:
            left = yield self._named(formula.part(0, True), guards)
            right = yield self._named(formula.part(1, is_true), guards)
            bodies = [_Body([left, right]), _Body([Not(left), Not(right)])]
            return self._helper("alike", formula.free, bodies, guards)
        if term.kind in (terms.ALL, terms.EXISTS) or self._is_atomic(term):
            body = yield self._body(Signed(term, scope, not is_true), guards)
            divided = self._division(formula.free, body, guards)
            return divided or Not(self._helper("some", formula.free, [body], guards))
        if term.kind in (LAMBDA, terms.IOTA):
            raise _not_first_order(f"a term with {term.kind} stands where a formula should")
        counted: Atom = yield self._determiner(formula, guards)
        return counted

    def _named(self, formula: Signed, guards: _Guards) -> _Call[Atom]:
        body = yield self._body(formula, guards)
        return self._helper("some", formula.free, [body], guards)

    def _division(self, free: Scope, body: _Body, guards: _Guards) -> Atom | None:
        """To find who tasted every pie, count the pies that each tasted, and not the others."""
        needs = [each.atom for each in body.literals if isinstance(each, Not)]
        rest: list[_Literal] = [each for each in body.literals if not isinstance(each, Not)]
        if len(needs) != 1 or not (free and body.own) or {*free} & {*variables(rest)}:
            return None
        if not {*body.own} <= {*needs[0].args}:
            return None
        number = self._variable("n")
        size = Atom(self._helper_name("size"), (number,))
        self._define(*size, [self._count(number, body.own, _Body(rest, body.own), ())])
        met = self._count(number, body.own, _Body([*needs, *rest], body.own), free)
        every = Atom(self._helper_name("every"), free)
        self._define(*every, [*self._safe([], free, guards), met, size])
        return every

    def _determiner(self, formula: Signed, guards: _Guards) -> _Call[Atom]:
        head, parts = spine(formula.term)
        member, whole, part = map(self._variable, "xnm")
        test = comparison(head.name, parts, part, whole)
        restrictor = yield self._body(applied(parts[-2], formula.scope, member), guards, [member])
        nucleus = applied(parts[-1], formula.scope, member)
        both = yield self._body(nucleus, [*guards, *restrictor.guards], restrictor.own)
        both.literals[:0] = restrictor.literals
        counts = [self._count(part, [member], both, formula.free)]
        if whole in variables([test]):
            counts.append(self._count(whole, [member], restrictor, formula.free))
        atom = Atom(self._helper_name(head.name), formula.free)
        ranges = self._safe([], formula.free, guards)
        test = test if formula.is_true else test._replace(operator=_OPPOSITES[test.operator])
        self._define(*atom, [*ranges, *counts, test])
        return atom

    def _count(self, result: Var, members: Sequence[Var], body: _Body, known: Scope) -> Aggregate:
        literals = self._safe(body.literals, body.own, [], known)
        return Aggregate(result, "count", tuple(members), tuple(literals))

    def _is_logical(self, head: Term, parts: Sequence[Term]) -> bool:
        """A model may have a predicate `most` of its own, but that takes no lambda."""
        is_taken = head.name in self._model.relations and LAMBDA not in (p.kind for p in parts)
        return head.kind == SYMBOL and bool(parts) and not is_taken

    def _is_atomic(self, term: Term) -> bool:
        head, parts = spine(term)
        if head.name in DETERMINERS and self._is_logical(head, parts):
            return False
        return bool(parts) or term.kind in (SYMBOL, BOUND, terms.EQUALS)

    def _atomic(
        self, formula: Signed, body: _Body, guards: _Guards, value: Var | None = None
    ) -> _Call[Atom | Comparison]:
        """With a `value`, the term is a function of individuals."""
        head, args = spine(formula.term)[0], []
        if head.kind == BOUND:
            raise _not_first_order(
                f"the variable {formula.scope[~head.index].name} is no individual"
            )
        if head.kind != SYMBOL and formula.term.kind != terms.EQUALS:
            raise _not_first_order("a formula is given an argument")
        for each in arguments(formula.term):
            args.append((yield self._individual(Signed(each, formula.scope), head, body, guards)))
        if head.kind != SYMBOL:
            return Comparison("=", *args)
        args += [value] if value else []
        self._model.require_predicate(head.name, len(args), is_function=bool(value))
        return Atom(head.name, tuple(args))

    def _individual(
        self, argument: Signed, user: Term, body: _Body, guards: _Guards
    ) -> _Call[Var | Constant]:
        term, scope, _ = argument
        if term.kind == BOUND:
            return scope[~term.index]
        if term.kind == SYMBOL:
            return self._constant(term.name, user.name or "=")
        body.own.append(value := self._variable("v"))
        head, parts = spine(term)
        if term.kind == terms.IOTA:
            inner = yield self._body(Signed(term.parts[0], (*scope, value)), guards)
            fits = self._helper("fits", (*argument.free, value), [inner], guards)
            other = self._variable("w")
            rivals = fits._replace(args=(*argument.free, other))
            body.literals.append(the := fits._replace(predicate=self._helper_name("the")))
            self._define(*the, [fits, Aggregate(1, "count", (other,), (rivals,))])
        elif parts and self._is_atomic(term) and self._model.arity(head.name) != len(parts):
            body.literals.append((yield self._atomic(argument, body, guards, value)))
        else:
            kind = "a function" if term.kind == LAMBDA else "a formula"
            raise _not_first_order(f"{user.name or '='} takes {kind} as an argument")
        return value

    def _constant(self, name: str, user: str) -> Constant:
        """A name stands for itself. A numeral does so whether or not the model has it."""
        text = name[1:-1] if len(name) > 1 and name[0] == name[-1] == '"' else name
        if (number := as_number(name)) is not None and name not in self._model.individuals:
            return number
        if text in self._model.individuals:
            return text
        if name in self._model.relations:
            raise _not_first_order(f"{user} takes the predicate {name} as an argument")
        if terms.is_variable(name):
            raise GramlogError(f"{name} is a free variable, and no individual of the model")
        near = did_you_mean(text, sorted(map(str, self._model.individuals)))
        raise GramlogError(f"the model has no individual {text}{near}")

    def _helper(self, stem: str, args: Scope, bodies: Iterable[_Body], guards: _Guards) -> Atom:
        name = self._helper_name(stem)
        for body in bodies:
            self._define(name, args, self._safe(body.literals, [*args, *body.own], guards))
        return Atom(name, args)

    def _safe(
        self,
        literals: Sequence[_Literal],
        wanted: Sequence[Var],
        guards: _Guards,
        known: Scope = (),
    ) -> list[_Literal]:
        """Add what gives a value to each wanted variable that has none."""
        bound = {*known, *variables(each for each in literals if isinstance(each, Atom))}
        equations = [e for e in literals if isinstance(e, Comparison) and e.operator == "="]
        added: list[_Literal] = []
        for variable in wanted:
            while linked := [
                e for e in equations if sum(v not in bound for v in variables([e])) == 1
            ]:
                bound.update(variables(linked))
            if variable not in bound:
                near = [each for each in guards if variable in variables([each])]
                within = [each for each in near if {*variables([each])} <= {*wanted}]
                added += within or near[:1] or [self._in_domain(variable)]
                bound.update(variables(added))
        return [*added, *literals]

    def _in_domain(self, variable: Var) -> Atom:
        if self._domain is None:
            self._domain, member = self._helper_name("individual"), Var("X")
            for name in self._model.relations:
                blanks = [Var(f"_#{n + 1}") for n in range(self._model.arity(name))]
                for n in range(len(blanks)):
                    atom = Atom(name, (*blanks[:n], member, *blanks[n + 1 :]))
                    self._define(self._domain, [member], [atom])
        return Atom(self._domain, (variable,))

    def _define(self, name: str, args: Iterable[Any], body: Iterable[_Literal | Aggregate]) -> None:
        self.clauses.append(Clause(Atom(name, tuple(args)), tuple(body)))

    def _helper_name(self, stem: str) -> str:
        return self._predicates.numbered(f"{self._name}_{stem}")

    def _variable(self, name: str) -> Var:
        name = name.upper() if terms.is_variable(name) else "X"
        neighbours = (each for each in "XYZ" if name in "XYZ" and each not in self._variables)
        is_taken = name in self._variables
        return Var(self._variables.numbered(next(neighbours, name) if is_taken else name))


_OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


def _negated(literal: Atom | Comparison) -> _Literal:
    return Not(literal) if isinstance(literal, Atom) else literal._replace(operator="!=")


def _is_naming(literal: _Literal) -> TypeGuard[Comparison]:
    """Tell whether it is like `X = ann`."""
    is_equation = isinstance(literal, Comparison) and literal.operator == "="
    return is_equation and len(list(variables([literal]))) == 1


def _not_first_order(reason: str) -> GramlogError:
    return GramlogError(f"this reading is not first-order: {reason}")
