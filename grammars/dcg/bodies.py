"""List the alternatives of a rule's body, and refuse what only running Prolog could decide.

a, ([b] ; {X = c})        a [b]        a {X = c}
"""

from collections.abc import Container, Iterator
from typing import NamedTuple, TypeAlias

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.dcg.terms import Indicator, PrologTerm, elements
from gramlog.grammars.features.term_writer import CONS, NIL

_CONTROL = {
    ("!", 0): "the cut (!) is not supported, as every parse is found; remove it",
    ("\\+", 1): "negation (\\+) is not supported; write rules for what may occur",
    ("->", 2): "if-then-else (->) is not supported, as it holds a cut; write alternatives with ;",
    ("*->", 2): "the soft cut (*->) is not supported; write alternatives with ;",
    (":", 2): "a call into a module (:) is not supported; put its rules in this file",
}


class BodyItem(NamedTuple):
    role: str  # one of the three below
    term: PrologTerm


WORD, NONTERMINAL, GOAL = "word", "nonterminal", "goal"
MEMBER = "member", 2

# Each term, and whether it is in braces.
_Agenda: TypeAlias = "tuple[PrologTerm, bool, _Agenda] | None"


def alternatives(
    body: PrologTerm, source: Source, defined: Container[Indicator]
) -> Iterator[list[BodyItem]]:
    """member(X, [a, b]) is read as X = a ; X = b, unless it is among the file's `defined` goals."""
    parts: list[BodyItem] = []
    choices: list[tuple[int, _Agenda]] = [(0, (body, False, None))]
    while choices:
        kept, agenda = choices.pop()
        del parts[kept:]
        while agenda:
            term, is_goal, agenda = agenda
            if term.indicator == (",", 2):
                agenda = term.arguments[0], is_goal, (term.arguments[1], is_goal, agenda)
            elif term.indicator in ((";", 2), ("|", 2)):
                choices.append((len(parts), (term.arguments[1], is_goal, agenda)))
                agenda = term.arguments[0], is_goal, agenda
            elif term.indicator == ("{}", 1) and not is_goal:
                agenda = term.arguments[0], True, agenda
            elif is_goal and MEMBER not in defined and (equations := _equations(term)):
                choices += [(len(parts), (each, True, agenda)) for each in equations[:0:-1]]
                agenda = equations[0], True, agenda
            elif fault := _fault(term, is_goal):
                raise GramlogError(fault, source.at_token(term.token))
            else:
                parts += _parts(term, is_goal)
        yield parts.copy()


def _equations(goal: PrologTerm) -> list[PrologTerm]:
    """Give the choices of member/2, if its list is written out."""
    if goal.indicator != MEMBER:
        return []
    wanted, (members, tail) = goal.arguments[0], elements(goal.arguments[1])
    is_closed = tail.indicator == (NIL, 0)
    return [PrologTerm(goal.token, "=", (wanted, each)) for each in members if is_closed]


def head_fault(head: PrologTerm) -> str | None:
    if head.indicator == (",", 2):
        return "pushback (words on the left side) is not supported; pass them as an argument"
    if head.indicator == (":", 2):
        return "a rule for another module (:) is not supported; leave out the module's name"
    if not _is_nonterminal(head):
        return "the left side of a rule must be a nonterminal, which begins in lower case"
    return None


def _is_nonterminal(term: PrologTerm) -> bool:
    special = (*_CONTROL, (",", 2), (";", 2), ("|", 2), (CONS, 2), (NIL, 0), ("{}", 0), ("{}", 1))
    return term.indicator is not None and term.indicator not in special


def _fault(term: PrologTerm, is_goal: bool) -> str | None:
    if term.value is None:
        return (
            f"{term.token} is a variable, which only running Prolog could call; "
            f"a nonterminal begins in lower case, and a word stands in a list, as in [{term.token}]"
        )
    if term.indicator is None and (is_goal or term.string is None):
        return f"{term.value} cannot be called; a word stands in a list, and rules have no weights"
    if term.indicator in _CONTROL:
        return _CONTROL[term.indicator]
    if is_goal:
        return None
    if term.value == "call" and term.arguments:
        return f"call//{len(term.arguments)} is not supported; name the nonterminal itself"
    if term.indicator == (CONS, 2) and elements(term)[1].indicator != (NIL, 0):
        return "a list of words with an open tail is not supported; write out its words"
    return None


def _parts(term: PrologTerm, is_goal: bool) -> list[BodyItem]:
    if is_goal:
        return [] if term.indicator == ("true", 0) else [BodyItem(GOAL, term)]
    if term.string is not None:
        return [BodyItem(WORD, PrologTerm(term.token, character)) for character in term.string]
    if _is_nonterminal(term):
        return [BodyItem(NONTERMINAL, term)]
    return [BodyItem(WORD, word) for word in elements(term)[0]]
