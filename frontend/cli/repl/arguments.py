r"""Cut the rest of a line into a command's flags and arguments. Unlike a shell, it needs no quotes.

:steps the king laugh -s --search         the sentence ends at a flag of the command
:prove np, np\s => s                      a backslash stays
:search label(X,'NP') trees.mrg           so do the quotes within a goal
"""

import os
import re
from collections.abc import Sequence, Set
from typing import Any

from gramlog import GramlogError
from gramlog.cli.app import HELP_FLAGS

_QUOTED = r"""(?:"[^"]*"|'[^']*')"""
_PIECE = re.compile(rf"\s*(?:(?:--[\w-]+=)?{_QUOTED}(?!\S)|\S+)")
_MAY_HAVE_SPACES = ("sentence", "text", "premise", "sequent", "goal")


def flags_and_pieces(rest: str, command: Any, words: Set[str]) -> tuple[list[str], list[str]]:
    """Give the flags with their values, and the other pieces as typed, each with its space."""
    options = [each for each in command.params if each.param_type_name == "option"]
    has_value = dict.fromkeys(HELP_FLAGS, False) | {
        flag: not each.is_flag for each in options for flag in (*each.opts, *each.secondary_opts)
    }
    flags: list[str] = []
    pieces: list[str] = []
    coming = iter(_PIECE.findall(rest))
    for piece in coming:
        text = piece.strip()
        is_short = text[:2] in has_value and (len(text) == 2 or text[2:].isdigit())
        if text == "--":
            pieces += coming
        elif text in words or not (is_short or re.match("--[a-z]", text)):
            pieces.append(piece)
        else:
            flag, equals, value = text.partition("=")
            flags.append(flag + equals + unquoted(value))
            if has_value.get(text):
                if (following := next(coming, None)) is None:
                    raise GramlogError(f"{text} needs a value")
                flags.append(unquoted(following))
    return flags, pieces


def arguments_of(pieces: list[str], takes: Sequence[str]) -> list[str]:
    """The first argument that may have spaces runs on, unless it is in quotes."""
    first = next((at for at, name in enumerate(takes) if name in _MAY_HAVE_SPACES), len(pieces))
    if first >= len(pieces) or _is_quoted(pieces[first]):
        return list(map(unquoted, pieces))
    if pieces[first].lstrip().startswith('"') and "".join(pieces).count('"') % 2:
        raise GramlogError("a quote is not closed")
    end, follows = len(pieces), takes[first + 1 :]
    belongs_after = is_path if "treebanks" in follows else _is_double_quoted
    while follows and end > first + 1 and belongs_after(pieces[end - 1]):
        end -= 1
    long = "".join(pieces[first:end]).strip()
    return [*map(unquoted, pieces[:first]), long, *map(unquoted, pieces[end:])]


def is_path(piece: str) -> bool:
    """A name such as trees.mrg counts even if it is missing, so that a message says so."""
    name = unquoted(piece)
    return os.path.exists(name) or bool(re.fullmatch(r"[\w/.~-]*\w\.[a-z]{2,}", name))


def unquoted(piece: str) -> str:
    """No shell has taken off the quotes, or expanded the tilde."""
    text = piece.strip()[1:-1] if _is_quoted(piece) else piece.strip()
    return os.path.expanduser(text) if text.startswith("~/") else text  # noqa: PTH111


def _is_quoted(piece: str) -> bool:
    return bool(re.fullmatch(_QUOTED, piece.strip()))


def _is_double_quoted(piece: str) -> bool:
    return _is_quoted(piece) and piece.endswith('"')
