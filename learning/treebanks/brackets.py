"""Read Penn brackets and discbracket, with a tree on one line or on many.

    ( (S (NP-SBJ (NN tea)) (VP (VBZ steams))) )
    (S (VP (VB 0=is) (JJ 2=rich)) (NP 1=John))
    (S (VP (VB 0) (JJ 2)) (NP 1))<tab>is John rich

A file is first cut into trees by counting brackets, so that a bad tree spoils no other. A regular
expression does the rest: a treebank has millions of tokens, and lark would take five times as long.
"""

import re
from collections.abc import Iterator

from gramlog.base.errors import GramlogError, Source
from gramlog.learning.treebanks.nodes import Analysis, TreebankNode, with_written_positions

Entry = Analysis | GramlogError
"""A tree, or why it cannot be read."""

# Only a plain space, a tab or a line end parts words: real treebanks have thin spaces in theirs.
_WORD = r"[^\s()]+(?:[^\S \t\n]+[^\s()]+)*"
_TOKEN = re.compile(rf"\(\s*([^\s()]*+)(?:\s+({_WORD})\s*\))?|(\)|{_WORD})")
_COMMENT = re.compile(r"\s*(\*x\*|\*[\s*]|\*$|#|%|;|//|<[^>]*>\s*$|</?\w+[\s>])")
_TAGGED_WORD = re.compile(r"\([^\s()]+\s+[^\s()]+\s*\)")
_BRACKET = re.compile(r"[()]")
_ROOT = re.compile(r"\(\s*(\(|$|(ROOT|TOP|VROOT)\b)")


def read_brackets(source: Source) -> Iterator[Entry]:
    """Lines that stand between trees and have no tagged word are headers, and are passed over."""
    lines, first = source.lines, 0
    one_a_line = has_one_tree_a_line(source)
    while first < len(lines):
        if not _begins_tree(lines[first]):
            if _is_debris(lines[first]):
                yield GramlogError("this line is part of no tree", source.at(first + 1))
            first += 1
            continue
        end = first + 1 if one_a_line else _end_of_tree(lines, first)
        yield from _trees(source, first, end)
        first = end


def read_lines(source: Source) -> Iterator[Entry]:
    """Read as evalb does: each line is one sentence, which has no tree if the line is blank."""
    for index, filled in _sentence_lines(source):
        entries = list(_trees(source, index, index + 1)) if filled else []
        analyses = [entry for entry in entries if isinstance(entry, Analysis)]
        if len(analyses) < len(entries):
            yield next(entry for entry in entries if isinstance(entry, GramlogError))
        elif len(analyses) == 1:
            yield analyses[0]
        else:
            yield Analysis([node for analysis in analyses for node in analysis.nodes])


def filled_lines(source: Source) -> list[bool]:
    """Tell for each entry of `read_lines` whether it has a tree, good or bad."""
    return [filled for _, filled in _sentence_lines(source)]


def _sentence_lines(source: Source) -> Iterator[tuple[int, bool]]:
    for index, line in enumerate(source.lines[: None if source.lines[-1] else -1]):
        if not _COMMENT.match(line):
            yield index, _begins_tree(line) or _is_debris(line)


def has_one_tree_a_line(source: Source) -> bool:
    """It has if no line that leaves a bracket open goes on in the next, as a bad one would not."""
    lines = [line for line in source.lines if _BRACKET.search(line) and not _COMMENT.match(line)]
    surplus = [line.count("(") - line.count(")") for line in lines]
    for index, opened in enumerate(surplus[:-1]):
        goes_on = _indent(lines[index + 1]) > _indent(lines[index]) or surplus[index + 1] < 0
        if opened > 0 and goes_on and not _ROOT.match(lines[index + 1]):
            return False
    return True


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _begins_tree(line: str) -> bool:
    return line.lstrip().startswith("(")


