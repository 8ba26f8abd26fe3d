r"""Simple types, and the most general type of a term.

    \P.all x.(cook(x) -> P(x))        <<e,t>,t>

A type is a name such as "e", a pair of argument and result, or a number for one that is unknown.
"""

import re
from collections.abc import Mapping
from itertools import count
from typing import TypeAlias

from gramlog.base.errors import GramlogError, Place
from gramlog.grammars.semantics import terms
from gramlog.grammars.semantics.terms import APPLY, BINDERS, BOUND, SYMBOL, Term
from gramlog.grammars.semantics.writer import write_term

Type: TypeAlias = "str | int | tuple[Type, Type]"

ENTITY, TRUTH = "e", "t"

_INDIVIDUAL = re.compile(r"[u-z][0-9]*")
_LONGEST = 400  # parts of a type in print, as one that shares its parts can double at each level


def type_of(
    term: Term, constants: Mapping[str, Type] | None = None, place: Place | None = None
) -> Type:
    """Raise an error at `place` if it has none. A constant that is not listed can have any type."""
    inference = Inference(constants)
    return inference.resolved(inference.infer(term, place))


class Inference:
    """What is known so far of the unknown types."""

    def __init__(self, constants: Mapping[str, Type] | None = None) -> None:
        self._constants, self._numbers = constants or {}, count()
        self._known: dict[int, Type] = {}

    def unknown(self) -> int:
        return next(self._numbers)

    def find(self, one: Type) -> Type:
        while isinstance(one, int) and one in self._known:
            one = self._known[one]
        return one

    def unify(self, one: Type, other: Type) -> bool:
        """Make them the same, or change nothing."""
        before, pairs = len(self._known), [(one, other)]
        while pairs:
            a, b = map(self.find, pairs.pop())
            a, b = (b, a) if isinstance(b, int) else (a, b)
            if a is b or (not isinstance(a, tuple) and a == b):
                continue
            if isinstance(a, tuple) and isinstance(b, tuple):
                pairs += zip(a, b, strict=True)
            elif isinstance(a, int) and not self._occurs(a, b):
                self._known[a] = b
            else:
                while len(self._known) > before:
                    self._known.popitem()
                return False
        return True

    def _occurs(self, unknown: int, whole: Type) -> bool:
        stack, seen = [whole], set()
        while stack:
            if not isinstance(part := self.find(stack.pop()), tuple):
                if part == unknown:
                    return True
            elif id(part) not in seen:
                seen.add(id(part))
                stack += part
        return False

    def infer(self, whole: Term, place: Place | None = None) -> Type:
        """An x, y, z, u, v or w that a constant takes is an entity, unless it must be more."""
        done: list[Type] = []
        scope: list[tuple[str, Type]] = []
        individuals: list[Type] = []
        stack = [(whole, False)]
        while stack:
            term, has_parts = stack.pop()
            if term.kind == SYMBOL:
                done.append(self._constants.get(term.name) or self.unknown())
            elif term.kind == BOUND:
                done.append(scope[~term.index][1])
            elif not has_parts:
                scope += [(term.name, self.unknown())] if term.kind in BINDERS else []
                stack += [(term, True), *((part, False) for part in term.parts[::-1])]
            else:
                parts = [done.pop() for _ in term.parts][::-1]
                parts += [scope.pop()[1]] if term.kind in BINDERS else []
                done.append(self._result(term.kind, parts, whole, place))
                if term.kind == APPLY and term.parts[1].kind == BOUND:
                    name, variable = scope[~term.parts[1].index]
                    if _INDIVIDUAL.fullmatch(name) and terms.spine(term)[0].kind == SYMBOL:
                        individuals.append(variable)
                elif term.kind in BINDERS - {terms.LAMBDA} and _INDIVIDUAL.fullmatch(term.name):
                    individuals.append(parts[1])
        for variable in individuals:
            self.unify(variable, ENTITY)
        return done[0]

    def _result(self, kind: str, parts: list[Type], whole: Term, place: Place | None) -> Type:
        """The type of a binder's variable follows that of its body."""
        result: Type = parts[1] if kind == terms.IOTA else TRUTH
        if kind == terms.LAMBDA:
            return parts[1], parts[0]
        wanted: list[Type] = [TRUTH] * (1 if kind in BINDERS else 2)
        if kind == APPLY:
            wanted = [(parts[1], result := self.unknown())]
        elif kind == terms.EQUALS:
            wanted = [parts[1]]
        for found, needed in zip(parts, wanted, strict=False):
            if not self.unify(found, needed):
                raise GramlogError(
                    f"the types clash in {write_term(whole)[:200]}: a part of type "
                    f"{self.text(found)} stands where {self.text(needed)} is needed",
                    place,
                )
        return result

    def resolved(self, whole: Type) -> Type:
        """Put in all that is known, and number the rest from 0."""
        numbers: dict[int, int] = {}
        made: dict[int, Type] = {}
        done: list[Type] = []
        stack = [(whole, False)]
        while stack:
            part, has_parts = stack.pop()
            if not isinstance(part := self.find(part), tuple):
                done.append(numbers.setdefault(part, len(numbers)) if type(part) is int else part)
            elif has_parts:
                done[-2:] = [made.setdefault(id(part), (done[-2], done[-1]))]
            elif id(part) in made:
                done.append(made[id(part)])
            else:
                stack += [(part, True), (part[1], False), (part[0], False)]
        return done[0]

    def text(self, whole: Type) -> str:
        """An unknown type is a question mark."""
        text: list[str] = []
        stack = [whole]
        while stack and len(text) < _LONGEST:
            if isinstance(part := self.find(stack.pop()), tuple):
                stack += [">", part[1], ",", part[0], "<"]
            else:
                text.append(part if isinstance(part, str) else "?")
        return "".join(text) + "..." * bool(stack)
