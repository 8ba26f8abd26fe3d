"""Find the files of a treebank, unpack them, and read each in the format that its content shows."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from gramlog.base.errors import GramlogError, Source, notify, warn
from gramlog.base.files import StrPath, decoded_source, name_of, read_bytes
from gramlog.base.limits import DEFAULT_LIMITS, Limits
from gramlog.base.wording import counted
from gramlog.learning.treebanks.brackets import BracketFile
from gramlog.learning.treebanks.formats import READABLE, foreign_format, reader_of
from gramlog.learning.treebanks.nodes import NumberedTree, TreebankTree, TreeOrError

_MOST_NAMED = 10
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([-\w]+)""")
_CLUTTER = re.compile(r"\..*|.*~|__MACOSX|thumbs\.db", re.I)
_README = re.compile(r"(?i:readme(\..*)?)|((?i:licen[cs]e)|COPYING|CHANGELOG)(\.md|\.txt)?")
_LIKE_A_README = re.compile(r"readme|licen[cs]e|copying|changelog", re.I)


@dataclass(frozen=True, kw_only=True)
class TreebankReader:
    skip_bad: bool = False
    lemmas: bool | None = None
    encoding: str | None = None
    limits: Limits = DEFAULT_LIMITS
    skipped: list[str] = field(default_factory=list)  # the place of each bad tree
    _read_ahead: dict[str, Source] = field(default_factory=dict)

    def numbered(self, path: StrPath) -> Iterator[NumberedTree]:
        """Yield each tree with its file and number. A bad tree that is skipped is counted too."""
        for source in self.sources(path):
            number = 0
            for number, entry in enumerate(self.entries(source), 1):
                if isinstance(entry, TreebankTree):
                    yield source.name, number, entry
                else:
                    self.skip_or_raise(entry)
            if not number:
                report_empty(source, name_of(path), no_trees(source))

    def entries(self, source: Source, keeps_spans: bool = False) -> Iterator[TreeOrError]:
        if read := reader_of(source):
            return read(source)
        if foreign_format(source):
            return iter(())
        return BracketFile(source, self.lemmas, keeps_spans).entries()

    def skip_or_raise(self, error: GramlogError, what: str = "it") -> None:
        if not self.skip_bad:
            raise with_skip_hint(error, what)
        self.skipped.append(f"{error.file}:{error.line}")

    def warn_of_skipped(self, kind: str = "tree") -> None:
        if self.skipped:
            warn(f"skipped {counted(len(self.skipped), f'bad {kind}')}: {_listed(self.skipped)}")

    def sources(self, path: StrPath) -> Iterator[Source]:
        files, left_out = _files(os.fspath(path))
        if left_out:
            notify(
                f"left out, as named like a README or a licence: {_listed(left_out)}; "
                "to read such a file, name it by itself"
            )
        return map(self._source, files)

    def first_source(self, path: StrPath) -> Source:
        """Read the first file, and keep it for `sources`, as a pipe can be read only once."""
        (file, *_), _ = _files(os.fspath(path))
        return self._read_ahead.setdefault(file, self._source(file))

    def _source(self, file: str) -> Source:
        if file in self._read_ahead:
            return self._read_ahead[file]
        data = read_bytes(file, self.limits)
        return decoded_source(data, name_of(file), self.encoding or _declared_encoding(data))


def with_skip_hint(error: GramlogError, what: str = "it") -> GramlogError:
    return GramlogError(f"{error.message} (--skip-bad skips {what})", error.place)


def report_empty(source: Source, named: str, message: str) -> None:
    """An empty file is an error if the user named it, and a warning if it is one of several."""
    if source.name == named:
        raise GramlogError(message)
    warn(message)


def no_trees(source: Source) -> str:
    if foreign := foreign_format(source):
        cure = f"it is {foreign.description}; convert it to {READABLE}"
        return f"{source.name} has no trees that gramlog reads: {cure}"
    return f"{source.name} has no trees in {READABLE}"


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + ", ..." * (len(names) > _MOST_NAMED)


def _declared_encoding(data: bytes) -> str | None:
    """Trust an XML declaration only if the file is not UTF-8: editors convert and leave it."""
    if not (declared := _XML_ENCODING.match(data)):
        return None
    try:
        data.decode()
    except UnicodeDecodeError:
        with suppress(LookupError):
            name = codecs.lookup(declared[1].decode()).name
            return None if name.startswith("utf") or name == "iso8859-1" else name
    return None


def _files(path: str) -> tuple[list[str], list[str]]:
    """List the files below a folder by name: those to read, and those left out on a guess.

    Hidden files and a plain README or LICENSE are in neither list. A name that only begins like
    theirs is left out if that part is in capitals (LICENSE-MIT), or if no file with an ordinary
    name has its suffix. So copying_verbs.mrg is read with the other .mrg files.
    """
    if not os.path.isdir(path):
        return [path], []
    beginnings: dict[Path, str] = {}
    for file in sorted(Path(path).rglob("*")):
        parts = file.relative_to(path).parts
        is_clutter = any(map(_CLUTTER.fullmatch, parts)) or _README.fullmatch(file.name)
        if file.is_file() and not is_clutter:
            beginnings[file] = next((m[0] for m in map(_LIKE_A_README.match, parts) if m), "")
    usual = {file.suffix for file, beginning in beginnings.items() if not beginning}
    files: list[str] = []
    left_out: list[str] = []
    for file, beginning in beginnings.items():
        is_odd = beginning.isupper() or (usual and file.suffix not in usual)
        (left_out if is_odd else files).append(str(file))
    if not files:
        but = f", unless it is {_listed(left_out)}; name that by itself" if left_out else ""
        raise GramlogError(f"the folder {path} has no files of trees{but}")
    return files, left_out
