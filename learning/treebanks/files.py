"""Find the files of a treebank, unpack them, and read each in the format that its content shows."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from gramlog.base.errors import GramlogError, Source, warn
from gramlog.base.files import StrPath, decoded_source, name_of, read_bytes
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.learning.treebanks.brackets import BracketFile
from gramlog.learning.treebanks.formats import READABLE, foreign_format, reader_of
from gramlog.learning.treebanks.nodes import Analysis, Entry, NumberedAnalysis

_MOST_NAMED = 10
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([-\w]+)""")
_NOT_TREES = re.compile(r"\.|__MACOSX$|(readme|licen[cs]e|copying|changelog|thumbs\.db)|.*~$", re.I)


@dataclass(frozen=True, kw_only=True)
class TreebankReader:
    skip_bad: bool = False
    lemmas: bool | None = None
    encoding: str | None = None
    limits: Limits = DEFAULT_LIMITS
    skipped: list[str] = field(default_factory=list)  # the place of each bad tree
    _read_ahead: dict[str, Source] = field(default_factory=dict)

    def numbered(self, path: StrPath) -> Iterator[NumberedAnalysis]:
        """A bad tree that is skipped has a number too."""
        for source in self.sources(path):
            number = 0
            for number, entry in enumerate(self.entries(source), 1):
                if isinstance(entry, Analysis):
                    yield source.name, number, entry
                elif self.skip_bad:
                    self.skipped.append(f"{entry.file}:{entry.line}")
                else:
                    raise GramlogError(f"{entry.message} (--skip-bad skips it)", entry.place)
            if not number:
                message = no_trees(source)
                if source.name == name_of(path):
                    raise GramlogError(message)
                warn(message)

    def entries(self, source: Source) -> Iterator[Entry]:
        if read := reader_of(source):
            return read(source)
        return iter(()) if foreign_format(source) else BracketFile(source, self.lemmas).entries()

    def warn_of_skipped(self, kind: str = "tree") -> None:
        if count := len(self.skipped):
            places = ", ".join(self.skipped[:_MOST_NAMED]) + ", ..." * (count > _MOST_NAMED)
            message = f"skipped {count:,} bad {kind}{'s' * (count > 1)}: {places}"
            warn(message)

    def sources(self, path: StrPath) -> Iterator[Source]:
        return map(self._source, _files(os.fspath(path)))

    def first_source(self, path: StrPath) -> Source:
        """It is kept for `sources`, as a pipe can be read only once."""
        file = _files(os.fspath(path))[0]
        return self._read_ahead.setdefault(file, self._source(file))

    def _source(self, file: str) -> Source:
        if file in self._read_ahead:
            return self._read_ahead[file]
        data = read_bytes(file, self.limits)
        return decoded_source(data, name_of(file), self.encoding or _declared_encoding(data))


def no_trees(source: Source) -> str:
    if name := foreign_format(source):
        return (
            f"{source.name} has no trees that gramlog reads: it is {name}; convert it to {READABLE}"
        )
    return f"{source.name} has no trees in {READABLE}"


def _declared_encoding(data: bytes) -> str | None:
    """Editors save XML as UTF-8 and leave its declaration, so that counts only for other bytes."""
    if not (declared := _XML_ENCODING.match(data)):
        return None
    try:
        data.decode()
    except UnicodeDecodeError:
        with suppress(LookupError):
            name = codecs.lookup(declared[1].decode()).name
            return None if name.startswith("utf") or name == "iso8859-1" else name
    return None


def _files(path: str) -> list[str]:
    """A folder stands for the files below it by name, but for hidden ones, READMEs and the like."""
    if not os.path.isdir(path):  # noqa: PTH112 - unlike Path, it never raises
        return [path]
    files = [
        str(file)
        for file in sorted(Path(path).rglob("*"))
        if file.is_file() and not any(map(_NOT_TREES.match, file.relative_to(path).parts))
    ]
    if not files:
        raise GramlogError(f"the folder {path} has no files of trees")
    return files
