"""Notice that a file has changed. Polling is cheap, and works on any file system."""

from pathlib import Path

_State = tuple[int, ...] | None


class Watch:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._seen = self._polled = self._state()

    def has_changed(self) -> bool:
        """Each change is told once."""
        before, self._seen = self._seen, self._state()
        return before != self._seen

    def has_changed_and_settled(self) -> bool:
        """Wait for two polls to agree, so that a file is not read while an editor writes it."""
        before, self._polled = self._polled, self._state()
        return before == self._polled != self._seen

    def _state(self) -> _State:
        try:
            status = self.path.stat()
        except OSError:
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns
