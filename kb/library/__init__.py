"""The programs that come with gramlog."""

import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from gramlog.base.errors import GramlogError, did_you_mean, warn
from gramlog.base.files import StrPath
from gramlog.kb.language.rules import Rules


def programs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("*.dl"))}


def find(name: StrPath) -> Path | None:
    """Give the bundled program of this name, unless a file has it."""
    if not isinstance(name, str) or os.path.isfile(name):
        return None
    known = programs()
    if name not in known and name.isidentifier() and not os.path.exists(name):
        hint = did_you_mean(name, list(known)) or f"; those are {', '.join(known)}"
        raise GramlogError(f"{name} is neither a file nor a bundled program{hint}")
    return known.get(name)


def without_replaced_examples(program: Rules, given: Collection[str]) -> Rules:
    """The facts of a bundled program's example give way to the user's tables."""
    example = [name for name, own in program.by_head.items() if not any(c.body for c in own)]
    if given and (left := [name for name in example if name not in given]):
        message = (
            f"there is no table for {', '.join(left)}, so the facts of the program's example are "
            "used; an empty table leaves them out"
        )
        warn(message)
    replaced = {name for name in example if name in given}
    kept = (clause for clause in program.clauses if clause.head.predicate not in replaced)
    return replace(program, clauses=tuple(kept))
