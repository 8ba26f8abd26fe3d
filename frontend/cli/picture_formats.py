"""The flag --draw, and printing in the format that it names. It loads nothing of parsing."""

import sys
from collections.abc import Sequence
from enum import StrEnum
from typing import Annotated

from gramlog import GramlogError
from gramlog.cli.declarations import Option
from gramlog.cli.output import current


class Style(StrEnum):
    text = "text"
    brackets = "brackets"
    svg = "svg"
    pdf = "pdf"
    png = "png"
    latex = "latex"
    dot = "dot"
    conllu = "conllu"


Draw = Annotated[Style | None, Option("--draw", help="The picture's format, unless -o names it.")]


def chosen_style(flag: str | None) -> str | None:
    """Give the format that --draw or the suffix of -o names, and fail now if it cannot be had."""
    if flag is None and current.path is None:
        return None
    from gramlog.drawing.documents import PRINTED, format_for

    style = format_for(current.path, flag and str(flag))
    if style in PRINTED:
        from gramlog.drawing.printing import library

        if sys.stdout.isatty():
            raise GramlogError(f"a terminal cannot show {style}; save it with -o picture.{style}")
        library()
    return style


def terminal_width() -> int | None:
    if not sys.stdout.isatty():
        return None
    from shutil import get_terminal_size  # slow, as it loads every kind of compression

    return get_terminal_size().columns


def print_document(pictures: Sequence[str], style: str) -> None:
    from gramlog.drawing.documents import document

    whole = document(pictures, style)
    if isinstance(whole, bytes):
        sys.stdout.flush()
        sys.stdout.buffer.write(whole)
    else:
        print(whole)
