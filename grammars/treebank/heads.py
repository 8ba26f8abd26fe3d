"""Head rules: find the head child of a phrase by a table for Penn labels.

The table follows the idea of Magerman's and Collins's, with fewer cases.
"""

from collections.abc import Sequence
from functools import lru_cache

from gramlog.grammars.treebank.punctuation import PUNCTUATION_TAGS

_FIRST, _LAST = 1, -1
_NOUNS = "NN NNS NNP NNPS NX POS PRP", "NP NML", "CD QP", "JJ JJR JJS ADJP"
_VERBS = "TO MD VBD VBZ VBP VB VBN VBG"
_CLAUSES = "S SQ SINV SBAR SBARQ FRAG"

# For each label: which of equal candidates wins, and groups of candidates from the best down.
_TABLE = {
    "NP": (_LAST, _NOUNS),
    "NML": (_LAST, _NOUNS),
    "NX": (_LAST, _NOUNS),
    "NAC": (_LAST, _NOUNS),
    "VP": (_FIRST, (_VERBS, "VP")),
    "S": (_FIRST, ("VP", _CLAUSES, "ADJP UCP", "NP")),
    "SINV": (_FIRST, (_VERBS, "VP", _CLAUSES)),
    "SQ": (_FIRST, (_VERBS, "VP", _CLAUSES)),
    "SBAR": (_FIRST, ("WHNP WHPP WHADVP WHADJP IN", _CLAUSES)),
    "SBARQ": (_FIRST, (_CLAUSES,)),
    "PP": (_FIRST, ("IN TO VBG VBN RP", "PP")),
    "WHPP": (_FIRST, ("IN TO",)),
    "WHNP": (_FIRST, ("WDT WP WP$", "WHNP WHADJP WHPP")),
    "ADJP": (_LAST, ("JJ JJR JJS VBN VBG", "ADJP", "NN NNS QP CD")),
    "ADVP": (_LAST, ("RB RBR RBS", "ADVP")),
    "QP": (_LAST, ("CD",)),
}


@lru_cache(maxsize=1 << 16)
def head_by_labels(label: str, children: Sequence[str]) -> int:
    """Failing all else, the head is a child with the phrase's own label, or any but punctuation."""
    direction, groups = _TABLE.get(label, (_FIRST, ()))
    for group in (*groups, label):
        candidates = group.split()
        found = [index for index, child in enumerate(children) if child in candidates]
        if found:  # phrases take their modifiers on the right
            return found[0 if direction == _FIRST or children[found[0]] == label else -1]
    order = range(len(children))[::direction]
    words = (i for i in order if children[i][:1].isalpha() and children[i] not in PUNCTUATION_TAGS)
    return next(words, order[0])
