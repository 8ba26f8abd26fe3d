"""Explain a fact by a clause and earlier facts, and those in turn, down to what was given.

The engine stores no reasons, only when it derived each fact. A search among the facts before that
time finds a reason again, and cannot go round in a circle. It need not be the shortest reason.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from gramlog.base.stored import stored
from gramlog.kb.language.binding import flattened, outer_variables
from gramlog.kb.language.substitution import in_literal
from gramlog.kb.language.terms import Atom, Clause, Literal, Row
from gramlog.kb.language.values import Binding, within_range
from gramlog.kb.language.writer import write_clause, write_literal
from gramlog.kb.relations import GIVEN, Relations
from gramlog.kb.top_down import TopDownSearch, instance, matched

if TYPE_CHECKING:
    from fractions import Fraction

_DEEPEST_INDENT = 30  # past it lines give their depth as a number, so that text stays linear


@stored("Proof")
@dataclass(frozen=True, eq=False)
class Proof:
    """Why something holds. Proofs of one query share the premises that they have in common.

    `reason` is "rule" or "fact" for a clause, whose text and line are then given; "given" for a
    fact from outside the program; "test" for a negation, comparison or aggregate; and "goal" for
    a conjunction that was asked. A whole proof that was ranked has its `weight`, or its cost.

    `conclusion` is what holds, `premises` are the proofs that it rests on, and `clause` and `line`
    give the clause. `str()` gives it as an indented tree.
    """

    conclusion: str
    reason: str
    clause: str | None = None
    line: int | None = None
    premises: tuple["Proof", ...] = field(default=(), repr=False)
    weight: "Fraction | None" = field(default=None, repr=False)

    def steps(self) -> list["Proof"]:
        """List this proof and all below it once each, in the order in which they print."""
        return [step for step, _, repeated in self._walk() if not repeated]

    def __str__(self) -> str:
        lines = []
        for step, depth, repeated in self._walk():
            margin = "  " * min(depth, _DEEPEST_INDENT)
            margin += f"({depth}) " if depth > _DEEPEST_INDENT else ""
            note = "shown above" if repeated and step.premises else step._note()
            lines.append(margin + step.conclusion + (note and f"  % {note}"))
        return "\n".join(lines)

    def _note(self) -> str:
        if self.clause is None:
            return "given" if self.reason == "given" else ""
        if self.line is not None:
            return f"{self.reason} on line {self.line}"
        return f"by {self.clause}" if self.reason == "rule" else "fact"

    def _walk(self) -> Iterator[tuple["Proof", int, bool]]:
        seen: set[Proof] = set()
        stack = [(self, 0)]
        while stack:
            step, depth = stack.pop()
            yield step, depth, step in seen
            if step not in seen:
                seen.add(step)
                stack += [(premise, depth + 1) for premise in reversed(step.premises)]

    def _stored(self) -> dict[str, Any]:
        """It is flat, since pickle would recurse through the premises. These go by number."""
        numbers = {step: number for number, step in enumerate(self.steps())}
        steps = [
            (s.conclusion, s.reason, s.clause, s.line, [numbers[p] for p in s.premises], s.weight)
            for s in numbers
        ]
        return {"steps": steps}

    @classmethod
    def _restored(cls, steps: list[tuple[Any, ...]]) -> "Proof":
        proofs = [cls(*step) for step in steps]
        for proof, step in zip(proofs, steps, strict=True):
            object.__setattr__(proof, "premises", tuple([proofs[number] for number in step[4]]))
        return proofs[0]


Explanation = Callable[[str, Row], Proof | None]
"""Prove a fact from outside the program, if more can be said than that it is given."""


class _Fact(NamedTuple):
    predicate: str
    row: Row


class _Rule:
    def __init__(self, clause: Clause) -> None:
        self.clause, self.flat, self.text = clause, flattened(clause), write_clause(clause)
        self.outer = outer_variables(self.flat)

    def premises(self, binding: Binding) -> list[_Fact | Proof]:
        """The flat body begins with the literals of the written one, in their order."""
        return [
            _Fact(flat.predicate, instance(flat.args, binding))
            if isinstance(flat, Atom)
            else Proof(_written(literal, binding), "test")
            for literal, flat in zip(self.clause.body, self.flat.body, strict=False)
        ]


class KnownStep:
    """A clause, to be written as a step of a proof whose premises have been found elsewhere."""

    def __init__(self, clause: Clause, relations: Relations) -> None:
        self._rule = _Rule(clause)
        self._search = TopDownSearch(relations, self._rule.outer, fit=within_range)

    def proof(self, row: Row, known: Mapping[int, tuple[Row, Proof]], is_goal: bool) -> Proof:
        """`known` goes by place in the body. The other atoms are tests."""
        clause, (head, body, *_) = self._rule.clause, self._rule.flat
        binding = matched(head.args, row, {})
        for place, (premise, _) in known.items():
            binding = matched(cast(Atom, body[place]).args, premise, binding or {})
        rest = [literal for place, literal in enumerate(body) if place not in known]
        premises = self._rule.premises(next(self._search.solutions(rest, binding or {})))
        parts = tuple(
            known[at][1] if at in known else p if isinstance(p, Proof) else Proof(_text(p), "test")
            for at, p in enumerate(premises)
        )
        if is_goal:
            return _conjunction(parts)
        conclusion = _text(_Fact(head.predicate, row))
        return Proof(conclusion, "rule", self._rule.text, clause.line or None, parts)


def _conjunction(parts: tuple[Proof, ...]) -> Proof:
    conclusion = ", ".join(part.conclusion for part in parts)
    return parts[0] if len(parts) == 1 else Proof(conclusion, "goal", premises=parts)


def _written(literal: Literal, binding: Binding) -> str:
    return write_literal(in_literal(literal, lambda variable: binding.get(variable, variable)))


class Prover:
    """`stated` holds the clause of each fact that the program states outright."""

    def __init__(
        self,
        rules: Iterable[Clause],
        stated: Mapping[str, Mapping[Row, Clause]],
        relations: Relations,
        explain: Explanation | None = None,
    ) -> None:
        self._stated, self._relations, self._explain = stated, relations, explain
        self._clauses: dict[str, list[Clause]] = {}
        for clause in rules:
            self._clauses.setdefault(clause.head.predicate, []).append(clause)
        self._rules: dict[str, list[_Rule]] = {}
        self._proofs: dict[_Fact, Proof] = {}

    def prove(self, goal: Clause, rows: Sequence[Row]) -> list[Proof]:
        """Prove the body of the goal for each row of its head."""
        rule, proofs = _Rule(goal), []
        for row in rows:
            premises = self._reason(rule, row, before=1 << 64)
            assert premises is not None, "every answer satisfies the goal"
            parts = tuple(p if isinstance(p, Proof) else self._proof(p) for p in premises)
            proofs.append(_conjunction(parts))
        return proofs

    def _proof(self, root: _Fact) -> Proof:
        reasons: dict[_Fact, tuple[_Rule, list[_Fact | Proof]]] = {}
        stack = [root]
        while stack:
            fact = stack[-1]
            if fact in self._proofs:
                stack.pop()
            elif fact in reasons:
                rule, premises = reasons.pop(fact)
                parts = tuple(p if isinstance(p, Proof) else self._proofs[p] for p in premises)
                line = rule.clause.line or None
                self._proofs[fact] = Proof(_text(fact), "rule", rule.text, line, parts)
            elif (time := self._relations.table(fact.predicate)[fact.row]) == GIVEN:
                self._proofs[fact] = self._leaf(fact)
            else:
                reasons[fact] = self._derivation(fact, time)
                stack += [premise for premise in reasons[fact][1] if isinstance(premise, _Fact)]
        return self._proofs[root]

    def _leaf(self, fact: _Fact) -> Proof:
        clause = self._stated.get(fact.predicate, {}).get(fact.row)
        if clause is None:
            return (self._explain and self._explain(*fact)) or Proof(_text(fact), "given")
        return Proof(_text(fact), "fact", write_clause(clause), clause.line or None)

    def _derivation(self, fact: _Fact, time: int) -> tuple[_Rule, list[_Fact | Proof]]:
        if fact.predicate not in self._rules:
            self._rules[fact.predicate] = [_Rule(each) for each in self._clauses[fact.predicate]]
        for rule in self._rules[fact.predicate]:
            if (premises := self._reason(rule, fact.row, time)) is not None:
                return rule, premises
        raise AssertionError(f"the engine derived {_text(fact)} from no earlier facts")

    def _reason(self, rule: _Rule, row: Row, before: int) -> list[_Fact | Proof] | None:
        binding = matched(rule.flat.head.args, row, {})
        if binding is not None:
            search = TopDownSearch(self._relations, rule.outer, before, fit=within_range)
            binding = next(search.solutions(rule.flat.body, binding), None)
        return None if binding is None else rule.premises(binding)


def _text(fact: _Fact) -> str:
    return write_literal(Atom(*fact))
