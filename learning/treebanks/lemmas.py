"""Tell (n gatos gato), a word and its lemma, from (NP the dog), a phrase of two words."""

import re
import warnings

from gramlog.base.errors import GramlogWarning, Source
from gramlog.learning.treebanks.cleaning import EMPTY_ELEMENT, TRACE
from gramlog.learning.treebanks.nodes import TreebankNode, bottom_up
from gramlog.learning.treebanks.punctuation import is_mark

_SAMPLE = 20_000  # characters
_LOWEST = re.compile(r"\([^\s()]+\s+([^\s()][^()]*)\)")


def has_lemmas(source: Source) -> bool:
    """It has if nearly all the lowest brackets hold two words, and these look alike."""
    lowest = [
        (found, found[1].lower().split()) for found in _LOWEST.finditer(source.text, 0, _SAMPLE)
    ]
    lowest = [
        (found, words) for found, words in lowest if words[0][0] != "*" and not is_mark(words[0])
    ]
    pairs = [words for _, words in lowest if len(words) == 2]
    if not pairs or len(pairs) < 0.8 * len(lowest):
        return False
    alike = 2 * sum(word[0] == lemma[0] and len(word) > 1 for word, lemma in pairs) >= len(pairs)
    if alike and any(len(word) > 1 and word[:3] == lemma[:3] for word, lemma in pairs):
        return True
    if len(pairs) > 2 and any(len(word) > 1 for word, _ in pairs):
        start = next(found.start() for found, words in lowest if len(words) == 2)
        line, column = source.text.count("\n", 0, start), start - source.text.rfind("\n", 0, start)
        message = (
            "the leaves come in pairs, which are read as two words (--no-lemmas); "
            "if each is a word and its lemma, give --lemmas"
        )
        warnings.warn(GramlogWarning(message, source.at(line + 1, column)), stacklevel=2)
    return False


def without_lemmas(nodes: list[TreebankNode]) -> list[TreebankNode]:
    for node in nodes:
        if node.word is not None:
            if node.label != TRACE and EMPTY_ELEMENT.fullmatch(node.word):
                node.word, node.children = None, [TreebankNode(TRACE, (), node.word)]
        elif node.children and all(child.word and not child.label for child in node.children):
            if len(node.children) > 2:
                raise ValueError(
                    f"expected a word and its lemma under {node.label}, but found more"
                )
            node.word, node.children = node.children[0].word, ()
    return bottom_up(nodes[-1])
