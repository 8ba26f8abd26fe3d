"""Turn counts of tagged words into weights that leave room for what the treebank has not shown.

The rarest words stand in for unknown ones: each counts once more, as its class. A word seen only a
few times borrows tags from its class. The marked forms of a tag, such as NN^^NP and NN^^NML, share
all but their common words through one helper, NN<>, so that a word needs no rule for each form.

markov/hmm.py smooths the same classes in its own way, with constants that suit tagging.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import pairwise

from gramlog.grammars.treebank.symbols import helper
from gramlog.grammars.treebank.word_classes import ANY_WORD, classes
from gramlog.learning.induction.annotation import CONTEXT
from gramlog.learning.induction.productions import LocalTree

UNIT = 100  # one occurrence; whole weights keep the fractions short

_CLASS_SIZE = 8  # rare words that it takes to make a class
_WIDER_CLASS = 2.0  # the occurrences that a class borrows from the next wider one
_FEW = 10  # up to so many occurrences, a word borrows from its class
_OWN_CLASS = 0.5  # the occurrences that it borrows
_LEAST_SHARE = 0.05  # of a class's occurrences, for a tag to be lent
_COMMON = 100  # from so many occurrences on, a word has a rule for each form of its tag
_WHOLE_TAG = 2.0  # the occurrences of a common word that are spread over all the forms

Tagged = Mapping[tuple[str, str], int]
"""How often each symbol stands over each word."""

_Table = dict[str, dict[str, float]]


def lexical_weights(tagged: Tagged, scheme: str) -> Counter[LocalTree]:
    if scheme == "none" or not tagged:
        return Counter({_word(symbol, word): UNIT * n for (symbol, word), n in tagged.items()})
    forms: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    tags: _Table = defaultdict(lambda: defaultdict(float))
    for (symbol, word), count in tagged.items():
        tag = symbol.partition(CONTEXT)[0]
        forms[tag][symbol][word] = count
        tags[word][tag] += count
    terminals: _Table = defaultdict(dict)
    for terminal, counts in _with_classes(tags, scheme).items():
        for tag, share in counts.items():
            terminals[tag][terminal] = share
    weights: Counter[LocalTree] = Counter()
    for tag, counts in terminals.items():
        for production, weight in _shared_out(tag, forms[tag], counts).items():
            weights[production] += max(1, round(UNIT * weight))
    return weights


def _word(symbol: str, word: str) -> LocalTree:
    return LocalTree(symbol, ((word,),))


def _with_classes(tags: _Table, scheme: str) -> _Table:
    """Give the smoothed count of each tag, for each word and each class."""
    totals = {word: sum(counts.values()) for word, counts in tags.items()}
    chains = {word: classes(word, scheme) for word, total in totals.items() if total <= _FEW}
    fewest = min(totals.values())
    rare = [word for word, total in totals.items() if total == fewest]
    seen: _Table = defaultdict(lambda: defaultdict(float))
    wider: dict[str, str] = {}
    for word in rare:
        chain = chains.setdefault(word, classes(word, scheme))
        wider.update(pairwise(chain))
        for name in chain:
            for tag, count in tags[word].items():
                seen[name][tag] += count / fewest
    # In a small treebank an open tag may have no rare word, so the widest class borrows from all.
    shares = {"": _scaled(Counter(tag for counts in tags.values() for tag in counts), 1)}
    for name in sorted(seen, key=lambda name: (name != ANY_WORD, len(name), name)):
        if name == ANY_WORD or sum(seen[name].values()) >= _CLASS_SIZE:
            shares[name] = _mixed(seen[name], shares[wider.get(name, "")], _WIDER_CLASS)
    del shares[""]
    shares |= {name: _without_strays(shares[name]) for name in shares if name != ANY_WORD}
    narrowest = {word: next(c for c in chain if c in shares) for word, chain in chains.items()}
    sizes = Counter(narrowest[word] for word in rare)
    table = {name: _scaled(counts, max(sizes[name], 1)) for name, counts in shares.items()}
    for word, counts in tags.items():
        if totals[word] <= _FEW and narrowest[word] != ANY_WORD:
            counts = _scaled(_mixed(counts, shares[narrowest[word]], _OWN_CLASS), totals[word])
        table[word] = counts
    return table


def _mixed(
    counts: Mapping[str, float], prior: Mapping[str, float], size: float
) -> dict[str, float]:
    mixed = {tag: size * share for tag, share in prior.items()}
    for tag, count in counts.items():
        mixed[tag] = mixed.get(tag, 0) + count
    return _scaled(mixed, 1)


def _scaled(counts: Mapping[str, float], total: float) -> dict[str, float]:
    factor = total / sum(counts.values())
    return {tag: factor * count for tag, count in counts.items()}


def _without_strays(shares: Mapping[str, float]) -> dict[str, float]:
    least = min(_LEAST_SHARE, max(shares.values()))
    return {tag: share for tag, share in shares.items() if share >= least}


def _shared_out(
    tag: str, forms: Mapping[str, Counter[str]], counts: Mapping[str, float]
) -> dict[LocalTree, float]:
    """Share a tag's words among its marked forms: common words directly, the rest by a helper.

    No word is in both groups, so no tree gets a second derivation.
    """
    if len(forms) == 1:
        return {_word(form, word): count for form in forms for word, count in counts.items()}
    seen = sum(forms.values(), Counter[str]())
    common = {word for word, count in seen.items() if count >= _COMMON}
    rest = {word: count for word, count in counts.items() if word not in common}
    weights = {_word(helper(tag), word): count for word, count in rest.items()}
    growth = sum(rest.values()) / max(1, sum(seen[word] for word in rest))
    for form, own in forms.items():
        spread = _WHOLE_TAG * own.total() / seen.total()
        weights |= {_word(form, word): own[word] + spread for word in common}
        if rest:
            uncommon = sum(count for word, count in own.items() if word not in common)
            weights[LocalTree(form, (helper(tag),))] = growth * uncommon + spread
    return weights
