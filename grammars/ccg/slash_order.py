r"""Notice a lexicon that has the other school's backslash: Lambek writes np\s, and CCG s\np."""

import re
from collections.abc import Iterable

LIKE_CCG = (
    r"these slashes look like those of a CCG: here np\s wants an np on its left, and "
    r"s\np wants an s; turn them round"
)

_NOMINAL = r"(?:np|dp|n)"
_BACKSLASH = re.compile(r"(\w+)(?:\[[^\]]*\])?\\[-+.,_]*(?=\(*(\w+))")


def reversed_entry(
    categories: Iterable[tuple[str, int]], start: str, *, lambek: bool
) -> int | None:
    """Give the line of a verb that is written the other way, unless one is written this way."""
    found = None
    for category, line in categories:
        for sides in _BACKSLASH.findall(category.lower()):
            argument, result = sides if lambek else sides[::-1]
            if result == start.lower() != argument:
                return None
            if argument == start.lower() != result and re.fullmatch(_NOMINAL, result):
                found = found or line
    return found
