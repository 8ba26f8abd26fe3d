"""Know a punctuation mark by its tag or, since each treebank has its own tags, by its word."""

import re
import unicodedata
from functools import lru_cache

PUNCTUATION_TAGS = frozenset({"let", "LET", "punct", "PUNCT", "punc", "PUNC", "PONCT", "PU"})

_BRACKET = re.compile(r"-[LR][RSC]B-")
_SPOKEN = frozenset("%‰&#@§*/\\_")  # Unicode calls them punctuation, but they stand for words

# Penn has tags for its punctuation, so a mark with any other is a word: (POS '), (SYM -).
_PENN_WORD_TAGS = frozenset(
    """ADD AFX CC CD DT EX FW GW HYPH IN JJ JJR JJS LS MD NFP NN NNP NNPS NNS PDT POS PRP PRP$ RB
    RBR RBS RP SYM TO UH VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB XX -LRB- -RRB- # $""".split()  # noqa: SIM905
)


def is_punctuation(tag: str, word: str) -> bool:
    return tag in PUNCTUATION_TAGS or (tag not in _PENN_WORD_TAGS and is_mark(word))


@lru_cache(maxsize=1 << 14)
def is_mark(word: str) -> bool:
    return bool(word) and all(
        char in "`´" or (unicodedata.category(char)[0] == "P" and char not in _SPOKEN)
        for char in _BRACKET.sub("(", word)
    )
