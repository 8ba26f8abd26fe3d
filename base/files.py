"""Read text as people save it, and write it whole or not at all.

A byte-order mark names the encoding. Without one, text is UTF-16 if its zero bytes say so, else
UTF-8 if it is valid, else Windows-1252, which has Latin-1's letters. Any line ending becomes \\n,
and letters are composed with their accents. The path "-" is standard input. A file may be packed
with gzip.
"""

import codecs
import io
import os
import re
import stat
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from gramlog.base.errors import GramlogError, Place, Source, warn
from gramlog.base.limits import DEFAULT_LIMITS, MEGABYTE, Limits

StrPath = str | os.PathLike[str]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_GZIP_MARK = b"\x1f\x8b"
_SNIFFED_BYTES = 4096
_STREAM = re.compile(r"/dev/(stdout|stderr|fd/\d+)")  # even if the shell has tied it to a file
_CONTROLS = "".join(map(chr, [*range(0x09), *range(0x0E, 0x1A), 0x1B]))
_CONTROL = re.compile(f"[{_CONTROLS}]")
_BLOCK = 1 << 14
_LEADING_MARK = re.compile("^\ufeff+", re.MULTILINE)  # also in mid-file, where files were joined
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_NOT_IN_WINDOWS_1252 = set("\udc81\udc8d\udc8f\udc90\udc9d")
_STRAY = re.compile("[\udc80-\udcff]")  # how `surrogateescape` spells a byte
_STRAYS = re.compile(_STRAY.pattern * 2 + "*")  # which `re` finds sooner than with "+"
_BESIDE_ACCENTS = set("çÇß«»‘’“”„\xa0".encode("cp1252").decode("ascii", "surrogateescape"))
# A letter before a closing quote, dash or the like, as in „Fuß“, is valid UTF-8 by chance.
_BY_CHANCE = re.compile(rb"[\xc4-\xe1\xe3-\xf4][\x85\x91-\x94\x96\x97\x99\x9a\x9e\xa0\xab\xbb]+")


def nfc(text: str) -> str:
    """Join letters with their accents. All text is kept so, and equal words therefore match."""
    return unicodedata.normalize("NFC", text)


def name_of(path: StrPath) -> str:
    if not isinstance(path, str | os.PathLike):
        raise GramlogError(f"expected a path, not {type(path).__name__}")
    return "<stdin>" if path == "-" else os.fspath(path)


def read_source(
    path: StrPath, limits: Limits = DEFAULT_LIMITS, encoding: str | None = None
) -> Source:
    name = name_of(path)
    return decoded_source(read_bytes(path, limits), name, encoding)


def read_bytes(path: StrPath, limits: Limits = DEFAULT_LIMITS) -> bytes:
    with open_bytes(path) as file:
        if path != "-" and os.fstat(file.fileno()).st_size > limits.file_size * MEGABYTE:
            raise limits.reached("file_size", f"{name_of(path)} is larger")
        data = rest_of(file, name_of(path), limits)
    if not data.startswith(_GZIP_MARK):
        return data
    with _unpacking(io.BytesIO(data), name_of(path)) as stream:
        return rest_of(stream, name_of(path), limits)


@contextmanager
def _unpacking(packed: BinaryIO, name: str) -> Iterator[io.BufferedReader]:
    import gzip
    import zlib

    try:
        yield io.BufferedReader(gzip.GzipFile(fileobj=packed))
    except (OSError, EOFError, zlib.error) as error:
        raise GramlogError(f"cannot unpack {name}: {str(error).lower()}") from None


def rest_of(stream: io.BufferedIOBase, name: str, limits: Limits) -> bytes:
    data = bytearray()
    while chunk := stream.read(MEGABYTE):
        data += chunk
        if len(data) > limits.file_size * MEGABYTE:
            raise limits.reached("file_size", f"{name} is larger")
    return bytes(data)


def is_workbook(start: bytes) -> bool:
    """Tell whether a file begins as a zip archive or an Office document of before 2007 does."""
    return start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def decoded_source(data: bytes, name: str, encoding: str | None = None) -> Source:
    encoding = encoding or _marked_encoding(data[:_SNIFFED_BYTES])
    with _decoding(name):
        source = text_source(_decode(data, encoding), name)
    if not encoding and not data.isascii():
        _warn_of_another_code_page(data, source)
    return source


def _warn_of_another_code_page(data: bytes, source: Source) -> None:
    """Warn if the bytes that are not UTF-8 come in runs, as in Cyrillic or Greek words.

    In Windows-1252 they are accented letters, which mostly stand alone among plain ones.
    """
    accented = b"".join(block for block in _blocks(data) if not block.isascii())
    strays = _STRAYS.findall(accented.decode("utf-8", "surrogateescape"))
    runs = [run for run in strays if len(set(run) - _BESIDE_ACCENTS) > 1]
    if 2 * len(runs) <= len(strays):
        runs = [run for run in strays if not _NOT_IN_WINDOWS_1252.isdisjoint(run)]
    if runs:
        text = data.decode("utf-8", "surrogateescape")
        line = _tidy(text[: text.index(runs[0])]).count("\n") + 1
        message = "this is not UTF-8, and does not look like Windows-1252, as which it is read; "
        warn(message + "name the encoding with --encoding", source.at(line))


