"""Read text as people save it, and write it whole or not at all.

`decoding` guesses the encoding. Any line ending becomes \\n, and letters are joined with their
accents. The path "-" is standard input. A file may be packed with gzip.
"""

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

from gramlog.base.decoding import before_another_code_page, decode, marked_encoding
from gramlog.base.errors import GramlogError, Place, Source, warn
from gramlog.base.limits import DEFAULT_LIMITS, MEGABYTE, Limits

StrPath = str | os.PathLike[str]

_GZIP_MARK = b"\x1f\x8b"
_SNIFFED_BYTES = 4096
_STREAM = re.compile(r"/dev/(stdout|stderr|fd/\d+)")  # even if the shell has tied it to a file
_CONTROLS = "".join(map(chr, [*range(0x09), *range(0x0E, 0x1A), 0x1B]))
_CONTROL = re.compile(f"[{_CONTROLS}]")
_LEADING_MARK = re.compile("^\ufeff+", re.MULTILINE)  # also in mid-file, where files were joined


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
    encoding = encoding or marked_encoding(data[:_SNIFFED_BYTES])
    with _decoding(name):
        source = text_source(decode(data, encoding), name)
    before = None if encoding or data.isascii() else before_another_code_page(data)
    if before is not None:
        message = "this is not UTF-8, and does not look like Windows-1252, as which it is read; "
        line = _tidy(before).count("\n") + 1
        warn(message + "name the encoding with --encoding", source.at(line))
    return source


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
    encoding = encoding or marked_encoding(stream.peek(_SNIFFED_BYTES)[:_SNIFFED_BYTES])
    most = limits.file_size * MEGABYTE
    with _decoding(name), io.TextIOWrapper(stream, encoding or "latin-1") as text:
        for number, line in enumerate(iter(lambda: text.readline(most), ""), 1):
            if len(line) >= most:
                raise limits.reached("file_size", f"line {number} of {name} is longer")
            line = _tidy(line if encoding else decode(line.encode("latin-1"), None))
            if control := _CONTROL.search(line):
                raise _binary(name, number, control.start() + 1, control)
            yield line.removesuffix("\n")


def opening_lines(stream: io.BufferedReader, encoding: str | None) -> str:
    """Give the first lines of what has arrived, roughly decoded, and leave them unread."""
    start = stream.peek(_SNIFFED_BYTES)[:_SNIFFED_BYTES]
    try:
        text = _tidy(start.decode(encoding or marked_encoding(start) or "utf-8", "replace"))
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
def whole_file(path: StrPath, *, unless_empty: bool = False) -> Iterator[BinaryIO]:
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
                if unless_empty and not file.tell():
                    return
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
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\ufeff" in text:
        text = _LEADING_MARK.sub("", text)
    return nfc(text).removesuffix("\x1a")  # the end-of-file mark of DOS


def _binary(name: str, line: int, column: int, control: re.Match[str]) -> GramlogError:
    message = "this is binary data, not text"
    if control.string.startswith("\x1b[", control.start()):
        message = "this is a terminal's colour code, not text; save the file without colours"
    return GramlogError(message, Place(name, line, column, ""))
