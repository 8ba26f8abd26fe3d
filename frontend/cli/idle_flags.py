"""Warn of a flag that was typed but does nothing, such as --seed where nothing is random.

Values cannot tell: a flag may be given its default, and the REPL fills in flags of its own.
"""

from collections.abc import Sequence
from itertools import takewhile

from gramlog.base.errors import warn

_typed: set[str] = set()


def note_typed(words: Sequence[str]) -> None:
    """Remember the flags of the line that is about to run. `-k3` and `--seed=3` count too."""
    _typed.clear()
    for word in takewhile("--".__ne__, words):
        if word.startswith("-") and " " not in (flag := word.partition("=")[0]):
            _typed.add(flag if flag.startswith("--") else flag[:2])


def warn_if_typed(flags: str, when: str) -> None:
    """`flags` has spaces between them, and `when` ends the sentence "... does nothing"."""
    for flag in flags.split():
        if flag in _typed:
            warn(f"{flag} does nothing {when}")
