r"""Composition and substitution just as nltk.ccg has them, for whoever needs its very counts.

Its >B and <B cross as well, whatever the mark `.` says, so that <Bx derives some things twice.
Its substitution asks for equal features, and for an atom as the shared argument.

NLTK raises a category only if its chart already holds a suitable neighbour, so its counts with type
raising depend on its order of work. gramlog raises wherever the lexicon allows.
"""

from gramlog.grammars.ccg.categories import (
    FORWARD,
    NO_COMPOSITION,
    NO_CROSSING,
    VARIABLE,
    Bindings,
    Category,
    Function,
    filled,
    is_atom,
    match,
    renamed,
    split,
)
from gramlog.grammars.ccg.combinators import Combinator, CombinatorKind, combine

NAMES = (">", "<", ">B", "<B", "<Bx", ">S", "<Sx", ">T", "<T", "&")


def combine_as_nltk(rule: Combinator, primary: Category, secondary: Category) -> Category | None:
    if not rule.degree:
        return combine(rule, primary, secondary, as_nltk=True)
    functor, passed = split(primary), split(renamed(secondary, VARIABLE * 2))
    if not functor or not passed or NO_COMPOSITION in functor.slash + passed.slash:
        return None
    if not rule.allows(passed.result) or (rule.crossed and not _may_cross(functor, passed)):
        return None
    if rule.kind is CombinatorKind.SUBSTITUTION:
        inner = split(functor.result)
        if not inner or inner.slash[0] != rule.slash or not is_atom(passed.argument):
            return None
        fits = (inner.argument, functor.argument) == (passed.result, passed.argument)
        if not fits or not functor.slash[0] == passed.slash[0] == FORWARD:
            return None
        return renamed(passed._replace(result=inner.result).joined())
    bindings: Bindings = {}
    if functor.slash[0] != rule.slash:
        return None
    if not match(functor.argument, passed.result, bindings, as_nltk=True):
        return None
    result, argument = filled(functor.result, bindings), filled(passed.argument, bindings)
    return renamed(Function(result, passed.slash, argument).joined())


def _may_cross(functor: Function, passed: Function) -> bool:
    blocked = NO_CROSSING in passed.slash and NO_CROSSING not in functor.slash
    return passed.slash[0] == FORWARD and is_atom(passed.argument) and not blocked
