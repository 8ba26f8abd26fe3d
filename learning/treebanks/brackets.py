"""Read Penn brackets and discbracket, with a tree on one line or on many.

    ( (S (NP-SBJ (NN tea)) (VP (VBZ steams))) )
    (S (VP (VB 0=is) (JJ 2=rich)) (NP 1=John))
    (S (VP (VB 0) (JJ 2)) (NP 1))<tab>is John rich

A file is first cut into trees by counting brackets, so that a bad tree spoils no other.
"""

import re
from collections.abc import Iterator

from gramlog.base.errors import GramlogError, Source
from gramlog.grammars.tree_reader import label_and_spans, read_tree
from gramlog.grammars.word_order import in_true_order
from gramlog.learning.treebanks.bracket_scanner import scan
from gramlog.learning.treebanks.layout import (
    COMMENT,
    BracketLayout,
    begins_tree,
    indent,
    is_tree_fragment,
    without_remark,
)
from gramlog.learning.treebanks.lemmas import has_lemmas, without_hyphened_lemmas, without_lemmas
from gramlog.learning.treebanks.nodes import (
    TreebankNode,
    TreebankTree,
    TreeOrError,
    treebank_tree,
    with_written_positions,
)
from gramlog.learning.treebanks.spellings import AUTO_NODE, in_penn_spelling

_BRACKET = re.compile(r"[()]")
_SPANS_AT_ROOT = re.compile(r"(?m)^\s*(?:\(\S*\s+)?\(\S*\[[0-9]+:[0-9]+[],]")
_AUTO_NODES = "CCGbank's nodes are <T category head count> and <L category tag tag word category>"


class BracketFile:
    """`lemmas` says whether each word is followed by its lemma. None means guess from the file.

    Spans, as in V[0:1,2:3], give the order of the words, unless the caller `keeps_spans` in labels.
    """

    def __init__(
        self, source: Source, lemmas: bool | None = None, keeps_spans: bool = False
    ) -> None:
        if _SPANS_AT_ROOT.search(source.sample):  # in (NP[0:2] the dog), dog is no lemma
            lemmas = bool(lemmas)
        self._keeps_spans = keeps_spans
        self._source = in_penn_spelling(source)
        if lemmas is not False:
            self._source = without_hyphened_lemmas(self._source)
        self._lemmas = has_lemmas(self._source) if lemmas is None else lemmas
        self._layout = BracketLayout(self._source)
        self._layout.warn_of_merged_trees()

    def entries(self) -> Iterator[TreeOrError]:
        """Lines that stand between trees and are no piece of one are passed over as headers."""
        for stretch in self._layout.stretches:
            if stretch.balanced:
                yield from self._trees(stretch.first, stretch.end)
                continue
            yield self._error(
                stretch.first, stretch.end, "the brackets of this tree do not balance"
            )
            for index in self._layout.possible_trees(stretch):
                message = f"this may be a part of the broken tree on line {stretch.first + 1}"
                yield GramlogError(message, self._source.at(index + 1))

    def has_one_tree_a_line(self) -> bool:
        return all(end == first + 1 for first, end, _ in self._layout.stretches)

    def entries_by_line(self) -> Iterator[TreeOrError]:
        """Read as evalb does: each line is one sentence, which has no tree if the line is blank."""
        for index, filled in self._sentence_lines():
            entries = list(self._trees(index, index + 1)) if filled else []
            trees = [entry for entry in entries if isinstance(entry, TreebankTree)]
            if len(trees) < len(entries):
                yield next(entry for entry in entries if isinstance(entry, GramlogError))
            elif len(trees) == 1:
                yield trees[0]
            else:
                yield TreebankTree([node for tree in trees for node in tree.nodes])

    def filled_lines(self) -> list[bool]:
        """Tell for each of `entries_by_line` whether it has a tree, good or bad."""
        return [filled for _, filled in self._sentence_lines()]

    def _sentence_lines(self) -> Iterator[tuple[int, bool]]:
        lines = self._source.lines
        for index, line in enumerate(lines[: None if lines[-1] else -1]):
            if not COMMENT.match(line):
                yield index, begins_tree(line) or is_tree_fragment(line)

    def _trees(self, first: int, end: int) -> Iterator[TreeOrError]:
        """Read the trees on these lines, or give one error for them all."""
        text, sentence = without_remark("\n".join(self._source.lines[first:end]))
        try:
            if "<" in text and AUTO_NODE.search(text):
                raise ValueError(_AUTO_NODES)
            node_lists = scan(text)
            if self._lemmas:
                node_lists = [without_lemmas(nodes) for nodes in node_lists]
            if sentence and len(node_lists) == 1:
                _fill_in(node_lists[0], sentence.split())
            has_spans = not self._keeps_spans and "]" in text
            trees = [*map(_by_spans if has_spans else with_written_positions, node_lists)]
        except ValueError as error:
            yield self._error(first, end, str(error))
        else:
            yield from trees

    def _error(self, first: int, end: int, message: str) -> GramlogError:
        text, _ = without_remark("\n".join(self._source.lines[first:end]))
        if not begins_tree(text):
            cure = "; a tree begins its line" * (text.count("(") == text.count(")"))
            return GramlogError(f"this line is part of no tree{cure}", self._source.at(first + 1))
        offset, message = _imbalance(text) or (indent(text), message)
        place = Source("", text).at_offset(offset)
        return GramlogError(message, self._source.at(first + place.line, place.column))


def _by_spans(nodes: list[TreebankNode]) -> TreebankTree:
    if any(label_and_spans(node.label)[1] for node in (nodes[-1], *nodes[-1].children[:1])):
        return treebank_tree(in_true_order(read_tree(str(TreebankTree(nodes).as_tree()))))
    return with_written_positions(nodes)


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
