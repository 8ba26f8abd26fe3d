"""Tell a treebank's format from its content, and name the formats that are not read."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from enum import Enum

from gramlog.base.errors import Source
from gramlog.learning.treebanks.export import is_export, read_export
from gramlog.learning.treebanks.nodes import TreeOrError
from gramlog.learning.treebanks.xml_trees import read_alpino, read_tiger

READABLE = "brackets, CCGbank's AUTO, NEGRA export, Alpino XML or TIGER XML"

_TREE = re.compile(r"\([^\s()]*+\s*\([^\s()]++[ \t]+[^\s()]++ *[^\s()]*\)|^\s*\(<[LT] ", re.M)
_UNTAGGED = re.compile(  # as in (S (A a b c)), or with spans
    r"\s*(?>(\([^\s()/|]*+\s*(?=\())*)\([^\s()/_|]++ +[^\s()]++( +[^\s()]++)*\s*[()]"
    r"|\s*\([^\s()]*\[[0-9]+:[0-9]+[],]"
)


class Foreign(Enum):
    """The formats that hold no trees that gramlog reads, each with a pattern that gives it away."""

    COLUMNS = "CoNLL or CoNLL-U, with a word on each line", r"^1\t[^\t\n]+(\t[^\t\n]+){4}"
    XML = "XML of another kind", r"\A\s*<[?!\w]"
    JSON = "JSON", r'\A\s*(\[\s*)*[\[{]\s*"'
    LATEX = "in square brackets, as for LaTeX", r"^\s*(\\Tree\s*)?\[\.?[^\s\[\]]+\s+\["
    AMR = "a graph in the notation of AMR", r"^\(\w+ / [\w-]+\s+:\w"
    DEPENDENCIES = "a list of dependencies", r"^[\w:]+\(\S+-\d+, \S+-\d+\)$"
    SINICA = "in the notation of the Sinica treebank", r"\w\(\w+:[^\s|]+\|\w+:"
    PROLOG = "Prolog terms", r"^(ccg|tree|w)\(\d+,"
    TAGGED = "tagged text", r"^\s*(\S+[/_][^\s/]+ +){2,}\S+[/_][^\s/]+ *$"
    GRAMMAR = "a grammar", r"^\S+ +(->|-->|→|::=) "

    def __init__(self, description: str, pattern: str) -> None:
        self.description, self.pattern = description, pattern


def reader_of(source: Source) -> Callable[[Source], Iterator[TreeOrError]] | None:
    """Give the reader for a format other than brackets."""
    if "<" in source.sample:
        if re.search(r"<alpino_ds[\s>]", source.text):
            return read_alpino
        if re.search(r"<terminals[\s>]", source.text):
            return read_tiger
    return read_export if is_export(source) else None


def has_trees(source: Source) -> bool:
    if reader_of(source):
        return True
    sample = source.sample
    return bool(_TREE.search(sample) or _UNTAGGED.match(sample)) and not foreign_format(source)


def foreign_format(source: Source) -> Foreign | None:
    """Ask this before reading brackets, since a line of a foreign file may begin with one."""
    sample = source.sample
    if _TREE.search(sample) and not re.match(Foreign.JSON.pattern, sample):
        return None
    found = next((each for each in Foreign if re.search(each.pattern, sample[:4000], re.M)), None)
    if found is None and _has_columns(sample):
        found = Foreign.COLUMNS
    return found if found is Foreign.JSON or (found and not _TREE.search(source.text)) else None


def _has_columns(text: str) -> bool:
    rows = [line.split() for line in text.split("\n")[:-1] if line.strip() and line[0] != "#"]
    if len(rows) < 2 or 2 * sum(row[0][0] == "(" for row in rows) >= len(rows):
        return False
    width, count = Counter(map(len, rows)).most_common(1)[0]
    return width > 1 and (
        count == len(rows) or all(len(row) > 9 and "*" in "".join(row) for row in rows)
    )
