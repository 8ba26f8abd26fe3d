"""Tell what a typed line is.

the dog barks                 a sentence
N -> 'yak'                    a rule, in the grammar's notation
?- NP(I,J).                   a goal
long(I,J) :- NP(I,J), J > 4.  a clause that later goals can use
:help                         a command
"""

import re
from collections.abc import Set
from enum import Enum, auto

import gramlog
from gramlog.cli.repl.commands import is_command

_RULE_MARK = re.compile(r"->|→|::|∷|<-|←|=>|\|\|\||\s(>>|<<)\s|^%\s*\w|^:-")
_TREE = re.compile(r".*\(.*\)\s*(\[.*\])?\s*(#.*)?")
_ATOM = re.compile(r"""(?:[^\s(']+|'[^']+')\((?:'[^']*'|[^()'])*\)\s*(\[.*\]|\.)?""")
_BARE_COMMAND = re.compile(r"(?:help|quit|exit)(?:\(\))?|\?|help +:?(\w+)")
_COMMAND = re.compile(r":([A-Za-z?]\S*)")


class LineKind(Enum):
    COMMENT = auto()
    COMMAND = auto()
    GOAL = auto()
    RULE = auto()
    CLAUSE = auto()
    CLAUSE_OR_RULE = auto()
    SENTENCE = auto()


def classify(line: str, grammar: gramlog.Grammar) -> LineKind:
    """A line of the grammar's own words is a sentence, so that `p -> q` can be one."""
    is_of_words = _all_known(line, grammar.words)
    if (command := _COMMAND.match(line)) and (is_command(command[1]) or not is_of_words):
        return LineKind.COMMAND
    if is_bare_command(line) and not (is_of_words and grammar.accepts(line)):
        return LineKind.COMMAND
    if line.startswith("?-") and not is_of_words:
        return LineKind.GOAL
    if not line or (line[0] == "#" and not is_of_words):
        return LineKind.COMMENT
    if is_of_words:
        return LineKind.SENTENCE
    horn = grammar._formalism.rules_are_clauses
    if ":-" in line[1:]:
        return LineKind.CLAUSE_OR_RULE if horn else LineKind.CLAUSE
    if _ATOM.fullmatch(line) and not _all_known(" ".join(grammar.tokens(line)), grammar.words):
        if line.endswith("."):
            return LineKind.CLAUSE_OR_RULE if horn else LineKind.CLAUSE
        if horn:
            return LineKind.RULE
    is_tree = grammar._formalism.rules_are_trees and _TREE.fullmatch(line)
    return LineKind.RULE if is_tree or _RULE_MARK.search(line) else LineKind.SENTENCE


def is_bare_command(line: str) -> bool:
    """`help`, `help steps` and `quit` need no colon."""
    found = _BARE_COMMAND.fullmatch(line)
    return found is not None and is_command(found[1] or "help")


def _all_known(line: str, words: Set[str]) -> bool:
    return all(word in words for word in line.split())
