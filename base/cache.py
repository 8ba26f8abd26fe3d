"""Keep what is slow to compute in the user's cache folder. Whatever goes wrong costs only time.

An entry is named by a hash of all that it depends on, gramlog's own files among them. Its file is
a checksum of that name and of the data, and then the data: see `plain_data`. Files are renamed
into place, so processes need no lock, and the least recently used go when there are too many.
"""

import hashlib
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from gramlog.base import IMPORTED_AT, plain_data
from gramlog.base.collector import collector_paused
from gramlog.base.limits import MEGABYTE

T = TypeVar("T")

VERSION = 1
CAPACITY = 256 * MEGABYTE

_MARK = f"gramlog cache {VERSION}\n".encode()
_HEADER_SIZE = len(_MARK) + hashlib.sha256().digest_size
_OURS = re.compile(r"[0-9a-f]{64}(\.[0-9a-f]{8})?\.gramlog")  # nothing else is ever removed


class Entry(NamedTuple):
    folder: Path
    key: str

    def part(self, *names: object) -> "Entry":
        """Give the entry for a value that is computed from this entry's value."""
        return Entry(self.folder, _hash(self.key, *names))

    @collector_paused()
    def recall(self, compute: Callable[[], T]) -> T:
        if (value := self.read()) is None:
            self.write(value := compute())
        return value  # type: ignore[no-any-return]

    def read(self, given: object = None) -> Any:
        with suppress(OSError, ValueError):
            status = self._path.stat()
            # The checksum finds damage, not forgery, so trust only the user's own files.
            is_own = not hasattr(os, "geteuid") or status.st_uid == os.geteuid()
            if not (is_own and _HEADER_SIZE < status.st_size <= CAPACITY):
                return None
            with self._path.open("rb") as file:
                header, data = file.read(_HEADER_SIZE), file.read()
            if header == self._header(data):
                with suppress(OSError):
                    os.utime(self._path)
                return plain_data.loads(data, given)
        return None

    def write(self, value: object, given: object = None) -> None:
        draft = self.folder / f"{self.key}.{os.urandom(4).hex()}.gramlog"
        with suppress(OSError, ValueError):
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
            try:
                with open(draft, "xb", opener=_privately) as file:
                    data = plain_data.dumps(value, given)
                    if len(data) > CAPACITY // 2:
                        return
                    file.writelines([self._header(data), data])
                draft.replace(self._path)
            finally:
                draft.unlink(missing_ok=True)
            _make_room(self.folder)

    @property
    def _path(self) -> Path:
        return self.folder / f"{self.key}.gramlog"

    def _header(self, data: bytes) -> bytes:
        checksum = hashlib.sha256(self.key.encode())
        checksum.update(data)
        return _MARK + checksum.digest()


def entry(code: Iterable[str], *inputs: object) -> Entry | None:
    """Give the entry for these inputs and the code in these folders; None if that code changed."""
    with suppress(OSError, ValueError, RuntimeError):  # RuntimeError: no home folder
        files = sorted(set(_files(code)))
        now = time.time_ns()
        # A file that changed after the import may differ from the code that is running.
        if not any(IMPORTED_AT < changed <= now for _, _, changed, _ in files):
            return Entry(_folder(), _hash(sys.version, sys.byteorder, files, *inputs))
    return None


def _folder() -> Path:
    if chosen := os.environ.get("GRAMLOG_CACHE"):
        return Path(chosen).expanduser().absolute()
    from platformdirs import user_cache_path

    return user_cache_path("gramlog", appauthor=False)


def _files(folders: Iterable[str]) -> Iterator[tuple[str, int, int, int]]:
    """Yield each code file's path, size and times. As in git, these reveal a change."""
    agenda = list(folders)
    for folder in agenda:
        for each in list(os.scandir(folder)):
            if each.name.endswith((".py", ".lark", ".so", ".pyd")):
                status = each.stat()
                times = status.st_mtime_ns, status.st_ctime_ns
                yield each.path, status.st_size, max(times), min(times)
            elif each.name != "__pycache__" and each.is_dir() and each.path not in agenda:
                agenda.append(each.path)  # once, though one room may lie within another


def _hash(*parts: object) -> str:
    hashed = hashlib.sha256(_MARK)
    for part in parts:
        data = (part if isinstance(part, str) else repr(part)).encode("utf-8", "surrogatepass")
        hashed.update(f"{type(part).__name__} {len(data)} ".encode())
        hashed.update(data)
    return hashed.hexdigest()


def _privately(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def _make_room(folder: Path) -> None:
    found = []
    for path in folder.iterdir():
        if _OURS.fullmatch(path.name):
            with suppress(OSError):  # another process may be doing the same
                found.append(((status := path.stat()).st_mtime_ns, status.st_size, path))
    total = 0
    for _, size, path in sorted(found, reverse=True):
        total += size
        if total > CAPACITY:
            with suppress(OSError):
                path.unlink()
