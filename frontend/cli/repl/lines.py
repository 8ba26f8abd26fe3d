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

_RULE_MARK = re.compile(r"->|→|::|∷|<-|←|=>|\|\|\||\s(>>|<<)\s|^%\s*\w|^:-")
_TREE = re.compile(r".*\(.*\)\s*(\[.*\])?\s*(#.*)?")
_ATOM = re.compile(r"""(?:[^\s(']+|'[^']+')\((?:'[^']*'|[^()'])*\)\s*(\[.*\]|\.)?""")
_COMMAND = re.compile(r":[A-Za-z?]")


class Kind(Enum):
    COMMENT = auto()
    COMMAND = auto()
    GOAL = auto()
    RULE = auto()
    CLAUSE = auto()
    CLAUSE_OR_RULE = auto()
    SENTENCE = auto()


def classify(line: str, grammar: gramlog.Grammar) -> Kind:
    """A line of the grammar's own words is a sentence, so that `p -> q` can be one."""
    if _COMMAND.match(line):
        return Kind.COMMAND
    if line.startswith("?-"):
        return Kind.GOAL
    if not line or (line[0] == "#" and not _all_known(line, grammar.words)):
        return Kind.COMMENT
    if _all_known(line, grammar.words):
        return Kind.SENTENCE
    horn = grammar.format == "mcfg"  # whose rules look like clauses
    if ":-" in line[1:]:
        return Kind.CLAUSE_OR_RULE if horn else Kind.CLAUSE
    if _ATOM.fullmatch(line) and not _all_known(" ".join(grammar.tokens(line)), grammar.words):
        if line.endswith("."):
            return Kind.CLAUSE_OR_RULE if horn else Kind.CLAUSE
        if horn:
            return Kind.RULE
    is_tree = grammar.format == "tag" and _TREE.fullmatch(line)
    return Kind.RULE if is_tree or _RULE_MARK.search(line) else Kind.SENTENCE


def _all_known(line: str, words: Set[str]) -> bool:
    return all(word in words for word in line.split())
