"""Results go to standard output, and messages to standard error."""

import json
import math
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gramlog import GramlogError, GramlogWarning
from gramlog.base.files import write_whole

_MOST_WARNINGS = 10


def print_json(record: dict[str, Any]) -> None:
    print(json.dumps(_finite(record), ensure_ascii=False, allow_nan=False))


def print_message(text: str) -> None:
    sys.stdout.flush()  # keep the order where both go to one place
    print(text, file=sys.stderr)


def print_error(error: GramlogError) -> None:
    print_message(str(error) if error.place else f"gramlog: {error}")


@contextmanager
def warnings_printed() -> Iterator[None]:
    shown = 0

    def show(warning: Warning | str, *details: Any, **more: Any) -> None:
        nonlocal shown
        shown += 1
        if shown <= _MOST_WARNINGS:
            _print_warning(warning)
        elif shown == _MOST_WARNINGS + 1:
            print_message("gramlog: more warnings are not shown; `gramlog check` lists them")

    with warnings.catch_warnings():
        warnings.simplefilter("always", GramlogWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _print_warning(warning: Warning | str) -> None:
    if isinstance(warning, GramlogWarning) and warning.place:
        print_message(warning.place.describe(f"warning: {warning.message}"))
    else:
        print_message(f"gramlog: warning: {warning}")


def use_colour() -> bool:
    """Colour is for a terminal that can show it, and for a user who has not set NO_COLOR."""
    unwanted = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return sys.stdout.isatty() and not unwanted


def write_result(text: str, output: str | None) -> None:
    if output is None or output == "-":
        sys.stdout.write(text)
    else:
        write_whole(output, text)


def write_count(count: int | float) -> str:
    return "infinitely many" if count == math.inf else f"{count:,}"


def write_log(log: float) -> str:
    return "infinite" if log == math.inf else f"{log:.10g}"


def write_weight(log: float) -> str:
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
