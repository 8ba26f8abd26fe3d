"""The programs that come with gramlog."""

import os
from pathlib import Path

from gramlog.base.errors import GramlogError, did_you_mean
from gramlog.base.files import StrPath


def programs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("*.dl"))}


def find(name: StrPath) -> Path | None:
    """Give the bundled program of this name, unless a file has it."""
    if not isinstance(name, str) or os.path.isfile(name):  # noqa: PTH113 - it never raises
        return None
    known = programs()
    if name not in known and name.isidentifier() and not os.path.exists(name):  # noqa: PTH110
        hint = did_you_mean(name, list(known)) or f"; those are {', '.join(known)}"
        raise GramlogError(f"{name} is neither a file nor a bundled program{hint}")
    return known.get(name)
