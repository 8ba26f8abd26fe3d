"""The comment by which a grammar file says that it was induced, and how its words and trees go.

# gramlog treebank 1: root=unlabelled unknown=shape

This header comment, the record, survives normalize, transform, train and pickling.
"""

import re
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Source

VERSION = 1
CHOICES = {"root": ("kept", "unlabelled", "removed"), "unknown": ("shape", "single", "none")}

_RECORD = re.compile(r"^[^\S\n]*#\s*gramlog\s+treebank\s+([0-9]{1,9})\s*:(.*)", re.MULTILINE)


class Record(NamedTuple):
    root: str  # what becomes of the start symbol's node
    unknown: str  # the scheme of word classes
    notes: tuple[str, ...] = ()  # the other settings, which parsing does not need

    def __str__(self) -> str:
        settings = " ".join([f"root={self.root}", f"unknown={self.unknown}", *self.notes])
        return f"# gramlog treebank {VERSION}: {settings}"


def read_record(source: Source) -> Record | None:
    match = "treebank" in source.text and _RECORD.search(source.text)
    if not match:
        return None
    place = source.at(source.at_offset(match.start(1)).line)
    if int(match[1]) > VERSION:
        message = f"this grammar has version {match[1]} of the treebank record; upgrade gramlog"
        raise GramlogError(message, place)
    settings = {setting.partition("=")[0]: setting for setting in match[2].split()}
    values = {name: settings.pop(name, "").partition("=")[2] for name in CHOICES}
    for name, choices in CHOICES.items():
        if values[name] not in choices:
            wanted = " or ".join(f"{name}={choice}" for choice in choices)
            raise GramlogError(f"this treebank record needs {wanted}", place)
    return Record(values["root"], values["unknown"], tuple(settings.values()))