def _is_debris(line: str) -> bool:
    if _COMMENT.match(line):
        return False
    return line.lstrip().startswith(")") or bool(_TAGGED_WORD.search(line) and "))" in line)


def _end_of_tree(lines: list[str], first: int) -> int:
    """A tree ends where its brackets balance. One that does not ends where the next one begins."""
    margin, depth, indented = _indent(lines[first]), 0, False
    for index in range(first, len(lines)):
        line = lines[index]
        inside = _indent(line) > margin
        if index > first and not inside and _begins_tree(line):
            after_gap = not lines[index - 1].strip()
            if indented or after_gap or _ROOT.match(line.lstrip()):
                return index
        indented |= inside and bool(line.strip())
        depth += line.count("(") - line.count(")")
        if depth <= 0:
            return _end_of_leftovers(lines, index + 1, margin)
    return len(lines)


def _end_of_leftovers(lines: list[str], first: int, margin: int) -> int:
    """A tree was closed too soon if the indented lines after it close more than they open."""
    depth, end = 0, first
    while end < len(lines) and (text := lines[end].lstrip()) and not _ROOT.match(text):
        if _indent(lines[end]) <= margin and not text.startswith(")"):
            break
        depth += text.count("(") - text.count(")")
        end += 1
    return end if depth < 0 else first


def _trees(source: Source, first: int, end: int) -> Iterator[Entry]:
    """Read the trees on these lines, or give one error for them all."""
    text, sentence = _without_remark("\n".join(source.lines[first:end]))
    try:
        trees = _parse(text)
        if sentence and len(trees) == 1:
            _fill_in(trees[0], sentence.split())
        analyses = [with_written_positions(nodes) for nodes in trees]
    except ValueError as error:
        offset, message = _imbalance(text) or (_indent(text), str(error))
        line, column = text.count("\n", 0, offset), offset - text.rfind("\n", 0, offset)
        yield GramlogError(message, source.at(first + line + 1, column))
    else:
        yield from analyses


def _without_remark(text: str) -> tuple[str, str]:
    """After a tree and a tab, discbracket may have the sentence or a comment."""
    tree, tab, remark = text.partition(")\t")
    if tab and tree.count("(") == tree.count(")") + 1 and not _TAGGED_WORD.search(remark):
        return tree + ")", remark
    return text, ""


def _parse(text: str) -> list[list[TreebankNode]]:
    trees: list[list[TreebankNode]] = []
    nodes: list[TreebankNode] = []
    children: list[TreebankNode] = []
    above: list[tuple[str, list[TreebankNode]]] = []
    for label, word, other in _TOKEN.findall(text):
        if word:
            node = TreebankNode(label, (), word)
        elif not other:
            above.append((label, children))
            children = []
            continue
        elif not above:
            raise ValueError(f'"{other[:40]}" stands outside the brackets of any tree')
        elif other == ")":
            label, siblings = above.pop()
            node, children = TreebankNode(label, children), siblings
        else:
            node = TreebankNode("", (), other)
        nodes.append(node)
        if above:
            children.append(node)
        else:
            trees.append(nodes)
            nodes = []
    if above:
        raise ValueError("a bracket is never closed")
    return trees


def _fill_in(nodes: list[TreebankNode], sentence: list[str]) -> None:
    """If all the leaves are numbers, they are positions in the sentence."""
    leaves = [node for node in nodes if node.word is not None]
    if {node.word for node in leaves} == set(map(str, range(len(sentence)))):
        for node in leaves:
            node.word = f"{node.word}={sentence[int(str(node.word))]}"


def _imbalance(text: str) -> tuple[int, str] | None:
    opened: list[int] = []
    for bracket in _BRACKET.finditer(text):
        if bracket[0] == "(":
            opened.append(bracket.start())
        elif not opened:
            return bracket.start(), "unbalanced tree: this bracket closes nothing"
        else:
            opened.pop()
    return (opened[0], "unbalanced tree: this bracket is never closed") if opened else None
