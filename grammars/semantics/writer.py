r"""Write a term as text that NLTK and `reader.py` read back equal, or as LaTeX for math mode.

\x.(cook(x) & -sings(x))       \lambda x.(\mathrm{cook}(x) \land \neg \mathrm{sings}(x))
"""

import re
from collections.abc import Iterator
from itertools import chain, count

from gramlog.base.latex import LATEX_ESCAPES
from gramlog.grammars.semantics import terms
from gramlog.grammars.semantics.terms import APPLY, BINDERS, BOUND, SYMBOL, Term

_TEXT = {terms.ALL: "all ", terms.EXISTS: "exists ", terms.IOTA: "iota "}
_LATEX = {
    terms.LAMBDA: r"\lambda ",
    terms.ALL: r"\forall ",
    terms.EXISTS: r"\exists ",
    terms.IOTA: r"\iota ",
    terms.NOT: r"\neg ",
    terms.AND: r"\land",
    terms.OR: r"\lor",
    terms.IMPLIES: r"\rightarrow",
    terms.IFF: r"\leftrightarrow",
}
_LETTERS = ("xyz", "PQR", "FGH", "XYZ", "pqr")  # a variable that is taken gives way to a neighbour


def write_term(term: Term, *, latex: bool = False) -> str:
    """A bound variable keeps its name, unless that is free or is bound further out."""
    writer = _Writer(term, latex)
    text: list[str] = []
    stack: list[Iterator[str | Term]] = [iter([term])]
    while stack:
        part = next(stack[-1], None)
        if part is None:
            stack.pop()
        elif isinstance(part, str):
            text.append(part)
        else:
            stack.append(writer.parts(part))
    return "".join(text)


def latex_name(name: str) -> str:
    if found := re.fullmatch(r"([A-Za-z])([0-9]*)", name):
        return f"{found[1]}_{{{found[2]}}}" if found[2] else name
    font = "mathrm" if re.fullmatch(r"[A-Za-z0-9_]*", name) else "textrm"
    return f"\\{font}{{{''.join(LATEX_ESCAPES.get(char, char) for char in name)}}}"


class _Writer:
    def __init__(self, term: Term, latex: bool) -> None:
        self._latex, self._signs = latex, _LATEX if latex else _TEXT
        self._taken, self._applied = set(terms.symbols(term)), _applied(term)
        self._scope: list[str] = []
        self._numbers = count(1)

    def parts(self, term: Term) -> Iterator[str | Term]:
        kind, sign = term.kind, self._signs.get(term.kind, term.kind)
        if kind in (SYMBOL, BOUND):
            yield self._name(term.name if kind == SYMBOL else self._scope[~term.index])
        elif kind == APPLY:
            head, arguments = terms.spine(term)
            yield from _bracketed(head, bool(head.parts))
            for index, argument in enumerate(arguments):
                yield from ("," if index else "(", argument)
            yield ")"
        elif kind in BINDERS:
            yield from self._binder(term, sign)
        elif kind == terms.NOT:
            yield from (sign, *_operand(term.parts[0]))
        else:
            yield from _connective(term, f" {sign} ")

    def _binder(self, term: Term, sign: str) -> Iterator[str | Term]:
        kind, depth = term.kind, len(self._scope)
        while term.kind == kind:
            self._scope.append(self._fresh(term))
            self._taken.add(self._scope[-1])
            term = term.parts[0]
        names = map(self._name, self._scope[depth:])
        yield sign + ("." + sign if self._latex else " ").join(names) + "."
        yield from _operand(term)
        self._taken.difference_update(self._scope[depth:])
        del self._scope[depth:]

    def _fresh(self, binder: Term) -> str:
        name = binder.name if terms.is_variable(binder.name) else "x"
        if id(binder) in self._applied and name.islower():  # NLTK applies only capitals
            name = "F"
        letters = next((each for each in _LETTERS if name[0] in each), "")
        numbered = (f"{name[0]}{number}" for number in self._numbers)
        return next(each for each in chain([name], letters, numbered) if each not in self._taken)

    def _name(self, name: str) -> str:
        return latex_name(name) if self._latex else name


def _connective(term: Term, sign: str) -> Iterator[str | Term]:
    first, rest = term.parts[0], [term.parts[1]]
    while first.kind == term.kind and term.kind in (terms.AND, terms.OR):
        rest.append(first.parts[1])
        first = first.parts[0]
    is_prefix = first.kind in BINDERS or first.kind == terms.NOT
    yield from ("(", *_bracketed(first, is_prefix and term.kind == terms.EQUALS))
    for operand in reversed(rest):
        yield from (sign, operand)
    yield ")"


def _operand(term: Term) -> tuple[str | Term, ...]:
    return _bracketed(term, term.kind == APPLY and bool(terms.spine(term)[0].parts))


def _bracketed(term: Term, is_needed: bool) -> tuple[str | Term, ...]:
    return ("(", term, ")") if is_needed else (term,)


def _applied(term: Term) -> set[int]:
    """Find the binders, by identity, whose variable takes an argument."""
    found = set()
    binders: list[Term] = []
    stack = [(term, 0)]
    while stack:
        term, depth = stack.pop()
        del binders[depth:]
        if term.kind in BINDERS:
            binders.append(term)
        elif term.kind == APPLY and term.parts[0].kind == BOUND:
            found.add(id(binders[~term.parts[0].index]))
        stack += [(part, len(binders)) for part in term.parts]
    return found
