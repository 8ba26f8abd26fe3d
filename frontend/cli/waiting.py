"""Once loading has taken a second, say on one line of the terminal what it is doing."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from gramlog.cli.terminal import QUIET_SECONDS, unguarded

_TICK = 0.1


class WaitingLine:
    def __init__(self) -> None:
        self._waited = 0.0  # in the stages so far
        self._shown = ""
        self._in_use = threading.Lock()

    @contextmanager
    def __call__(self, what: str) -> Iterator[None]:
        if not self._in_use.acquire(blocking=False):
            yield
            return
        began, done = time.monotonic() - self._waited, threading.Event()

        def tick() -> None:
            while not done.wait(_TICK):
                if (seconds := time.monotonic() - began) >= QUIET_SECONDS:
                    self._show(f"{what}: {seconds:.0f} s")

        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield
        finally:
            done.set()
            ticker.join()
            self._show("")
            self._waited = time.monotonic() - began
            self._in_use.release()

    def _show(self, text: str) -> None:
        if text != self._shown and os.environ.get("TERM") != "dumb":
            self._shown = text
            with suppress(OSError):
                print(f"\r\x1b[K{text}", end="", file=unguarded(sys.stderr), flush=True)
