"""Find the place of a clause, or of a name in it, for a message.

Clauses remember only where they begin. The rest is found again in the text when it is needed.
"""

import re

from gramlog.base.errors import Place, Source
from gramlog.kb.language.terms import Clause

_TOKEN = re.compile(
    r"""%.*|\[.*?\]|/\*[\s\S]*?\*/|(?P<neck>:-)|(?P<stop>\.)
    |(?P<name>\w+|'(?:[^'\\\n]|\\.|'')*'|"(?:[^"\\\n]|\\.|"")*")""",
    re.VERBOSE,
)


def place_of(
    clause: Clause,
    source: Source | None,
    name: str | None = None,
    *,
    in_body: bool = False,
    variable: bool = False,
) -> Place | None:
    """Point at the first predicate or variable of that name, or else at the clause."""
    if source is None or not clause.line:
        return None
    if name is None:
        return source.at(clause.line, clause.column)
    spellings = [name] if variable else [name, f"'{name}'", f'"{name}"']
    lines_before = source.lines[: clause.line - 1]
    start = sum(map(len, lines_before)) + len(lines_before) + clause.column - 1
    found: list[int] = []
    for token in _TOKEN.finditer(source.text, start):
        if token["stop"]:
            break
        if token["neck"] and in_body:
            found.clear()
        elif token["name"] in spellings:
            found.append(token.start())
    return source.at_offset(found[0] if found else start)
