"""Estimate an n-gram model. Each estimator mixes a context's own counts with the order below:

    p(w | u v) = own(u v w) + backoff(u v) p(w | v)

A back-off model says that exactly, if it lists the whole sum for each n-gram that was seen.
Kneser-Ney is the interpolated one with three discounts for each order (Chen and Goodman 1998).
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gramlog.base.errors import GramlogError
from gramlog.grammars.markov.chain import END, START
from gramlog.grammars.markov.ngrams import UNKNOWN, NgramModel

Floats = NDArray[np.float64]
Numbers = NDArray[np.int64]

_LOWER_SHARE = 1 / 4  # of an interpolated model
_USUAL_DISCOUNTS = 0, 0.5, 1, 1.5  # for a corpus that is too small to tell its own
_DECIMALS = 14


class _Ngrams(NamedTuple):
    """The distinct n-grams of one order. `context` and `shorter` number those of the one below."""

    names: list[str]
    counts: Floats
    context: Numbers  # without the last word
    shorter: Numbers  # without the first
    is_initial: NDArray[np.bool_]  # it begins with the start mark


class _Level(NamedTuple):
    counts: Floats
    context: Numbers
    totals: Floats  # of each n-gram's context
    is_unigram: bool
    orders: Numbers  # how many it stands for: `<s> we` is also the trigram `<s> <s> we`
    is_top: NDArray[np.bool_]
    words: int


def _relative(level: _Level) -> tuple[Floats, Floats]:
    """An estimator gives each n-gram's own share, and the back-off weight of its context."""
    return level.counts / level.totals, np.zeros(len(level.counts))


def _add_one(level: _Level) -> tuple[Floats, Floats]:
    """The lower orders are uniform."""
    total = level.totals + level.words
    return level.is_top * level.counts / total, np.where(level.is_top, level.words / total, 1)


def _interpolated(level: _Level) -> tuple[Floats, Floats]:
    lower = _LOWER_SHARE**level.orders * (not level.is_unigram)
    return (1 - lower) * level.counts / level.totals, lower


def _kneser_ney(level: _Level) -> tuple[Floats, Floats]:
    kinds = np.minimum(level.counts, 5).astype(int)
    n = np.bincount(kinds, minlength=5)
    discounts: Sequence[float] = _USUAL_DISCOUNTS
    if n[1:4].all():
        own = [k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k] for k in (1, 2, 3)]
        discounts = [0, *own] if min(own) > 0 else discounts
    taken = np.array(discounts)[np.minimum(kinds, 3)]
    freed = np.bincount(level.context, taken)[level.context]
    return (level.counts - taken) / level.totals, freed / level.totals


ESTIMATORS: dict[str, Callable[[_Level], tuple[Floats, Floats]]] = {
    "relative": _relative,
    "add-one": _add_one,
    "interpolated": _interpolated,
    "kneser-ney": _kneser_ney,
}


def estimate_ngrams(
    sentences: Iterable[Sequence[str]], order: int, estimator: str, unknown: bool, min_count: int
) -> NgramModel:
    """Words rarer than `min_count` become the unknown word.

    If none does, it is taken to be as common as all the words that were seen once (Good 1953).
    """
    tokens = _marked(sentences)
    seen = Counter(tokens)
    if min_count > 1:
        rare = {word for word, count in seen.items() if count < min_count} - {START, END}
        tokens = [UNKNOWN if word in rare else word for word in tokens]
        seen = Counter(tokens)
    is_unseen = unknown and UNKNOWN not in seen and estimator != "relative"
    words = [START, END, *sorted({*seen, *[UNKNOWN] * is_unseen} - {START, END})]
    tables = _counted(tokens, words, order)
    if estimator == "kneser-ney":  # below the top, an n-gram counts the words that precede it
        for table, longer in pairwise(tables):
            preceding = np.bincount(longer.shorter, minlength=len(table.names))
            table.counts[~table.is_initial] = preceding[~table.is_initial]
    if is_unseen and estimator != "add-one":
        tables[0].counts[words.index(UNKNOWN)] = max(sum(n == 1 for n in seen.values()), 1)
    logs: list[dict[str, float]] = []
    backoffs: dict[str, float] = {}
    below = np.array([1 / (len(words) - 1)])
    for n, (names, counts, context, shorter, is_initial) in enumerate(tables, 1):
        totals = np.bincount(context, counts).astype(float)[context]
        orders, is_top = np.where(is_initial, order - n + 1, 1), is_initial | (n == order)
        level = _Level(counts, context, totals, n == 1, orders, is_top, len(words) - 1)
        own, backoff = ESTIMATORS[estimator](level)
        below = own + backoff * below[shorter]
        if n == 1:
            below[0] = 0  # the start mark is never predicted
        else:
            contexts, firsts = np.unique(context, return_index=True)
            known = map(tables[n - 2].names.__getitem__, contexts.tolist())
            backoffs.update(zip(known, _logs(backoff[firsts]), strict=True))
        logs.append(dict(zip(names, _logs(below), strict=True)))
    return NgramModel(logs, backoffs)


def _marked(sentences: Iterable[Sequence[str]]) -> list[str]:
    """Join the sentences, each between its marks, which it may have already."""
    tokens: list[str] = []
    for number, words in enumerate(sentences, 1):
        if START in words or END in words:
            first = next((at for at, word in enumerate(words) if word != START), len(words))
            words = words[first : len(words) - (words[-1] == END)]
            if START in words or END in words:
                message = f"{START} and {END} mark a sentence's ends, but are inside sentence"
                raise GramlogError(f"{message} {number:,}; put each sentence on a line of its own")
        tokens += (START, *words, END)
    if not tokens:
        raise GramlogError("the corpus has no sentences")
    return tokens


def _counted(tokens: list[str], words: list[str], order: int) -> list[_Ngrams]:
    """Number each n-gram by its context's number and its last word. The start mark is word 0."""
    numbers, size = {word: number for number, word in enumerate(words)}, len(words)
    text = np.fromiter(map(numbers.__getitem__, tokens), np.int64, len(tokens))
    counts, none = np.bincount(text[text > 0], minlength=size), np.zeros(size, np.int64)
    tables = [_Ngrams(words, counts.astype(float), none, none, np.arange(size) == 0)]
    ending = text  # the n-gram that ends at each place, or -1
    while len(tables) < order:
        places = np.flatnonzero((ending[:-1] >= 0) & (text[1:] > 0)) + 1
        if not len(places):
            break
        keys = ending[places - 1] * size + text[places]
        keys, found, counts = np.unique(keys, return_inverse=True, return_counts=True)
        context, last = np.divmod(keys, size)
        shorter, before = np.empty(len(keys), np.int64), tables[-1]
        shorter[found] = ending[places]
        pairs, begun = zip(context.tolist(), last.tolist(), strict=True), before.names
        names = [f"{begun[first]} {words[word]}" for first, word in pairs]
        is_initial = before.is_initial[context]
        tables.append(_Ngrams(names, counts.astype(float), context, shorter, is_initial))
        ending = np.full(len(text), -1)
        ending[places] = found
    return tables


def _logs(probabilities: Floats) -> list[float]:
    with np.errstate(divide="ignore"):
        logs: list[float] = (np.log10(probabilities).round(_DECIMALS) + 0.0).tolist()
    return logs
