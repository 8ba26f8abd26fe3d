"""Read text many lines at a time, for jobs so quick that a loop over lines would dominate."""

import codecs
from collections.abc import Iterator
from dataclasses import replace

from gramlog.base.errors import GramlogError
from gramlog.base.files import StrPath, decoded_source, name_of, open_unpacked, stream_lines
from gramlog.base.limits import MEGABYTE, Limits


def text_blocks(path: StrPath, limits: Limits, encoding: str | None = None) -> Iterator[str]:
    """Yield what has arrived, decoded as a file is. Each line ends with a newline."""
    name, lines_read, pending = name_of(path), 0, bytearray()
    with open_unpacked(path) as stream:
        if not (start := stream.peek(4)):
            return
        if encoding or b"\0" in start or start.startswith((codecs.BOM_LE, codecs.BOM_BE)):
            yield from (line + "\n" for line in stream_lines(stream, name, limits, encoding))
            return
        while True:
            pending += (chunk := stream.read1(MEGABYTE))
            if len(pending) > (limits.file_size + 1) * MEGABYTE:
                raise limits.reached("file_size", f"line {lines_read + 1} of {name} is longer")
            if pending and (not chunk or b"\n" in chunk):
                end = pending.rindex(b"\n") + 1 if chunk else len(pending)
                text = _decoded(bytes(pending[:end]), name, lines_read)
                del pending[:end]
                lines_read += text.count("\n")
                yield text if text.endswith("\n") else text + "\n"
            if not chunk:
                return


def _decoded(data: bytes, name: str, lines_before: int) -> str:
    try:
        return decoded_source(data, name).text
    except GramlogError as error:
        place = error.place and replace(error.place, line=error.place.line + lines_before)
        raise GramlogError(error.message, place) from None
