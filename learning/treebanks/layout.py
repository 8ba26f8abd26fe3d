"""Cut a file of brackets into the lines of each tree.

Brackets decide where a tree ends. Where they do not balance, indentation and blank lines decide how
much is bad: from the last line that surely begins a tree up to the next such line.
"""

import re
from collections import Counter
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from gramlog.base.errors import Source, warn
from gramlog.learning.treebanks.nodes import ROOT_LABELS

COMMENT = re.compile(r"\s*(\*x\*|\*[\s*]|\*$|#|%|;|//|ID=|<[^>]*>\s*$|</?\w+[\s>])")

_TAGGED_WORD = re.compile(r"\([^\s()]+\s+[^\s()]+\s*\)")
_NESTED = re.compile(r"\)\)|\([^\s()]*+ *\(")
_OPENING = re.compile(r"\s*\(\s*([^\s()]*)")
_LIST_ITEM = re.compile(r"\s*\w{1,3}\)\s+\w")


class Stretch(NamedTuple):
    """The lines from `first` up to `end`, counted from 0."""

    first: int
    end: int
    balanced: bool = True


def indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def begins_tree(line: str) -> bool:
    return line.lstrip().startswith("(")


def is_tree_fragment(line: str) -> bool:
    """Tell a piece of a tree from a header, for a line that does not begin with a bracket."""
    if ")" not in line or COMMENT.match(line):
        return False
    closes = line.count(")") > line.count("(") and not _LIST_ITEM.match(line)
    return closes or bool(_NESTED.search(line) and _TAGGED_WORD.search(line))


def without_remark(text: str) -> tuple[str, str]:
    """After a tree and a tab, discbracket may have the sentence or a comment."""
    tree, tab, remark = text.partition(")\t")
    if tab and tree.count("(") == tree.count(")") + 1 and not _TAGGED_WORD.search(remark):
        return tree + ")", remark
    return text, ""


