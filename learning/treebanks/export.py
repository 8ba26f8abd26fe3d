"""Read the NEGRA export format, versions 3 and 4 (Brants 1997), and write version 3.

#BOS 1
is      VB   --   HD   500
John    NP   --   SB   501
rich    JJ   --   PD   500
#500    VP   --   HD   501
#501    S    --   --   0
#EOS 1
"""

import re
from collections.abc import Iterator

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.tree import bracket_safe
from gramlog.learning.treebanks.brackets import Entry
from gramlog.learning.treebanks.cleaning import plain_label
from gramlog.learning.treebanks.nodes import (
    ROOT_LABELS,
    Analysis,
    TreebankNode,
    bottom_up,
    in_word_order,
)

_BEGINNING = re.compile(r"^[^\S\n]*#BOS\s", re.MULTILINE)
_FIELD = re.compile(r"[^ \t]+")
_PHRASE = re.compile(r"#([0-9]{3,9})")
_NUMBER = re.compile(r"[0-9]{1,9}")
_FIRST_PHRASE = 500
_NOTHING = "--"

_Row = tuple[int, list[str]]


def is_export(source: Source) -> bool:
    return "#BOS" in source.text and bool(_BEGINNING.search(source.text))


def read_export(source: Source) -> Iterator[Entry]:
    begun: int | None = None
    rows: list[_Row] = []
    for number, line in enumerate([*source.lines, "#BOS"], 1):
        fields = _FIELD.findall(line)
        if fields[:1] == ["#BOS"]:
            if begun is not None:
                yield GramlogError("this sentence has no #EOS", source.at(begun))
            begun, rows = number, []
        elif fields[:1] == ["#EOS"]:
            try:
                if begun is None:
                    raise GramlogError("this #EOS has no #BOS", source.at(number))
                yield _sentence(rows, source)
            except GramlogError as error:
                yield error
            begun = None
        elif fields and not fields[0].startswith("%%"):
            comment = next((i for i, f in enumerate(fields) if f.startswith("%%")), None)
            rows.append((number, fields[:comment]))


def _sentence(rows: list[_Row], source: Source) -> Analysis:
    root = TreebankNode("VROOT")
    phrases = {0: root}
    links: list[tuple[TreebankNode, int, int]] = []
    for number, fields in rows:
        # Version 4 has a lemma after the word, and secondary edges add two fields each.
        label, _, edge, parent, *_ = [*fields[2 - len(fields) % 2 :], "", "", "", ""]
        if not _NUMBER.fullmatch(parent):
            message = "expected a word, a tag, morphology, an edge label and the parent's number"
            raise GramlogError(message, source.at(number))
        node = TreebankNode("" if label == _NOTHING else bracket_safe(label))
        node.functions = () if edge == _NOTHING else (edge,)
        phrase = _PHRASE.fullmatch(fields[0])
        if not phrase or int(phrase[1]) < _FIRST_PHRASE:
            node.word, node.position = fields[0], number
        elif phrases.setdefault(int(phrase[1]), node) is not node:
            raise GramlogError(f"this sentence has a second node {fields[0]}", source.at(number))
        links.append((node, int(parent), number))
    children: dict[int, list[TreebankNode]] = {key: [] for key in phrases}
    for node, key, number in links:
        if key not in phrases:
            raise GramlogError(f"this sentence has no node #{key}", source.at(number))
        children[key].append(node)
    for key, node in phrases.items():
        node.children = children[key]
    nodes = bottom_up(root)
    if len(nodes) <= len(links):
        reached = set(nodes)
        number = next(number for node, _, number in links[::-1] if node not in reached)
        raise GramlogError("the parents of this node form a cycle", source.at(number))
    return in_word_order(nodes)


def write_export(analysis: Analysis, number: int) -> str:
    root = analysis.nodes[-1]
    phrases = [node for node in analysis.nodes if node.word is None]
    if root.word is None and root.label in ROOT_LABELS:
        phrases.pop()
    keys = {node: key for key, node in enumerate(phrases, _FIRST_PHRASE)}
    parents = {child: key for node, key in keys.items() for child in node.children}
    lines = [f"#BOS {number}"]
    for node in [*analysis.words(), *phrases]:
        name = f"#{keys[node]}" if node.word is None else node.word
        label = plain_label(node.label)
        edge = node.label[len(label) + 1 :] or _NOTHING
        lines.append(f"{name}\t{label or _NOTHING}\t--\t{edge}\t{parents.get(node, 0)}")
    return "\n".join([*lines, f"#EOS {number}"])
