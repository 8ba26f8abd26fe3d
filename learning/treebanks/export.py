"""Read and write the NEGRA export format, versions 3 and 4 (Brants 1997).

#BOS 1
is      VB   --   HD   500
John    NP   --   SB   501
rich    JJ   --   PD   500
#500    VP   --   HD   501
#501    S    --   --   0
#EOS 1

Each node remembers its line, so that it can be written back with all its columns. Comments and
header tables are not kept.
"""

import re
from collections.abc import Iterator, Sequence
from math import inf

from gramlog.base.errors import GramlogError, Source
from gramlog.learning.treebanks.cleaning import one_token, plain_label
from gramlog.learning.treebanks.nodes import (
    NOTHING,
    ROOT_LABELS,
    ExportNode,
    SplitLabel,
    TreebankNode,
    TreebankTree,
    TreeOrError,
    bottom_up,
    category_label,
    in_word_order,
)

_BEGINNING = re.compile(r"^[^\S\n]*#BOS\s", re.MULTILINE)
_FIELD = re.compile(r"[^ \t]+")
_COMMENT = re.compile(r"[ \t]%%.*")
_PHRASE = re.compile(r"#([0-9]{3,9})")
_NUMBER = re.compile(r"[0-9]{1,9}")
_FIRST_PHRASE = 500

_Row = tuple[int, list[str]]


def is_export(source: Source) -> bool:
    return "#BOS" in source.text and bool(_BEGINNING.search(source.text))


def read_export(source: Source) -> Iterator[TreeOrError]:
    begun: int | None = None
    rows: list[_Row] = []
    for number, line in enumerate([*source.lines, "#BOS"], 1):
        fields = _FIELD.findall(line)
        if fields[:1] == ["#BOS"]:
            if begun is not None:
                yield GramlogError("this sentence has no #EOS", source.at(begun))
            elif strays := [number for number, row in rows if _has_a_parent(row)]:
                yield GramlogError("this node is in no sentence; add #BOS", source.at(strays[0]))
            begun, rows = number, []
        elif fields[:1] == ["#EOS"]:
            try:
                if begun is None:
                    raise GramlogError("this #EOS has no #BOS", source.at(number))
                yield _sentence(rows, source)
            except GramlogError as error:
                yield error
            begun, rows = None, []
        elif fields[:1] == ["#EOT"]:
            rows = []
        elif fields and not fields[0].startswith("%%"):
            rows.append((number, _columns(line, fields)))


def _columns(line: str, fields: list[str]) -> list[str]:
    """Split at blanks, or at tabs alone if that makes a full row: a word may be "New York"."""
    if " " not in line and "%%" not in line:
        return fields
    line = _COMMENT.sub("", line)
    tabbed = [one_token(field) for field in line.split("\t") if field.strip()]
    return tabbed if _has_a_parent(tabbed) else _FIELD.findall(line)


def _has_a_parent(fields: list[str]) -> bool:
    """Version 4 has a lemma after the word, and secondary edges add two fields each."""
    return len(fields) > 4 and bool(_NUMBER.fullmatch(fields[5 - len(fields) % 2]))


def _sentence(rows: list[_Row], source: Source) -> TreebankTree:
    root = TreebankNode("VROOT")
    phrases: dict[int, TreebankNode] = {0: root}
    links: list[tuple[TreebankNode, int, int]] = []
    parents = {f"#{row[5 - len(row) % 2]}" for _, row in rows if len(row) > 4}
    for number, fields in rows:
        if not _has_a_parent(fields):
            message = "expected a word, a tag, morphology, an edge label and the parent's number"
            raise GramlogError(message, source.at(number))
        label, _, edge, parent, *_ = fields[2 - len(fields) % 2 :]
        node = ExportNode(category_label(label))
        node.functions, node.row = () if edge == NOTHING else (edge,), fields
        phrase = _PHRASE.fullmatch(fields[0])
        highest = inf if fields[0] in parents else _FIRST_PHRASE + len(rows)  # #2020 is a word
        if not phrase or not _FIRST_PHRASE <= int(phrase[1]) <= highest:
            if (len(fields) - len(rows[0][1])) % 2:
                message = "this word lacks a column that others have, or has one more; write --"
                raise GramlogError(f"{message} in an empty one", source.at(number))
            node.word, node.position = fields[0], number
        elif phrases.setdefault(int(phrase[1]), node) is not node:
            raise GramlogError(f"this sentence has a second node {fields[0]}", source.at(number))
        links.append((node, int(parent), number))
    children: dict[int, list[TreebankNode]] = {key: [] for key in phrases}
    for child, key, number in links:
        if key not in phrases:
            raise GramlogError(f"this sentence has no node #{key}", source.at(number))
        children[key].append(child)
    for key, phrase_node in phrases.items():
        phrase_node.children = children[key]
    if not any(linked.functions for linked, _, _ in links):
        for linked, _, _ in links:  # converted from Penn, with the functions still in its labels
            if "-" in linked.label and "-LRB-" not in linked.label:
                linked.label = str(linked.label)
    nodes = bottom_up(root)
    if len(nodes) <= len(links):
        reached = set(nodes)
        number = next(number for node, _, number in links[::-1] if node not in reached)
        raise GramlogError("the parents of this node form a cycle", source.at(number))
    return in_word_order(nodes)


def write_export(tree: TreebankTree, number: int) -> str:
    root = tree.nodes[-1]
    phrases = [node for node in tree.nodes if node.word is None]
    if root.word is None and root.label in ROOT_LABELS:
        phrases.pop()
    nodes = [*tree.words(), *phrases]
    rows = {node: node.label.row if isinstance(node.label, SplitLabel) else () for node in nodes}
    keys = _keys_as_read(phrases, rows) or {
        node: key for key, node in enumerate(phrases, _FIRST_PHRASE)
    }
    nodes[len(nodes) - len(phrases) :] = sorted(phrases, key=keys.__getitem__)
    parents = {child: key for node, key in keys.items() for child in node.children}
    has_lemmas = any(row and len(row) % 2 == 0 for row in rows.values())
    as_read = {rows[node][0] for node, key in keys.items() if rows[node][:1] == [f"#{key}"]}
    lines = [f"#BOS {number}"]
    for node in nodes:
        row = rows[node]
        lemma, _, morphology, _, _, *secondary = [NOTHING] * (len(row) % 2) + list(row[1:]) or [
            NOTHING
        ] * 5
        category, edge = _category_and_edge(node.label)
        fields = [f"#{keys[node]}" if node.word is None else node.word, *[lemma] * has_lemmas]
        fields += [category or NOTHING, morphology, edge or NOTHING, str(parents.get(node, 0))]
        for label, parent in zip(secondary[::2], secondary[1::2], strict=True):
            fields += [label, parent] if f"#{parent}" in as_read else []
        lines.append("\t".join(fields))
    return "\n".join([*lines, f"#EOS {number}"])


def _keys_as_read(
    phrases: list[TreebankNode], rows: dict[TreebankNode, Sequence[str]]
) -> dict[TreebankNode, int] | None:
    """Give the numbers that the phrases had in their file, which secondary edges refer to."""
    names = [_PHRASE.fullmatch(rows[node][0]) if rows[node] else None for node in phrases]
    keys = {node: int(name[1]) for node, name in zip(phrases, names, strict=True) if name}
    return keys if len(set(keys.values())) == len(phrases) else None


def _category_and_edge(label: str) -> tuple[str, str]:
    if isinstance(label, SplitLabel):
        return label.category, label.edge
    category = plain_label(label)
    return "$(" if category == "$-LRB-" else category, label[len(category) + 1 :]
