r"""Beta reduction, leftmost first, which finds the normal form if there is one.

(\x.exists y.likes(x,y))(y)        exists z.likes(y,z)
"""

from gramlog.base.errors import Place
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.grammars.semantics.terms import APPLY, BOUND, LAMBDA, Term, apply, bound, rewritten


def reduced(term: Term, limits: Limits = DEFAULT_LIMITS, place: Place | None = None) -> Term:
    """Give the normal form. `place` is blamed if the work or the result passes the limit."""
    work = _Work(limits, place)
    done: list[Term] = []
    stack: list[Term | tuple[Term, int]] = [term]  # or a head to rebuild, and its arguments' number
    while stack:
        task = stack.pop()
        if isinstance(task, tuple):
            head, count = task
            arguments = [done.pop() for _ in range(count)][::-1]
            if not head.is_normal:
                head = Term(head.kind, tuple(done[-len(head.parts) :]), head.name)
                del done[-len(head.parts) :]
            done.append(apply(head, *arguments))
        elif task.is_normal:
            done.append(task)
        else:
            head, arguments = work.head_form(task)
            stack += [(head, len(arguments)), *arguments]
            stack += () if head.is_normal else head.parts[::-1]
    work.require(done[0].size)
    return done[0]


def opened(binder: Term, value: Term) -> Term:
    """Give the body of a lambda or a quantifier, with the value in the place of its variable."""
    return _Work(Limits(reductions=1 << 62), None).opened(binder, value)


class _Work:
    """Counts each node that is visited, as one substitution can cost as much as a million."""

    def __init__(self, limits: Limits, place: Place | None) -> None:
        self._limits, self._place, self._steps = limits, place, 0

    def require(self, steps: int) -> None:
        if steps > self._limits.reductions:
            cause = "this meaning has no normal form, or a huge one"
            raise self._limits.reached("reductions", cause, self._place)

    def head_form(self, term: Term) -> tuple[Term, list[Term]]:
        """Reduce until no lambda at the head has an argument. The last argument comes first."""
        arguments: list[Term] = []
        while True:
            self._steps += 1
            self.require(self._steps)
            if term.kind == APPLY:
                arguments.append(term.parts[1])
                term = term.parts[0]
            elif term.kind == LAMBDA and arguments:
                term = self.opened(term, arguments.pop())
            else:
                return term, arguments

    def opened(self, binder: Term, value: Term) -> Term:
        def rewrite(term: Term, depth: int) -> Term | None:
            if not self._reaches(term, depth):
                return term
            if term.kind != BOUND:
                return None
            return self._shifted(value, depth) if term.index == depth else bound(term.index - 1)

        self.require(binder.size)
        return rewritten(binder.parts[0], rewrite)

    def _shifted(self, value: Term, by: int) -> Term:
        def rewrite(term: Term, depth: int) -> Term | None:
            if not self._reaches(term, depth):
                return term
            return bound(term.index + by) if term.kind == BOUND else None

        self.require(max(self._steps, value.size))
        return rewritten(value, rewrite) if by and value.loose else value

    def _reaches(self, term: Term, depth: int) -> bool:
        """Tell whether it has an index that points past so many binders."""
        self._steps += 1
        return term.loose.bit_length() > depth
