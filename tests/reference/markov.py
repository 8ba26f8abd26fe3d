"""N-gram estimators and Baum-Welch by their definitions."""

from collections import Counter
from itertools import product
from math import prod


def ngram_probability(corpus, order, estimator, history, word):
    def padded(words):
        return ("<s>",) * (order - 1) + tuple(words)

    rows = [(*padded(words), "</s>") for words in corpus]
    top = Counter(row[n : n + order] for row in rows for n in range(len(row) - order + 1))
    size = len({ngram[-1] for ngram in top})
    context = padded(history)[len(history) :]
    if estimator == "kneser-ney":
        return _kneser_ney(top, order, size, context, word)
    probability = 0
    for n in range(1, order + 1):
        row = Counter()
        for ngram, count in top.items():
            row[ngram[-1]] += count * (ngram[order - n : -1] == context[order - n :])
        if row.total():
            own = row[word] / row.total()
            probability = own if n == 1 else 3 / 4 * own + probability / 4
    if estimator == "add-one":
        return (row[word] + 1) / (row.total() + size)
    return probability if estimator == "interpolated" else row[word] / max(row.total(), 1)


def _kneser_ney(top, order, size, context, word):
    """It has one start mark, and an n-gram that begins with it keeps its own count."""

    def unpadded(ngram):
        return ngram[max(ngram.count("<s>") - 1, 0) :]

    counts = Counter({unpadded(ngram): count for ngram, count in top.items()})
    for n in range(order, 1, -1):
        counts.update([ngram[1:] for ngram in counts if len(ngram) == n])
    probability, context = 1 / size, unpadded(context)
    for n in range(1, len(context) + 2):
        level = {ngram: count for ngram, count in counts.items() if len(ngram) == n}
        of, discounts = Counter(level.values()), [0, 0.5, 1, 1.5]
        if of[1] and of[2] and of[3]:
            y = of[1] / (of[1] + 2 * of[2])
            own = [k - (k + 1) * y * of[k + 1] / of[k] for k in (1, 2, 3)]
            discounts = [0, *own] if min(own) > 0 else discounts
        row = {g[-1]: c for g, c in level.items() if g[:-1] == context[len(context) + 1 - n :]}
        if row:
            freed, count = sum(discounts[min(c, 3)] for c in row.values()), row.get(word, 0)
            probability = (count - discounts[min(count, 3)] + freed * probability) / sum(
                row.values()
            )
    return probability


def taggings(transitions, emissions, words):
    """Map each sequence of tags to its weight and the events that make it up."""
    has_end = any("</s>" in row for row in transitions.values())
    reach, found = max(map(len, transitions)), {}
    for tags in product(emissions, repeat=len(words)):
        row = ("<s>",) * reach + tags + ("</s>",) * has_end
        events = [(row[n - reach : n], row[n]) for n in range(reach, len(row))]
        events += zip(tags, words, strict=True)
        if weight := prod((transitions | emissions)[given].get(x, 0) for given, x in events):
            found[tags] = weight, events
    return found


def baum_welch(transitions, emissions, corpus):
    """Give the rows after one round. One that was not used stays as it is."""
    counts = {given: Counter() for given in transitions | emissions}
    for words in corpus:
        paths = taggings(transitions, emissions, words).values()
        total = sum(weight for weight, _ in paths)
        for weight, events in paths:
            for given, outcome in events:
                counts[given][outcome] += weight / total
    learnt = {g: {x: c / row.total() for x, c in row.items()} for g, row in counts.items() if row}
    return [{g: learnt.get(g, row) for g, row in rows.items()} for rows in (transitions, emissions)]
