"""Choose the format of a file of pictures, and put the pictures in it."""

from collections.abc import Sequence
from os import PathLike
from pathlib import PurePath
from typing import Any

from gramlog.base.errors import GramlogError

PRINTED = ("pdf", "png")  # these are bytes, and are made from SVG

_BY_SUFFIX = {".svg": "svg", ".tex": "latex", ".dot": "dot", ".gv": "dot"}
_BY_SUFFIX |= {f".{format}": format for format in PRINTED}
_NOT_WRITTEN = (".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".eps", ".emf", ".webp", ".docx")
_CAPTIONS = {"latex": "% {}\n", "dot": "// {}\n", "conllu": "# {}\n"}


def format_for(path: str | PathLike[str] | None, asked: str | None) -> str | None:
    """Give the format that is asked for, or else the one that the file's suffix names."""
    suffix = PurePath(path or "").suffix.lower()
    named = _BY_SUFFIX.get(suffix)
    if suffix in _NOT_WRITTEN:
        raise GramlogError(f"a picture is saved as .pdf, .png, .svg, .tex or .dot, not {suffix}")
    if asked and named and asked != named and (asked in PRINTED or named in PRINTED):
        raise GramlogError(f"{path} is no name for a picture in {asked}")
    return asked or named


def source_format(format: str) -> str:
    return "svg" if format in PRINTED else format


def rendered(picture: str, format: str) -> Any:
    return document([picture], format) if format in PRINTED else picture


def captioned(caption: str, picture: str, format: str) -> str:
    """In LaTeX and DOT, a caption is a comment."""
    if source_format(format) == "svg":
        from gramlog.drawing import svg

        return svg.captioned(caption, picture)
    return _CAPTIONS.get(format, "{}\n").format(caption) + picture if caption else picture


def document(pictures: Sequence[str], format: str) -> Any:
    """Give text, or the bytes of a PDF or a PNG."""
    if format in PRINTED:
        from gramlog.drawing.printing import printed

        return printed(pictures, format)
    if format == "svg":
        from gramlog.drawing.svg import stacked

        return stacked(pictures)
    return ("\n" if format in ("brackets", "conllu") else "\n\n").join(pictures)
