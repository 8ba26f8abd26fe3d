"""The command that draws trees which the user already has."""

import sys
from typing import Annotated

from gramlog import GramlogError
from gramlog.cli.declarations import Argument, Option
from gramlog.cli.options import FileFlags, Lemmas, command
from gramlog.cli.picture_formats import Draw, chosen_style, print_document, terminal_width
from gramlog.cli.status import YES


@command("draw")
def draw(
    file_flags: FileFlags,
    trees: Annotated[
        list[str] | None,
        Argument(metavar="[TREES]...", help="Trees in brackets, or files; else standard input."),
    ] = None,
    draw: Draw = None,
    number: Annotated[
        int | None, Option("--number", min=1, metavar="N", help="Draw only the Nth tree.")
    ] = None,
    triangles: Annotated[
        list[str] | None,
        Option("--triangles", metavar="NP,PP", help="Put triangles over these phrases."),
    ] = None,
    lemmas: Lemmas = None,
) -> int:
    """Draw trees that you already have.

    It reads round or square brackets, LaTeX's qtree and forest, treebanks and CoNLL-U. Several
    words in one bracket, or ^ before a word, get a triangle. An index, as in DP_i or DP-1, joins
    a phrase to its traces by arrows. The suffix of -o chooses the format.

    Example: gramlog draw "[S [NP the dog] [VP [V left]]]"
    Example: gramlog draw "[CP [DP_i who] [C' [C did] [TP Kim see t_i]]]" -o tree.svg
    Example: gramlog parse english "Kim saw the dog" | gramlog draw --triangles NP --draw latex
    """
    from gramlog.learning.treebanks.files import TreebankReader
    from gramlog.pictures import chosen_subjects, drawn

    if not trees and sys.stdin is not None and sys.stdin.isatty():
        raise GramlogError('give a tree or a file, as in: gramlog draw "[S [NP Kim] [VP left]]"')
    style = chosen_style(draw) or "text"
    reader = TreebankReader(lemmas=lemmas, encoding=file_flags.encoding, limits=file_flags.limits)
    subjects = chosen_subjects(trees or ["-"], number, reader)
    print_document([drawn(s, style, triangles or (), terminal_width()) for s in subjects], style)
    return YES