def text_source(text: str, name: str = "<string>") -> Source:
    """Tidy the line ends and marks of decoded text, and refuse binary data."""
    if not isinstance(text, str):
        raise GramlogError(f"expected text, not {type(text).__name__}")
    text = _tidy(text)
    # A search for each character in turn is several times as fast as one for any of them.
    if any(map(text.__contains__, _CONTROLS)) and (control := _CONTROL.search(text)):
        place = Source(name, text[: control.end()]).at_offset(control.start())
        raise _binary(name, place.line, place.column, control)
    return Source(name, text)


def stream_lines(
    stream: io.BufferedReader,
    name: str,
    limits: Limits = DEFAULT_LIMITS,
    encoding: str | None = None,
) -> Iterator[str]:
    """Decode lines as they arrive, so that input of any length takes constant memory."""
    encoding = encoding or _marked_encoding(stream.peek(_SNIFFED_BYTES)[:_SNIFFED_BYTES])
    most = limits.file_size * MEGABYTE
    with _decoding(name), io.TextIOWrapper(stream, encoding or "latin-1") as text:
        for number, line in enumerate(iter(lambda: text.readline(most), ""), 1):
            if len(line) >= most:
                raise limits.reached("file_size", f"line {number} of {name} is longer")
            line = _tidy(line if encoding else _decode(line.encode("latin-1"), None))
            if control := _CONTROL.search(line):
                raise _binary(name, number, control.start() + 1, control)
            yield line.removesuffix("\n")


def opening_lines(stream: io.BufferedReader, encoding: str | None) -> str:
    """Give the first lines of what has arrived, roughly decoded, and leave them unread."""
    start = stream.peek(_SNIFFED_BYTES)[:_SNIFFED_BYTES]
    try:
        text = _tidy(start.decode(encoding or _marked_encoding(start) or "utf-8", "replace"))
    except (LookupError, UnicodeError):
        return ""  # whoever reads the lines says why
    return text if len(start) < _SNIFFED_BYTES else text.rpartition("\n")[0]


@contextmanager
def open_bytes(path: StrPath) -> Iterator[io.BufferedReader]:
    if path == "-" and (sys.stdin is None or sys.stdin.closed):
        raise GramlogError(
            "standard input can be read only once; name a file for one of the inputs, "
            "or give a sentence"
        )
    try:
        with sys.stdin.buffer if path == "-" else Path(path).open("rb") as file:
            yield cast(io.BufferedReader, file)
    except (OSError, ValueError) as error:
        raise GramlogError(f"cannot read {name_of(path)}: {_reason(error)}") from None


@contextmanager
def open_unpacked(path: StrPath) -> Iterator[io.BufferedReader]:
    """Open a stream of lines. One named .gz is unpacked as it is read."""
    with open_bytes(path) as file:
        if unpacked_name(name_of(path)) == name_of(path) or file.peek(2)[:2] != _GZIP_MARK:
            yield file
            return
        with _unpacking(file, name_of(path)) as stream:
            yield stream


def unpacked_name(name: str) -> str:
    """Take off .gz, as the suffix before it tells what the file holds."""
    return name[: -len(".gz")] if name.lower().endswith(".gz") else name


def write_whole(path: StrPath, content: str | bytes) -> None:
    with whole_file(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


@contextmanager
def whole_file(path: StrPath) -> Iterator[BinaryIO]:
    """Write beside the target and then rename, so that a failure leaves the old file as it was."""
    try:
        if "\0" in os.fspath(path):
            raise OSError("its name holds a zero byte")
        is_stream = _STREAM.fullmatch(os.fspath(path))
        if is_stream or (Path(path).exists() and not Path(path).is_file()):  # a device or a pipe
            with Path(path).open("ab") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError("it is read-only")
        draft = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.tmp")
        try:
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except (OSError, UnicodeEncodeError) as error:
        raise GramlogError(f"cannot write {os.fspath(path)}: {_reason(error)}") from None


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 10 and min(even, odd) <= max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode(data: bytes, encoding: str | None) -> str:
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


@contextmanager
def _decoding(name: str) -> Iterator[None]:
    try:
        yield
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(error.encoding, "replace").split("\n")
        raise GramlogError(
            f"this is not valid {error.encoding} text; name the encoding with --encoding",
            Place(name, len(before), len(before[-1]) + 1, before[-1]),
        ) from None
    except (LookupError, UnicodeError) as error:
        raise GramlogError(f"cannot decode {name}: {error}") from None


def _tidy(text: str) -> str:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\ufeff" in text:
        text = _LEADING_MARK.sub("", text)
    return nfc(text).removesuffix("\x1a")  # the end-of-file mark of DOS


def _binary(name: str, line: int, column: int, control: re.Match[str]) -> GramlogError:
    message = "this is binary data, not text"
    if control.string.startswith("\x1b[", control.start()):
        message = "this is a terminal's colour code, not text; save the file without colours"
    return GramlogError(message, Place(name, line, column, ""))
