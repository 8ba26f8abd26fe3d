"""Read the trees that a user wants drawn, in any notation, and clean nothing away."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from gramlog.base.errors import GramlogError, Source
from gramlog.drawing.latex_text import group_end
from gramlog.drawing.square_brackets import has_square_trees, read_square_trees
from gramlog.drawing.triangles import with_typed_triangles
from gramlog.grammars.dependencies import Dependent
from gramlog.grammars.tree import Spans, Tree, unflattened
from gramlog.grammars.tree_reader import read_tree
from gramlog.learning.treebanks.cleaning import with_functions
from gramlog.learning.treebanks.files import TreebankReader, no_trees
from gramlog.learning.treebanks.formats import foreign_format, reader_of

_WEIGHT = re.compile(r"(?m)^([0-9][-+0-9.e/]*|infinite)\t(?=\()")
_EXAMPLE_NUMBER = re.compile(r"(?m)^ *\(\d+[a-z]?\)\s*([a-z]\. *)?(?=\()")
_PYTHON_OR_JSON = re.compile(r"""\s*((?:\w*Tree)?[(\[{][\s(\[{]*(['"])\w[^'"\n]*\2\s*[,:])""")
_CONLL_ROW = re.compile(r"(?m)^1(\t[^\t\n]+){5}\t[0-9]+\t")
_FEATURES_BEGIN = re.compile(r"\([^\s()\[\]]*(?:\[\]/[^\s()\[\]]*)?\[(?=[-+]?[\w*]+ ?[=,]|[-+]\w)")
_SLASH = re.compile(r"/[^\s()\[\]]*(?=\[)")

# A treebank's reader would end a label at these, so within features it sees others in their place.
_BREAKS, _STAND_INS = " ()", "\ufdd0\ufdd1\ufdd2"
_HIDE, _SHOW = str.maketrans(_BREAKS, _STAND_INS), str.maketrans(_STAND_INS, _BREAKS)


class Subject(NamedTuple):
    """What one picture shows."""

    tree: Tree | Sequence[Dependent]
    caption: str = ""


def read_subjects(source: Source, reader: TreebankReader) -> Iterator[Subject]:
    if data := _PYTHON_OR_JSON.match(source.text):
        message = "this is Python or JSON; give the tree in brackets, as in (S (NP Kim) (VP left))"
        raise GramlogError(message, source.at_offset(data.start(1)))
    if _CONLL_ROW.search(source.sample):
        return map(Subject, _dependencies(source))
    if not reader_of(source) and has_square_trees(source):
        return map(Subject, read_square_trees(source))
    return _treebank(source, reader)


def _treebank(source: Source, reader: TreebankReader) -> Iterator[Subject]:
    """The weights that `gramlog parse` puts before its trees become captions."""
    text = source.text
    weights = _WEIGHT.findall(text)
    if not reader_of(source):
        for before in (_WEIGHT, _EXAMPLE_NUMBER):
            text = before.sub(lambda found: re.sub(".", " ", found[0]), text)
        text = "\n".join(map(_with_whole_labels, text.split("\n"))) if "[" in text else text
    is_weighted = len(weights) == len(re.findall(r"(?m)^ *\(", text))
    captions = iter([f"weight {weight}" for weight in weights] if is_weighted else [])
    entry = None
    for entry in reader.entries(Source(source.name, text), keeps_spans=True):
        if isinstance(entry, GramlogError):
            place = entry.place and source.at(entry.place.line, entry.place.column)
            raise GramlogError(entry.message, place)
        if not entry.nodes:
            continue
        tree = with_functions(entry).as_tree()
        if re.search(r"[0-9_]\]$", tree.label) and ":" in tree.label:
            tree = read_tree(str(tree))  # which knows spans
        tree = unflattened(tree._flat(), _restored)
        yield Subject(with_typed_triangles(tree), next(captions, ""))
    if entry is None:
        if foreign_format(source):
            raise GramlogError(no_trees(source))
        example = "(S (NP Kim) (VP left)) or [S [NP Kim] [VP left]]"
        raise GramlogError(f"{source.name} has no tree; one looks like {example}")


def _with_whole_labels(line: str) -> str:
    parts, done = [], 0
    with suppress(GramlogError):  # brackets that do not close hold no features
        while opening := _FEATURES_BEGIN.search(line, done):
            start = line.index("[", opening.start())
            end = group_end(Source("", line), line, start)
            while slash := _SLASH.match(line, end):
                end = group_end(Source("", line), line, slash.end())
            parts += [line[done:start], line[start:end].translate(_HIDE)]
            done = end
    return "".join([*parts, line[done:]])


def _restored(children: Sequence[Tree | str], label: str, spans: Spans) -> Tree:
    """Brackets in pairs are a label's own, while -LRB- alone is a tag. An empty root goes."""
    if not label and len(children) == 1 and isinstance(children[0], Tree):
        return children[0]
    if "-LRB-" in label and "-RRB-" in label:
        label = label.replace("-LRB-", "(").replace("-RRB-", ")")
    return Tree(label.translate(_SHOW), children, spans=spans)


def _dependencies(source: Source) -> Iterator[list[Dependent]]:
    """Read CoNLL-U or CoNLL-X. Rows such as 1-2 and 1.1 are no nodes of the tree."""
    words: dict[int, Dependent] = {}  # by line
    for number, line in enumerate([*source.lines, ""], 1):
        cells = line.split("\t")
        if line.lstrip().startswith("#") or re.fullmatch(r"[0-9]+[-.][0-9]+", cells[0]):
            continue
        if words and (cells[0] == "1" or not line.strip()):
            for at, word in words.items():
                if word.head > len(words):
                    raise GramlogError(f"this sentence has no word {word.head}", source.at(at))
            yield list(words.values())
            words = {}
        if not line.strip() or (not words and len(cells) == 1):
            continue
        if (
            cells[0] != str(len(words) + 1)
            or len(cells) < 8
            or not re.fullmatch("[0-9]{1,9}", cells[6])
        ):
            message = f"expected word {len(words) + 1}, with its head's number in column 7 of 10"
            raise GramlogError(message, source.at(number))
        tag = cells[4] if cells[3] == "_" else cells[3]
        words[number] = Dependent(cells[1], tag, int(cells[6]), "" if cells[7] == "_" else cells[7])