class BracketLayout:
    def __init__(self, source: Source) -> None:
        self._source, self._lines = source, source.lines
        trees = self._lines
        if ")\t" in source.text:
            trees = [without_remark(line)[0] for line in trees]
        self._surplus = [line.count("(") - line.count(")") for line in trees]

    @cached_property
    def stretches(self) -> list[Stretch]:
        found: list[Stretch] = []
        first = 0
        while first < len(self._lines):
            line = self._lines[first]
            if begins_tree(line):
                end, depth = self._closing(first)
            elif is_tree_fragment(line):
                end, depth = first + 1, -1
            else:
                first += 1
                continue
            if depth:
                if depth < 0 or indent(line) > self._margin:
                    while found and not self._surely_begins(first):
                        first = found.pop().first
                end = self._next_beginning(end if depth < 0 else first + 1)
            found.append(Stretch(first, end, not depth))
            first = end
        return found

    def possible_trees(self, stretch: Stretch) -> list[int]:
        """The later lines of a stretch that begin as its first line does."""
        label, margin = self._label(stretch.first), indent(self._lines[stretch.first])
        return [
            index
            for index in range(stretch.first + 1, stretch.end)
            if self._lines[index][margin : margin + 1] == "(" and self._label(index) == label
        ]

    def warn_of_merged_trees(self) -> None:
        """Warn where a missing bracket and a later extra one may have joined several trees."""
        long = [each for each in self.stretches if each.balanced and each.end > each.first + 1]
        mostly_short = 2 * len(long) <= len(self.stretches)
        for stretch in long:
            line = self._lines[stretch.first]
            unlike_the_rest = mostly_short and line.rstrip().endswith(")")
            if (unlike_the_rest or indent(self._lines[stretch.first + 1]) > indent(line)) and (
                inner := self.possible_trees(stretch)
            ):
                message = (
                    f"the brackets make this a part of the tree on line {stretch.first + 1}; "
                    "indent it if it is one, and else close that tree"
                )
                warn(message, self._source.at(inner[0] + 1))
                return

    def _closing(self, first: int) -> tuple[int, int]:
        """Give the end of the tree that begins here, and the brackets that it leaves open."""
        depth = self._surplus[first]
        if depth <= 0 or not self._ever_closed[first]:
            return first + 1, depth
        label, margin = self._label(first), indent(self._lines[first])
        rooted, end = label in ROOT_LABELS, first + 1
        while depth > 0:
            if rooted and "(" in self._lines[end][: margin + 1] and self._label(end) == label:
                break  # no tree has a second root
            depth += self._surplus[end]
            end += 1
        if not depth and self._swallows_trees(Stretch(first, end)):
            return first + 1, self._surplus[first]
        return end, depth

    def _swallows_trees(self, stretch: Stretch) -> bool:
        """Among trees of one line each, two errors that cancel must not join all between them."""
        return (
            not self._is_cut_short(stretch.first)
            and any(not self._surplus[index] for index in self.possible_trees(stretch))
            and len(self._previous) > stretch.end - stretch.first
            and self._has_a_tree_a_line
        )

    @cached_property
    def _ever_closed(self) -> list[bool]:
        depths = [0, *accumulate(self._surplus)]
        lowest_after = list(accumulate(depths[:0:-1], min))[::-1]
        return [lowest <= depth for depth, lowest in zip(depths, lowest_after, strict=False)]

    def _label(self, index: int) -> str | None:
        """The label of the bracket that begins a line, if one does."""
        opening = _OPENING.match(self._lines[index])
        if opening and not opening[1]:
            opening = _OPENING.match(" ".join(self._lines[index : index + 3]))
        return opening and opening[1]

    def _next_beginning(self, index: int) -> int:
        """Find the next line that surely begins a tree. Give the end of the brackets before it."""
        end = index
        for later in range(index, len(self._lines)):
            if later in self._previous:
                if self._surely_begins(later):
                    break
                end = later + 1
        return end

    def _surely_begins(self, index: int) -> bool:
        line, label, before = self._lines[index], self._label(index), self._previous[index]
        if before is None or (label in ROOT_LABELS and label == self._root):
            return True
        if line.lstrip().startswith(")") or "(" not in line:
            return False
        if indent(line) > self._margin:
            above = self._lines[index - 1]
            return before < index - 1 and bool(above.strip()) and indent(above) <= self._margin
        if label is None or label in ROOT_LABELS or self._is_indented or self._has_a_tree_a_line:
            return True
        if before < index - 1 and self._blank_lines_separate:
            return True
        others = self._endings[self._label(before)] - self._is_ending(before)
        return label == self._root and self._surplus[before] <= 0 and others > 0

    @cached_property
    def _previous(self) -> dict[int, int | None]:
        """For each line of brackets, the one before it."""
        lines = enumerate(self._lines)
        indices = [index for index, line in lines if begins_tree(line) or is_tree_fragment(line)]
        return dict(zip(indices, [None, *indices], strict=False))

    @cached_property
    def _root(self) -> str | None:
        return self._label(next(iter(self._previous)))

    @cached_property
    def _margin(self) -> int:
        return min(indent(self._lines[index]) for index in self._previous)

    def _is_cut_short(self, index: int) -> bool:
        return self._surplus[index] > 0 and not self._lines[index].rstrip().endswith(")")

    @cached_property
    def _is_indented(self) -> bool:
        """Whether the lines that go on with a tree stand to the right of the margin."""
        onward = [after for line, after in pairwise(self._previous) if self._surplus[line] > 0]
        flush = [index for index in onward if indent(self._lines[index]) <= self._margin]
        return len(flush) < len(onward) and all(self._label(i) == self._root for i in flush)

    @cached_property
    def _has_a_tree_a_line(self) -> bool:
        lines = self._previous
        like_the_first = sum(self._label(index) == self._root for index in lines)
        if like_the_first == len(lines):
            return sum(map(self._is_cut_short, lines)) < sum(
                not self._surplus[i] for i in lines
            ) or (not any(map(self._is_cut_short, lines)))
        unbalanced = sum(self._surplus[index] != 0 for index in lines)
        return 2 * like_the_first > len(lines) >= 10 * unbalanced

    @cached_property
    def _blank_lines_separate(self) -> bool:
        """Whether a blank line separates trees. In a double-spaced file it does not."""
        return any(after == line + 1 for line, after in pairwise(self._previous))

    def _is_ending(self, index: int) -> bool:
        surplus = self._surplus[index]
        return surplus < 0 or (surplus == 0 and self._label(index) == self._root)

    @cached_property
    def _endings(self) -> Counter[str | None]:
        """Count the labels that begin the last line of a tree in this file."""
        lines = list(self._previous)
        last = [line for line, after in pairwise(lines) if self._label(after) == self._root]
        return Counter(self._label(line) for line in [*last, lines[-1]] if self._is_ending(line))
