"""The terminals that are more than one fixed word, and how rules hold them.

    'New York'          as it stands; it matches those words in a row
    /[0-9]+/            MARK + "/[0-9]+/"
    %unknown 'UNK'      MARK + "?UNK", wherever a rule has 'UNK'

Each is a string like any word, so whatever rewrites or stores rules keeps them. `MARK` is a code
point that Unicode keeps out of text. `shown` and `spelling.write_word` take it off.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from gramlog.base.errors import GramlogError, Place

AnyRule = TypeVar("AnyRule", bound=Any)  # of `pmcfg`, which imports this module

MARK = "\ufdd0"
REGEX_TERMINAL = r"/(?![\s/])(?:\\.|[^\\/\n])+(?<!\s)/[aimsx]*"
"""How a file spells one. No space stands just inside the slashes, so `a / b / c` is none."""

REGEX_MARK = re.compile(r"[\[(\\*+?|{]")
"""What tells one from a phoneme such as /p/, in a file with no quotes."""

_REGEX, _UNKNOWN = f"{MARK}/", f"{MARK}?"
_VERBOSE = re.compile(r"\(\?[a-z]*x")
_UNWRITABLE = re.compile(r"\\?(?:[/\x00-\x1f\x7f-\xa0\u2028\u2029]|\s\Z)|\A\s|(\\.)", re.DOTALL)


def read_regex(token: str, place: Place | None) -> str:
    """Read a terminal that is spelt as `REGEX_TERMINAL` says."""
    pattern, _, flags = token[1:].rpartition("/")
    return regex_terminal(f"(?{flags}){pattern}" if flags else pattern, place)


def regex_terminal(pattern: str, place: Place | None) -> str:
    """Check a regular expression in Python's notation, and give the terminal for it."""
    from gramlog.grammars.text.regex_program import RegexProgram

    written = _UNWRITABLE.sub(lambda found: found[1] or _escaped(found[0][-1]), pattern)
    if "\n" in pattern and _VERBOSE.search(pattern):  # where a line end only ends a comment
        written = pattern
    elif not re.search(r"[\[(\\*+?]", written):  # with a space it would pass for two labels
        written = written.replace(" ", _escaped(" "))
    try:
        RegexProgram(written)
    except re.error as fault:
        shortened = written if len(written) < 60 else f"{written[:57]}..."
        message = f"cannot use the regular expression /{shortened}/: {fault.msg}"
        raise GramlogError(message, place) from None
    return f"{_REGEX}{written}/"


def character_class(ranges: Iterable[tuple[str, str]], negated: bool, place: Place | None) -> str:
    """Give the terminal for one character in these ranges, or outside them. Both ends count."""
    parts = (
        _escaped(first) if first == last else f"{_escaped(first)}-{_escaped(last)}"
        for first, last in ranges
    )
    return regex_terminal(f"[{'^' * negated}{''.join(parts)}]", place)


def _escaped(char: str) -> str:
    if char.isprintable() and char != " ":
        return rf"\{char}" if char in "/\\[]^-&~|" else char
    return r"\x20" if char == " " else char.encode("unicode_escape").decode()


def with_unknown(rules: Sequence[AnyRule], word: str, place: Place | None) -> tuple[AnyRule, ...]:
    """Carry out `%unknown WORD`: let that word stand for those that no terminal matches."""
    if is_regex(word) or not any(word in row for rule in rules for row in rule.components):
        raise GramlogError(f"%unknown names {shown(word)}, but no rule has that word", place)
    return tuple(
        rule._replace(
            components=tuple(
                tuple([_UNKNOWN + word if item == word else item for item in row])
                for row in rule.components
            )
        )
        for rule in rules
    )


def is_regex(terminal: str) -> bool:
    return terminal.startswith(_REGEX)


def regex_of(terminal: str) -> str:
    return terminal[len(_REGEX) : -1]


def is_unknown(terminal: str) -> bool:
    """Tell the terminal that stands for unknown words."""
    return terminal.startswith(_UNKNOWN)


def shown(terminal: str) -> str:
    """Give what people call a terminal: the word, or the expression between its slashes."""
    if not terminal.startswith(MARK):
        return terminal
    return terminal[1:] if is_regex(terminal) else terminal.removeprefix(_UNKNOWN)
