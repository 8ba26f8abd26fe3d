"""Turn SVG into PDF and PNG, with Typst. Its wheel brings fonts, and needs no system library.

Typst takes the strokes as an image, but sets the text itself, as only then does it join and order
the letters of every script. The pictures reach Typst as data, so no label is ever read as its code.
"""

import json
import math
import re
import struct
import zlib
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree import ElementTree

from gramlog.base.errors import GramlogError
from gramlog.base.optional import require
from gramlog.drawing.labels import FONT_SIZE
from gramlog.drawing.svg import size_of, stacked

_POINTS = 11 / FONT_SIZE  # in a pixel, so that labels are of 11 points
_FINEST, _COARSEST = 600, 100  # dots in an inch
_MOST_DOTS = 40_000_000

_TEXT = re.compile(r"<text .*?</text>")
_ANCHORS = {"start": 0, "middle": 0.5, "end": 1}  # the part of the text that is left of its place

_PAGES = f"""
#let px = {_POINTS}pt
#set text(font: "Libertinus Serif", top-edge: "baseline", bottom-edge: "baseline")
#for (strokes, width, height, runs) in json(bytes(sys.inputs.pages)) {{
  page(width: width * px, height: height * px, margin: 0pt, {{
    place(image(bytes(strokes), format: "svg", width: width * px))
    for (x, y, anchor, spans) in runs {{
      let line = for (letters, size, style, drop) in spans {{
        text(size: size * px, style: style, baseline: drop * px, letters)
      }}
      context {{
        let own = measure(line).width
        place(dx: x * px - anchor * own, dy: y * px, box(width: own + 1em, line))
      }}
    }}
  }})
}}
""".encode()


def library() -> Any:
    return require("typst", "a picture in PDF or PNG")


def printed(pictures: Sequence[str], format: str) -> bytes:
    """A PDF has a page for each picture, and a PNG has one under the other."""
    if format == "pdf":
        return _pdf(pictures)
    picture = stacked(pictures)
    square_inches = math.prod(size_of(picture)) * (_POINTS / 72) ** 2
    resolution = min(_FINEST, int(math.sqrt(_MOST_DOTS / square_inches)))
    if resolution < _COARSEST:
        raise GramlogError("this picture is too large for a PNG; draw less, or use pdf or svg")
    if not picture.isascii():
        _pdf([picture])
    return _with_resolution(_compiled([picture], format="png", ppi=resolution), resolution)


def _pdf(pictures: Sequence[str]) -> bytes:
    """Under the archival standard, a letter that no font has is an error and not an empty box."""
    return _compiled(pictures, format="pdf", pdf_standards="a-2b", pdf_tags=False)


def _compiled(pictures: Sequence[str], **options: object) -> bytes:
    typst = library()
    pages = json.dumps([(_TEXT.sub("", p), *size_of(p), list(_runs(p))) for p in pictures])
    try:
        return bytes(typst.compile(_PAGES, sys_inputs={"pages": pages}, timestamp=0, **options))
    except typst.TypstError as error:
        if lacking := re.search(r'`"(.+?)"` could not be displayed', str(error)):
            raise GramlogError(
                f'no font on this computer has "{lacking[1]}"; install one that does, '
                "such as Noto for its script, or draw the picture as svg"
            ) from None
        raise GramlogError(f"cannot print this picture ({error}); draw it as svg") from None


def _runs(picture: str) -> Iterator[tuple[float, float, float, list[object]]]:
    """Yield the place, anchor and spans of each stretch of text in an SVG of ours."""
    stack = [(ElementTree.fromstring(picture), 0.0, 0.0, FONT_SIZE)]
    while stack:
        element, x, y, size = stack.pop()
        size = int(element.get("font-size", size))
        if not element.tag.endswith("}text"):
            if corner := element.get("viewBox", "").split():
                x, y = x - float(corner[0]), y - float(corner[1])
            if shift := re.findall(r"-?[0-9]+", element.get("transform", "")):
                x, y = x + float(shift[0]), y + float(shift[1])
            stack += [(child, x, y, size) for child in reversed(element)]
            continue
        for run in [span for span in element if span.get("x")] or [element]:
            own, style = int(run.get("font-size", size)), run.get("font-style", "normal")
            spans: list[object] = [(run.text or "", own, style, 0)]
            drop = 0
            for span in run:
                drop += int(span.get("dy", 0))
                inner = int(span.get("font-size", own)), span.get("font-style", style)
                spans += [(span.text or "", *inner, drop), (span.tail or "", own, style, drop)]
            anchor = _ANCHORS[run.get("text-anchor", "middle")]
            yield x + float(run.attrib["x"]), y + float(run.attrib["y"]), anchor, spans


def _with_resolution(png: bytes, resolution: int) -> bytes:
    """Say after the header how large a dot is, so that the picture is placed at its true size."""
    if b"pHYs" in png[:200]:
        return png
    in_a_metre = round(resolution / 0.0254)
    chunk = b"pHYs" + struct.pack(">IIB", in_a_metre, in_a_metre, 1)
    return png[:33] + struct.pack(">I", 9) + chunk + struct.pack(">I", zlib.crc32(chunk)) + png[33:]
