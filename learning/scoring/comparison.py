"""Compare the brackets of one parse with those of its gold tree.

A bracket is a label and a mask with a bit for each word under it that is not deleted, so
discontinuous brackets need no special treatment.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from gramlog.grammars.tree import bracket_safe
from gramlog.grammars.treebank.punctuation import is_punctuation
from gramlog.learning.covers import WordMask, crosses_any, is_continuous
from gramlog.learning.scoring.parameters import Pairs, Parameters
from gramlog.learning.treebanks.cleaning import TRACE, one_token, plain_label
from gramlog.learning.treebanks.nodes import TreebankNode, TreebankTree

VALID, ERROR, SKIPPED = range(3)  # evalb's numbers

_QUOTES = ("'", '"', "/")


class Bracket(NamedTuple):
    label: str
    cover: WordMask


class BracketComparison(NamedTuple):
    status: int
    length: int  # of the gold sentence, for the cutoff
    message: str = ""  # what does not match, for an error
    gold: tuple[Bracket, ...] = ()
    test: tuple[Bracket, ...] = ()
    matched: tuple[tuple[Bracket, Bracket], ...] = ()  # gold and test
    crossing: int = 0
    words: int = 0
    correct_tags: int = 0


def compare(gold: TreebankTree, test: TreebankTree, parameters: Parameters) -> BracketComparison:
    length = length_of(gold, parameters)
    gold_words, test_words = _scored_words(gold.words(), test.words(), parameters)
    if not test_words:
        return BracketComparison(SKIPPED, length, words=len(gold_words))
    if len(gold_words) != len(test_words):
        counts = f"{len(gold_words)} words in the gold tree and {len(test_words)} in the test tree"
        return BracketComparison(
            ERROR, length, f"the lengths differ: {counts}", words=len(gold_words)
        )
    pairs = list(zip(gold_words, test_words, strict=True))
    for one, other in pairs:
        if not _same_word(one, other, parameters):
            words = f'"{one.word}" in the gold tree and "{other.word}" in the test tree'
            return BracketComparison(
                ERROR, length, f"the words differ: {words}", words=len(gold_words)
            )
    golds, tests = _brackets(gold, gold_words, parameters), _brackets(test, test_words, parameters)
    covers = {cover for _, cover in golds}
    crossing = sum(cover not in covers and crosses_any(cover, covers) for _, cover in tests)
    tags = sum(
        _equal(_tag(a, parameters), _tag(b, parameters), parameters.equal_labels) for a, b in pairs
    )
    matched = _matched(golds, tests, parameters)
    return BracketComparison(VALID, length, "", golds, tests, matched, crossing, len(pairs), tags)


def length_of(gold: TreebankTree, parameters: Parameters) -> int:
    return sum(word.label not in parameters.deleted_for_length for word in gold.words())


def _equal(one: str, other: str, pairs: Pairs) -> bool:
    return one == other or (one, other) in pairs


def _tag(word: TreebankNode, parameters: Parameters) -> str:
    """evalb leaves the function tags on a part of speech."""
    return plain_label(word.label) if parameters.by_gold_tags else word.label


def _category(label: str, parameters: Parameters) -> str:
    """evalb cuts at the first hyphen, even that of a CCG category's -LRB-."""
    return plain_label(label) if parameters.by_gold_tags else re.split("[-=]", label, maxsplit=1)[0]


def _same_word(one: TreebankNode, other: TreebankNode, parameters: Parameters) -> bool:
    first, second = one.word or "", other.word or ""
    if _equal(first, second, parameters.equal_words):
        return True
    return bracket_safe(one_token(first)) == bracket_safe(one_token(second))


def _is_deleted(word: TreebankNode, parameters: Parameters) -> bool:
    by_tag = word.label != "" and word.label in parameters.deleted
    if by_tag or word.word in parameters.deleted_words:
        return True
    return parameters.by_gold_tags and is_punctuation(_tag(word, parameters), word.word or "")


def _scored_words(
    gold: list[TreebankNode], test: list[TreebankNode], parameters: Parameters
) -> tuple[list[TreebankNode], list[TreebankNode]]:
    kept = [[word for word in side if not _is_deleted(word, parameters)] for side in (gold, test)]
    if parameters.by_gold_tags:
        spoken = [[word for word in side if word.label != TRACE] for side in (gold, test)]
        pairs = list(zip(*spoken, strict=False))
        if len(spoken[0]) == len(spoken[1]) and all(_same_word(a, b, parameters) for a, b in pairs):
            scored = set(kept[0])
            return kept[0], [other for one, other in pairs if one in scored]
    elif kept[1] and len(kept[0]) != len(kept[1]) and parameters.quotes:
        _put_quotes_back(gold, test, kept, parameters)
    return kept[0], kept[1]


@dataclass
class _Quote:
    word: TreebankNode
    deleted: bool
    place: int  # how many scored words come before it


def _put_quotes_back(
    gold: list[TreebankNode],
    test: list[TreebankNode],
    kept: list[list[TreebankNode]],
    parameters: Parameters,
) -> None:
    """As in evalb, a deleted quote counts if the other side has one that does at the same place."""
    sides = _quotes(gold, parameters), _quotes(test, parameters)
    for in_test, theirs in enumerate(sides[1]):
        place = theirs.place
        for in_gold, ours in enumerate(sides[0]):
            if ours.place == place and ours.deleted != theirs.deleted:
                side, index = (0, in_gold) if ours.deleted else (1, in_test)
                quote = sides[side][index]
                kept[side].insert(quote.place, quote.word)
                for later in sides[side][index:]:
                    later.place += 1


def _quotes(words: list[TreebankNode], parameters: Parameters) -> list[_Quote]:
    quotes, place = [], 0
    for word in words:
        deleted = _is_deleted(word, parameters)
        if word.word in _QUOTES and word.label in parameters.quotes:
            quotes.append(_Quote(word, deleted, place))
        place += not deleted
    return quotes


def _brackets(
    tree: TreebankTree, words: list[TreebankNode], parameters: Parameters
) -> tuple[Bracket, ...]:
    """Of brackets on the same words, the outer comes first."""
    covers = dict.fromkeys(words, 0)
    for position, word in enumerate(words):
        covers[word] |= 1 << position  # evalb may put one quote back twice
    deleted = parameters.deleted | {
        b for a, b in parameters.equal_labels if a in parameters.deleted
    }
    brackets = []
    for node in tree.nodes:
        if node.word is None:
            cover = covers[node] = sum([covers.get(child, 0) for child in node.children])
            label = _category(node.label, parameters)
            wanted = not (parameters.discontinuous_only and is_continuous(cover))
            if cover and wanted and label not in deleted:
                brackets.append(Bracket(label, cover))
    return tuple(reversed(brackets))


def _matched(
    gold: tuple[Bracket, ...], test: tuple[Bracket, ...], parameters: Parameters
) -> tuple[tuple[Bracket, Bracket], ...]:
    """Each gold bracket takes the first test bracket that fits and is still free."""
    free: dict[int, list[Bracket]] = defaultdict(list)
    for bracket in test:
        free[bracket.cover].append(bracket)
    matched = []
    for bracket in gold:
        for index, other in enumerate(free[bracket.cover]):
            if not parameters.labelled or _equal(
                bracket.label, other.label, parameters.equal_labels
            ):
                matched.append((bracket, free[bracket.cover].pop(index)))
                break
    return tuple(matched)
