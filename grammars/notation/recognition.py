"""Tools for telling from its text which notation a file is in."""

import re

from gramlog.base.errors import Source
from gramlog.grammars.notation.spelling import QUOTED_OR_COMMENT

_NO_CODE = re.compile(rf"\\.|{QUOTED_OR_COMMENT}")


def bare_code(source: Source) -> str:
    """Give the text with spaces for its comments, and letters for what is quoted or escaped."""
    return _NO_CODE.sub(lambda m: (" " if m[0][0] == "#" else "w") * len(m[0]), source.text)


def most_lines(code: str, pattern: str) -> bool:
    """Tell whether at least half of the lines that hold an entry begin with the pattern."""
    lines = re.findall(r"(?m)^[^\S\n]*+([^\n%|].*)", code)
    matches = re.compile(pattern).match
    return 2 * sum(matches(line) is not None for line in lines) >= len(lines) > 0
