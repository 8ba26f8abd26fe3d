"""Tell (n gatos gato), a word and its lemma, from (NP the dog), a phrase of two words.

The Icelandic and Faroese corpora join the two with a hyphen: (N-N hestar-hestur).
"""

import re
from collections.abc import Callable

from gramlog.base.errors import Source, warn
from gramlog.grammars.treebank.punctuation import is_mark
from gramlog.learning.treebanks.cleaning import EMPTY_ELEMENT, TRACE
from gramlog.learning.treebanks.nodes import TreebankNode, bottom_up

_LOWEST = re.compile(r"\([^\s()]+\s+([^\s()][^()]*)\)")
_WITH_HYPHEN = re.compile(r"-[^()]*+\)")
_WITH_SPACE = re.compile(r"\s[^\s()]++\s++[^\s()][^()]*+\)")
_HYPHENED = re.compile(r"(\((?!ID |CODE )[^\s()]+ +)([^\s()*]+-[^\s()]+)(?= *\))")


def without_hyphened_lemmas(source: Source) -> Source:
    pairs = list(_pairs(source, _halves, _WITH_HYPHEN).values())
    if len(pairs) < 3 or not _look_alike(pairs):
        return source
    text = _HYPHENED.sub(lambda leaf: leaf[1] + _halves(leaf[2])[0], source.text)
    return Source(source.name, text)


def _halves(leaf: str) -> list[str]:
    """A word with a hyphen has one in its lemma too, so cut at the middle one."""
    cuts = [at for at in range(1, len(leaf) - 1) if leaf[at] == "-" and " " not in leaf]
    return [leaf[: (at := cuts[len(cuts) // 2])], leaf[at + 1 :]] if cuts else [leaf]


def _pairs(
    source: Source, split: Callable[[str], list[str]], sign: re.Pattern[str]
) -> dict[int, list[str]]:
    """Map each leaf's offset to its two parts, if at least 80% of the sampled leaves split in two.

    `sign` matches every leaf that does, so its count tells early when 80% is out of reach.
    """
    pairs, others, most = {}, 0, len(sign.findall(source.sample))
    for found in _LOWEST.finditer(source.sample):
        leaf = found[1]
        if leaf[0] in "*0" or is_mark(leaf.split()[0]) or found[0].startswith(("(ID ", "(CODE ")):
            continue
        if len(parts := split(leaf.lower())) == 2:
            pairs[found.start()] = parts
        elif 4 * (others := others + 1) > most:
            return {}
    return pairs if len(pairs) >= 4 * others else {}


def _look_alike(pairs: list[list[str]]) -> bool:
    long = [(word, lemma) for word, lemma in pairs if len(word) > 1]
    mostly = 2 * sum(word[0] == lemma[0] for word, lemma in long) >= len(pairs)
    return mostly and any(word[:3] == lemma[:3] for word, lemma in long)


def has_lemmas(source: Source) -> bool:
    """Tell whether most leaves are a word and a similar lemma."""
    pairs = _pairs(source, str.split, _WITH_SPACE)
    if _look_alike(list(pairs.values())):
        return True
    if len(pairs) > 2 and any(len(word) > 1 for word, _ in pairs.values()):
        message = (
            "the leaves come in pairs, which are read as two words (--no-lemmas); "
            "if each is a word and its lemma, give --lemmas"
        )
        warn(message, source.at_offset(min(pairs)))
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
