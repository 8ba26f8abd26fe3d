"""Results go to standard output, and messages to standard error."""

import io
import json
import math
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext, redirect_stdout
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, BinaryIO

from gramlog import GramlogError, GramlogWarning
from gramlog.base.errors import GramlogNotice
from gramlog.base.files import unpacked_name, whole_file
from gramlog.base.wording import counted
from gramlog.cli.terminal import CONTROLS, guarded_if_terminal, spelt_out

if TYPE_CHECKING:
    from gramlog.cli.result_table import ResultTable

_MOST_WARNINGS = 10


@dataclass
class Printing:
    """What goes with standard output just now. Only the main thread prints."""

    path: str | None = None  # the file that stands in for it, less any .gz
    table: "ResultTable | None" = None  # it takes the records, in place of JSON
    row: Mapping[str, str] | None = None  # the other cells of the sentence that is answered


current = Printing()


@contextmanager
def printed_to(path: str | None) -> Iterator[None]:
    """Send what is printed to this file, whole or not at all, and packed if it is a .gz."""
    if path is None or path == "-":
        yield
        return
    name = unpacked_name(path)
    # An empty file is no picture, so a rejected sentence leaves the old one as it was.
    with (
        whole_file(path, unless_empty=name.lower().endswith((".svg", ".pdf", ".png"))) as whole,
        nullcontext(whole) if name == path else _packed(whole) as file,
    ):
        text = io.TextIOWrapper(file, "utf-8", "backslashreplace", "\n", write_through=True)
        outer, current.path = current.path, name
        try:
            with redirect_stdout(guarded_if_terminal(text)):
                yield
        finally:
            current.path = outer
            text.detach()


def _packed(file: BinaryIO) -> BinaryIO:
    """With no name or date, equal results are equal files. The buffer hides flushes from gzip."""
    import gzip

    return io.BufferedWriter(gzip.GzipFile("", "wb", 6, file, mtime=0))


@contextmanager
def tabulated(table: "ResultTable") -> Iterator["ResultTable"]:
    current.table = table
    try:
        yield table
    finally:
        current.table = None


def print_json(record: dict[str, Any]) -> None:
    if current.table is not None:
        current.table.add_record(current.row, record)
        return
    print(write_json(record if current.row is None else {**record, "row": current.row}))


def write_json(value: Any) -> str:
    text = json.dumps(_finite(value), ensure_ascii=False, allow_nan=False)
    return text if text.isprintable() else CONTROLS.sub(lambda x: json.dumps(x[0])[1:-1], text)


def print_message(text: str) -> None:
    sys.stdout.flush()  # keep the order where both go to one place
    print(spelt_out(text), file=sys.stderr)  # a progress bar takes the place of the guarded stream


def print_error(error: GramlogError) -> None:
    print_message(str(error) if error.place else f"gramlog: {error}")


@contextmanager
def warnings_printed() -> Iterator[None]:
    shown, printed = 0, set()

    def show(warning: Warning | str, *details: Any, **more: Any) -> None:
        nonlocal shown
        shown += 1
        if shown <= _MOST_WARNINGS:
            _print_warning(warning)
            printed.add(str(warning))
        elif shown == _MOST_WARNINGS + 1:
            print_message("gramlog: more warnings are not shown; `gramlog check` lists them")

    with warnings.catch_warnings():
        warnings.simplefilter("always", GramlogWarning)
        warnings.simplefilter("ignore", DeprecationWarning)  # one library's word to another
        warnings.showwarning = show  # type: ignore[assignment]
        try:
            yield
        except GramlogError as error:  # a bad meaning stops only the jobs that need it
            if error.place and str(error) in printed:
                raise GramlogError(f"line {error.line} must be mended for this command") from None
            raise


def _print_warning(warning: Warning | str) -> None:
    kind = "note" if isinstance(warning, GramlogNotice) else "warning"
    if isinstance(warning, GramlogWarning) and warning.place:
        print_message(warning.place.describe(f"{kind}: {warning.message}"))
    else:
        print_message(f"gramlog: {kind}: {warning}")


def use_colour() -> bool:
    """Colour is for a terminal that can show it, and for a user who has not set NO_COLOR."""
    unwanted = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return sys.stdout.isatty() and not unwanted


def write_result(text: str, output: str | None) -> None:
    with printed_to(output):
        sys.stdout.write(text)


def write_count(count: int | float) -> str:
    return "infinitely many" if count == math.inf else f"{count:,}"


def write_counted(count: int | float, noun: str) -> str:
    return f"infinitely many {noun}s" if count == math.inf else counted(int(count), noun)


def write_log(log: float) -> str:
    return "infinite" if log == math.inf else f"{log:.10g}"


def write_log_weight(log: float) -> str:
    """Write a weight from its logarithm, also where a float would underflow."""
    if math.isinf(log):
        return "infinite" if log > 0 else "0"
    if abs(log) < 700:
        return f"{math.exp(log):.10g}"
    exponent, fraction = divmod(log / math.log(10), 1)
    digits, _, carry = f"{10**fraction:.6e}".partition("e")
    return f"{float(digits):.7g}e{int(exponent) + int(carry):+d}"


def _finite(value: Any) -> Any:
    """Spell infinity "infinite", and the logarithm of zero null."""
    if isinstance(value, float) and math.isinf(value):
        return "infinite" if value > 0 else None
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return value
