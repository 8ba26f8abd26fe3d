"""Keep control characters from a terminal, which would obey them."""

import re
from typing import Any, TextIO, cast

# All but the tab and the line end, and the marks that turn text around.
CONTROLS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202d\u202e]")

QUIET_SECONDS = 1.0  # a job that ends sooner shows no sign of progress


def spelt_out(text: str) -> str:
    return CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)


class _Guarded:
    def __init__(self, stream: TextIO) -> None:
        self.unguarded = stream

    def write(self, text: str) -> int:
        self.unguarded.write(spelt_out(text))
        return len(text)

    def writelines(self, lines: list[str]) -> None:
        for line in lines:
            self.write(line)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.unguarded, name)


def guarded(stream: TextIO) -> TextIO:
    return cast(TextIO, _Guarded(stream))


def guarded_if_terminal(stream: TextIO) -> TextIO:
    return guarded(stream) if stream.isatty() else stream


def unguarded(stream: TextIO) -> TextIO:
    """For what moves the cursor on purpose."""
    return stream.unguarded if isinstance(stream, _Guarded) else stream
