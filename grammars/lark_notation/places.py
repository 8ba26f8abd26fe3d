"""Find where a .lark file defines or mentions a name, as Lark keeps no places."""

import re

from gramlog.base.errors import Place, Source

DEFINITION = (
    r"^[ \t]*(?:%(?:override|extend)[ \t]+)?[?!]*({})(?:\{{[^}}\n]*\}})?(?:\.[-+]?\d+)?[ \t]*:"
)
ANY_DEFINITION = re.compile(DEFINITION.format(r"\w+") + "(?![:=-])", re.MULTILINE)


def definitions(source: Source) -> list[re.Match[str]]:
    """List them from the last to the first."""
    return list(ANY_DEFINITION.finditer(source.text))[::-1]


def place_of(text: str, source: Source) -> Place:
    """Find the definition of a name, or else the first mention of it outside comments."""
    spelt = re.escape(text)
    for pattern in (DEFINITION.format(spelt), rf"^(?![ \t]*(?://|#)).*?(?<!\w)({spelt})(?!\w)"):
        if found := re.search(pattern, source.text, re.MULTILINE):
            return source.at_offset(found.start(1))
    return source.at(1)
