"""Tell a grammar in Lark's notation, and read it. Only reading imports Lark.

The language is that of Lark's Earley parser with lexer="dynamic_complete". Trees are counted before
they are shaped.
"""

import re

from gramlog.base.errors import Source
from gramlog.grammars.formalism import Formalism, ReadOptions
from gramlog.grammars.lark_notation.places import ANY_DEFINITION, DEFINITION


def recognises(source: Source) -> bool:
    """Its first statement is one of Lark's, and it has a rule `start` or a directive of Lark's."""
    lines = (line for line in source.lines if line.strip() and line.lstrip()[0] not in "#/")
    first = next(lines, "").lstrip()
    if not (ANY_DEFINITION.match(first) or first.startswith(("%import", "%ignore", "%declare"))):
        return False
    if re.search(r"^%(?:import|ignore)\s", source.text, re.MULTILINE):
        return True
    has_start = re.search(DEFINITION.format("start") + "(?![:=-])", source.text, re.MULTILINE)
    return bool(has_start) and not re.search(r"^[^\"/#\n]*;\s*$|^%%", source.text, re.MULTILINE)


def read_lark(source: Source, options: ReadOptions) -> Formalism:
    from gramlog.grammars.lark_notation.compilation import compiled_by_lark

    return compiled_by_lark(source, options)
