"""Turn bytes into text when nobody has named their encoding.

A byte-order mark names it. Without one, text is UTF-16 if its zero bytes say so, else UTF-8 if it
is valid. Bytes that are not valid UTF-8 are called stray, and are read as Windows-1252, which has
Latin-1's letters. Other code pages cannot be told from it for sure.
"""

import codecs
import re
from collections.abc import Iterator

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_BLOCK = 1 << 14
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_NOT_IN_WINDOWS_1252 = set("\udc81\udc8d\udc8f\udc90\udc9d")
_STRAY = re.compile("[\udc80-\udcff]")  # how `surrogateescape` spells a byte
_STRAYS = re.compile(_STRAY.pattern * 2 + "*")  # which `re` finds sooner than with "+"
_BESIDE_ACCENTS = set("çÇß«»‘’“”„\xa0".encode("cp1252").decode("ascii", "surrogateescape"))
# A letter before a closing quote, dash or the like, as in „Fuß“, is valid UTF-8 by chance.
_BY_CHANCE = re.compile(rb"[\xc4-\xe1\xe3-\xf4][\x85\x91-\x94\x96\x97\x99\x9a\x9e\xa0\xab\xbb]+")


def marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 10 and min(even, odd) <= max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(data: bytes, encoding: str | None) -> str:
    if encoding:
        return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Line by line, so that one Latin-1 comment does not garble the UTF-8 around it.
        parts = (
            part
            for block in _blocks(data)
            for part in ([block] if block.isascii() else block.splitlines(keepends=True))
        )
        return "".join([part.decode() if part.isascii() else _decode_line(part) for part in parts])


def _blocks(data: bytes) -> Iterator[bytes]:
    """Cut between lines, so that long stretches of ASCII can be passed over at once."""
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + _BLOCK) + 1 or len(data)
        yield data[start:end]
        start = end


def _decode_line(data: bytes) -> str:
    """Read invalid bytes as Windows-1252, and the whole line so if they outnumber its UTF-8."""
    text = data.decode("utf-8", "surrogateescape")
    if not (strays := len(_STRAY.findall(text))):
        return text
    sequences = (char.encode() for char in _STRAY.sub("", text) if not char.isascii())
    if sum(not _BY_CHANCE.fullmatch(each) for each in sequences) < strays:
        text = data.decode("ascii", "surrogateescape")
    return text.translate(_WINDOWS_1252)


def before_another_code_page(data: bytes) -> str | None:
    """Give the text before the first sign that stray bytes are not Windows-1252, if there is one.

    Its accented letters mostly stand alone among plain ones. Cyrillic or Greek bytes come in runs.
    """
    accented = b"".join(block for block in _blocks(data) if not block.isascii())
    strays = _STRAYS.findall(accented.decode("utf-8", "surrogateescape"))
    runs = [run for run in strays if len(set(run) - _BESIDE_ACCENTS) > 1]
    if 2 * len(runs) <= len(strays):
        runs = [run for run in strays if not _NOT_IN_WINDOWS_1252.isdisjoint(run)]
    return data.decode("utf-8", "surrogateescape").partition(runs[0])[0] if runs else None
