"""Read the lines that need only be split at their spaces, which in most files is all of them.

    NP -> Det N [0.6] | 'tea' [0.4]    # a comment

cfg.lark would give them the same meaning, but takes longer to load than such a file does.
"""

import re

from gramlog.base.records import maker
from gramlog.grammars.cfg.statements import Alternative, Part, Statements
from gramlog.grammars.notation.rule_weights import RuleWeights, WrittenWeight

_LABEL = r"""(?![#%'‘“/]|(?:-?->|→|::=|ε)$)[^|"\\\[\](){}]+"""
_HEAD = re.compile(rf"(?!.*(?:->|→|::=)){_LABEL}")
_SYMBOL = re.compile(rf"""'[^']+'|"[^"]+"|(?![*+?]){_LABEL}""")
_WEIGHT = re.compile(r"\[(?!\^?(?:0-9|a-z|A-Z))[^\[\]]+\]")
_ARROWS = frozenset({"->", "-->", "→", "::="})
_EMPTY = frozenset({"''", '""', "ε"})
_alternative = maker(Alternative)


def read_plain_lines(text: str, statements: Statements, weights: RuleWeights) -> str:
    """Add the plain statements, and give the text of the others, each still on its line."""
    lines = text.split("\n")
    others = [""] * len(lines)
    reader = _Reader(statements, weights)
    alternatives = statements.alternatives
    last_plain = 0  # the line of the statement above, if that is plain
    goes_on = False
    for number, line in enumerate(lines, 1):
        tokens = line.split()
        if not goes_on:
            if not tokens or tokens[0][0] == "#":
                continue
            if reader.add(tokens, number):
                last_plain = number
                continue
            if tokens[0][0] == "|" and last_plain:
                others[last_plain - 1] = lines[last_plain - 1]
                while alternatives and alternatives[-1].line == last_plain:
                    alternatives.pop()
        others[number - 1], last_plain = line, 0
        goes_on = bool(tokens) and tokens[-1][-1] == "\\"
    return "\n".join(others) if any(others) else ""


class _Reader:
    def __init__(self, statements: Statements, weights: RuleWeights) -> None:
        self._statements, self._weights = statements, weights
        self._alternatives = statements.alternatives
        self._heads: set[str] = set()  # those that have been found plain
        self._symbols: set[str] = set()
        self._bracketed: dict[str, WrittenWeight] = {}

    def add(self, tokens: list[str], line: int) -> bool:
        """Add the statement if it is plain, and tell whether it is."""
        head = tokens[0]
        if len(tokens) < 2 or tokens[1] not in _ARROWS:
            return self._add_start(tokens, line)
        if head not in self._heads:
            if not _HEAD.fullmatch(head):
                return False
            self._heads.add(head)
        parts: list[Part] = tokens[2:]  # type: ignore[assignment]
        if weight := self._bracketed.get(tokens[-1]):
            parts.pop()
        is_known = self._symbols.issuperset(parts)
        if parts and (is_known or (len(parts) == 1 and _SYMBOL.fullmatch(tokens[2]))):
            self._alternatives.append(_alternative((head, parts, weight, line, 0)))
            return True
        sides = self._sides(tokens[2:])
        for parts, written in sides:
            weight = self._bracketed.get(written)
            if written and not weight:
                column = self._statements.source.at(line).text.find(written) + 2
                weight = self._bracketed[written] = self._weights.read(written[1:-1], line, column)
            self._alternatives.append(_alternative((head, parts, weight, line, 0)))
        return bool(sides)

    def _sides(self, tokens: list[str]) -> list[tuple[list[Part], str]]:
        """List the symbols and the weight of each alternative, or nothing if one is not plain."""
        sides: list[tuple[list[Part], str]] = []
        parts: list[Part] = []
        weight = ""
        for token in tokens:
            if token in self._symbols:
                parts.append(token)
            elif token == "|":
                sides.append((parts, weight))
                parts, weight = [], ""
            elif token[0] == "[" and not weight and _WEIGHT.fullmatch(token):
                weight = token
            elif token[0] == "#":
                break
            elif _SYMBOL.fullmatch(token):
                self._symbols.add(token)
                parts.append(token)
            elif token not in _EMPTY:
                return []
        return [*sides, (parts, weight)]

    def _add_start(self, tokens: list[str], line: int) -> bool:
        if tokens[0] != "%start" or len(tokens) != 2 or not _HEAD.fullmatch(tokens[1]):
            return False
        self._statements.starts.append((tokens[1], self._statements.place(tokens[1], line)))
        return True
